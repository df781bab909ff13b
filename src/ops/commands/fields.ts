import { Flow } from "../../base/flow";
import { kindName } from "../../json/value";
import { Builder } from "../../kernel/builder";
import type { Emit } from "../../results/result";
import { RowBuilder } from "../../results/row-builder";
import { defineCommand } from "../command";
import { FieldFigures } from "../summaries/field-figures";
import { FieldSurvey } from "../summaries/field-survey";

export const fields = defineCommand({
  name: "fields",
  summary: "List every path in the records, with its types, count and an example",
  examples: ["jsontool fields app.log", "jsontool fields --stats users.json", "jsontool fields --at items pods.json"],
  flags: [{ name: "stats", help: "add nulls, distinct, min and max; this holds every different value in memory" }],
  summarises: true,
  memory: "keys",
  gives: "summary",
  start({ args, scope }) {
    const survey = new FieldSurvey(args.has("stats") ? new FieldFigures(scope.zone) : undefined);
    return {
      kind: "fold",
      state: survey,
      columns: { order: [] },
      pushBatch(batch) {
        survey.add(batch);
        return Flow.More;
      },
      result: () => ({ kind: "records", each: (emit) => writeFields(survey, emit) }),
    };
  },
});

function writeFields(survey: FieldSurvey, emit: Emit): void {
  const [row, json] = [new RowBuilder(emit), new Builder()];
  let field = 0;
  for (const { path, kinds, count, example } of survey.fields()) {
    row.open("{");
    row.name("path");
    row.scalar(path);
    row.name("types");
    row.open("[");
    for (const kind of kinds) row.scalar(kindName(kind));
    row.close();
    row.name("count");
    row.scalar(count);
    row.name("example");
    row.value(json.clear().text(example).seal());
    survey.figures?.write(field++, row);
    if (row.close() === Flow.Enough) break;
  }
  json.release();
}
