import { Flow } from "../../base/flow";
import { type Tracer, tracerOf } from "../../json/lineage";
import { JsonRecord } from "../../json/record";
import { Kind, kindOf, MISSING, type Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { Tally } from "../../merging/tally";
import type { Operand } from "../arguments";
import { type Context, defineCommand } from "../command";
import { onlyOne, PROP, selectorsOf, VALUE_EXPR, VALUE_FN } from "../operands";

const PATH: Operand = { name: "PATH", help: "the path of the value", or: ["prop", "expr", "fn"] };

export const map = defineCommand({
  name: "map",
  summary: "Replace each record with a value from it",
  examples: ["jsontool map name -r users.json", "jsontool map -e '{name, months: age * 12}' users.json"],
  operands: [PATH],
  flags: [PROP, VALUE_EXPR, VALUE_FN],
  memory: "constant",
  replacesRecords: true,
  start(context) {
    const selector = onlyOne(selectorsOf(context, PATH), "map", "to keep several fields, use pick");
    if (selector.label === ".[]") noteJqIteration(context);
    const [json, view] = [new Builder(), new JsonRecord()];
    const give = (value: Value, record: JsonRecord, tracer: Tracer | undefined) => {
      if (value === record.start) return context.emit(record);
      if (value === MISSING) json.clear().text("null");
      else json.clear().value(value);
      return context.emit(view.derive(record, json, tracer?.replaced(record.start, value, true)));
    };
    return {
      kind: "map",
      columns: { order: [] },
      push(record) {
        const tracer = tracerOf(record);
        if (selector.isSingle) return give(selector.get(record), record, tracer);
        const hasHadEnough = selector
          .all(record)
          .some((value) => value !== MISSING && give(value, record, tracer) === Flow.Enough);
        return hasHadEnough ? Flow.Enough : Flow.More;
      },
    };
  },
});

/** In jq, `.[]` gives the elements of the array, which here are the records already. */
function noteJqIteration({ scope, isInputArray }: Context): void {
  const text = "the elements of the array are the records, so .[] gave the values inside each of them";
  scope.watch({
    clues: new Tally(),
    isSettledBy: (record) => kindOf(record.start) === Kind.Array,
    finding: () => (isInputArray() ? { text, hint: "for one element a line, write view -c", isNote: true } : undefined),
  });
}
