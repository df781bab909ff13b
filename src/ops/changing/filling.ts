import type { Flow } from "../../base/flow";
import { requireInteger } from "../../base/units";
import { jsonOrText, parseJson, stringValue } from "../../json/literal";
import { JsonRecord } from "../../json/record";
import type { Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { functionSelector } from "../../query/javascript/user-function";
import type { Flag, Operand } from "../arguments";
import type { Context, Operator } from "../command";
import { Lookback } from "../holding/lookback";
import { VALUE_FN } from "../operands";
import { Assigner } from "./assigner";
import { Splicer } from "./splicer";

export const FILLING: Operand = { name: "VALUE", help: "JSON, or else text", or: ["fn"] };

export const FILL_FLAGS: readonly Flag[] = [
  VALUE_FN,
  { name: "string", help: "take VALUE as text, even if it is JSON" },
  { name: "start", value: "N", help: "the first record to change; negative counts from the end" },
  { name: "end", value: "N", help: "the record to stop before; negative counts from the end" },
];

function valueSource({ args, scope }: Context): (record: JsonRecord) => Value {
  const computed = args.parsed("fn", (source) => functionSelector(source, scope));
  if (computed) {
    const nothing = parseJson("null");
    return (record) => computed.get(record) || nothing;
  }
  const text = args.operand(FILLING.name);
  const value = args.has("string") ? stringValue(text) : jsonOrText(text);
  return () => value;
}

/** Sets `paths` in a record, or with none replaces it. */
function changer(context: Context, paths: readonly string[]): (record: JsonRecord) => JsonRecord {
  const valueFor = valueSource(context);
  const assigners = paths.map((path) => new Assigner(path, context.scope));
  // Each change reads the copy that the one before it made, so two take turns.
  const splicers = [new Splicer(), new Splicer()];
  const [json, view] = [new Builder(), new JsonRecord()];
  return (record) => {
    const value = valueFor(record);
    if (assigners.length === 0) return view.derive(record, json.clear().value(value));
    let [changed, turn] = [record, 0];
    for (const assigner of assigners) {
      const next = assigner.assign(changed, value, splicers[turn]);
      if (next !== changed) turn = 1 - turn;
      changed = next;
    }
    return changed;
  };
}

export function fillRecords(context: Context, paths: readonly string[]): Operator {
  const { args, scope, predicate, emit } = context;
  const change = changer(context, paths);
  const start = args.parsed("start", requireInteger) ?? 0;
  const end = args.parsed("end", requireInteger) ?? Infinity;
  // Until the input ends, a record that is let through is infinitely far from its end.
  let total = Infinity;
  let position = 0;

  const fill = (record: JsonRecord) => (!predicate.isGiven || predicate.passes(record) ? change(record) : record);
  const pass = (record: JsonRecord): Flow => {
    const isInRange = position >= (start < 0 ? total + start : start) && position < (end < 0 ? total + end : end);
    const latest = scope.position;
    scope.position = position++;
    const filled = isInRange ? fill(record) : record;
    scope.position = latest;
    return emit(filled);
  };
  if (start === 0 && end === Infinity) return { kind: "map", push: (record) => emit(fill(record)) };
  if (start >= 0 && end >= 0) return { kind: "sequence", push: pass };

  const lookback = new Lookback(context.createStore, -Math.min(start, end), pass);
  const each = () => {
    total = position + lookback.held;
    lookback.drain(pass);
  };
  return { kind: "sequence", push: (record) => lookback.add(record), result: () => ({ kind: "records", each }) };
}
