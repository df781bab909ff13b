import { UsageError } from "../../base/failure";
import type { Flow } from "../../base/flow";
import { requireInteger } from "../../base/units";
import { tracerOf } from "../../json/lineage";
import { jsonOrText, parseJson, stringValue } from "../../json/literal";
import { JsonRecord } from "../../json/record";
import { MISSING, type Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { functionSelector } from "../../query/javascript/user-function";
import { asOneValue } from "../../query/paths/gathering";
import { axesOf } from "../../query/paths/lockstep";
import type { Path } from "../../query/paths/path";
import type { Scope } from "../../query/scope";
import type { Flag, Operand } from "../arguments";
import type { Context, Operator } from "../command";
import { Lookback } from "../holding/lookback";
import { editable, VALUE_EXPR, VALUE_FN } from "../operands";
import { Assigner, type Put } from "./assigner";
import { ElementAssigner, startOfLastNames } from "./element-assigner";
import { formulaNote } from "./formula-note";
import { leadsInto } from "./own-target";
import { Splicer } from "./splicer";

export const FILLING: Operand = { name: "VALUE", help: "JSON, or else text", or: ["expr", "fn"] };

export const VALUE_FLAGS: readonly Flag[] = [
  VALUE_EXPR,
  VALUE_FN,
  { name: "string", help: "take VALUE as text, even if it is JSON" },
];

export const FILL_FLAGS: readonly Flag[] = [
  ...VALUE_FLAGS,
  { name: "create", help: "also create the names after a path's last wildcard or condition" },
  { name: "start", value: "N", help: "the first record to change; negative counts from the end" },
  { name: "end", value: "N", help: "the record to stop before; negative counts from the end" },
];

/** What a command does with its value. */
export interface Placing {
  /** It creates the names after the last wildcard or condition. */
  readonly creates: boolean;
  /** Without a path, it is for the record itself. */
  putAt(path: Path | undefined): Put;
  /** It takes the place of the old value. */
  readonly replaces: boolean;
}

interface ValueSource {
  /** The paths of its formula. */
  readonly paths: readonly Path[];
  get(record: JsonRecord): Value;
}

/** Changes the record as earlier changes left it. Values come from the record as it was. */
type Change = (changed: JsonRecord, original: JsonRecord, splicer: Splicer) => JsonRecord;

/** VALUE, -e or --fn. */
function valueSource({ args, scope }: Context): ValueSource {
  if (args.has("expr") && args.has("fn")) throw new UsageError("-e and --fn each give the value", "leave one out");
  const formula = args.parsed("expr", (text) => scope.formula(text));
  const computed = formula ?? args.parsed("fn", (source) => functionSelector(source, scope));
  if (computed) return { paths: formula?.paths ?? [], get: asOneValue(computed) };
  const text = args.operand(FILLING.name);
  const value = args.has("string") ? stringValue(text) : jsonOrText(text);
  const note = args.has("string") ? undefined : formulaNote(text, scope);
  const get = (record: JsonRecord) => {
    note?.(record);
    return value;
  };
  return { paths: [], get };
}

/** What stands for a missing result: null, unless the target is updated from itself, and so may be absent. */
function fallbackFor(target: Path | undefined, read: readonly Path[], { replaces }: Placing, scope: Scope): Value {
  return replaces && read.some((path) => leadsInto(path, target, scope.ignoreCase)) ? MISSING : parseJson("null");
}

/** The change of a path that goes through an array that the formula of -e goes through too. */
function movingChange({ args, scope }: Context, path: Path, put: Put, placing: Placing): Change | undefined {
  const text = args.value("expr");
  const axes = text === undefined ? [] : axesOf([path]);
  const formula = text !== undefined && axes.length > 0 ? scope.formula(text, axes) : undefined;
  if (!formula || !axesOf(formula.paths).some(({ whole }) => whole === axes[0].whole)) return undefined;
  const [compute, fallback] = [asOneValue(formula), fallbackFor(path, formula.paths, placing, scope)];
  const [assigner, valueFor] = [
    new ElementAssigner(path, scope, put),
    (record: JsonRecord) => compute(record) || fallback,
  ];
  return (changed, original, splicer) => assigner.assign(changed, original, valueFor, splicer);
}

/** The change of a path that gets the same value wherever it leads. */
function fixedChange(scope: Scope, path: Path, put: Put, creates: boolean, value: () => Value): Change {
  const endsInNames = !path.isSingle && startOfLastNames(path) < path.syntax.segments.length;
  if (endsInNames && creates) {
    const assigner = new ElementAssigner(path, scope, put);
    return (changed, _, splicer) => assigner.assign(changed, changed, value, splicer);
  }
  if (!path.isSingle) scope.path(path.text, endsInNames ? "to create it where it is missing, add --create" : undefined);
  const assigner = new Assigner(path, scope, put);
  return (changed, _, splicer) => assigner.assign(changed, value(), splicer);
}

/** Sets `paths` in a record, or with none replaces it. */
function changer(context: Context, paths: readonly string[], placing: Placing): (record: JsonRecord) => JsonRecord {
  const { scope } = context;
  const targets = paths.map((text) => editable(scope.optionalPath(text)));
  const places = targets.length === 0 ? [undefined] : targets;
  const puts = places.map(placing.putAt);
  const moving = targets.map((path, index) => movingChange(context, path, puts[index], placing));
  const source = targets.length === 0 || moving.includes(undefined) ? valueSource(context) : undefined;
  const fallbacks = places.map((path) => fallbackFor(path, source?.paths ?? [], placing, scope));
  let value = MISSING;
  const changes = targets.map(
    (path, index) =>
      moving[index] ?? fixedChange(scope, path, puts[index], placing.creates, () => value || fallbacks[index]),
  );
  // Each change reads the copy that the one before it made, so two take turns.
  const splicers = [new Splicer(), new Splicer()];
  const [json, view] = [new Builder(), new JsonRecord()];
  return (record) => {
    if (source) value = source.get(record);
    if (changes.length === 0) {
      const lineage = puts[0](json.clear(), value || fallbacks[0], record.start, record, tracerOf(record));
      return view.derive(record, json, lineage);
    }
    let [changed, turn] = [record, 0];
    for (const change of changes) {
      const next = change(changed, record, splicers[turn]);
      if (next !== changed) turn = 1 - turn;
      changed = next;
    }
    return changed;
  };
}

export function fillRecords(context: Context, paths: readonly string[], placing: Placing): Operator {
  const { args, scope, predicate, when, emit } = context;
  const change = changer(context, paths, placing);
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
    const filled = isInRange && (when?.passes(record) ?? true) ? fill(record) : record;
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
