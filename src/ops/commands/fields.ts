import { Flow } from "../../base/flow";
import { RowWriter } from "../../json/row-writer";
import { kindName } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { defineCommand } from "../command";
import { FieldSurvey } from "../summaries/field-survey";

export const fields = defineCommand({
  name: "fields",
  summary: "List every path in the records, with its types, count and an example",
  examples: ["jsontool fields app.log", "jsontool fields --at items pods.json"],
  memory: "keys",
  prefersTable: "of data",
  start({ emit }) {
    const survey = new FieldSurvey();
    return {
      push(record) {
        survey.add(record);
        return Flow.More;
      },
      finish() {
        const [row, json] = [new RowWriter(emit), new Builder()];
        for (const { path, kinds, count, example } of survey.leaves.values()) {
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
          if (row.close() === Flow.Enough) return;
        }
      },
    };
  },
});
