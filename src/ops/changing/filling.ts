import { UsageError } from "../../base/failure";
import type { Flow } from "../../base/flow";
import { requireInteger } from "../../base/units";
import { shellWord } from "../../base/wording";
import type { Batch } from "../../json/batch";
import { tracerOf } from "../../json/lineage";
import { jsonOrText, parseJson, stringValue } from "../../json/literal";
import { JsonRecord } from "../../json/record";
import { endOf, Kind, kindOf, MISSING, type Value } from "../../json/value";
import { Splicing } from "../../kernel/batch-layout";
import { Builder } from "../../kernel/builder";
import { readerOf } from "../../query/batches/expansion";
import { constant, type Evaluate } from "../../query/batches/vector";
import { formulaMeantBy } from "../../query/formula/reading";
import { rawDatum } from "../../query/formula/values/datum";
import { functionSelector } from "../../query/javascript";
import { Empty, Sweep } from "../../query/paths/axis";
import { asOneValue, Gathering } from "../../query/paths/gathering";
import { axesOf } from "../../query/paths/lockstep";
import type { Path } from "../../query/paths/path";
import { foldCase } from "../../query/scalars/normalising";
import type { Scope } from "../../query/scope";
import { hasWindows } from "../../query/scope";
import { isSingleSegment } from "../../query/syntax/path";
import type { PathSegment } from "../../query/syntax/tree";
import type { Flag, Operand } from "../arguments";
import type { Context, Operator } from "../command";
import { Lookback } from "../lookback";
import { editable, VALUE_EXPR, VALUE_FN } from "../operands";
import { Assigner, type Put } from "./assigner";
import type { Setting } from "./changed-rows";
import { changesAt, splicingAll } from "./splice-template";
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
  /** Present if the values of a whole batch can be set at once. */
  readonly plain?: { readonly read: Evaluate; readonly action: Splicing };
}

/** Changes the record as earlier changes left it. Values come from the record as it was. */
type Change = (changed: JsonRecord, original: JsonRecord, splicer: Splicer) => JsonRecord;

/** VALUE, -e or --fn. */
function valueSource({ args, scope }: Context): ValueSource {
  if (args.has("expr") && args.has("fn")) throw new UsageError("-e and --fn each give the value", "leave one out");
  const formula = args.parsed("expr", (text) => scope.formula(text));
  const computed = formula ?? args.parsed("fn", (source) => functionSelector(source, scope));
  if (formula?.isSingle)
    return { paths: formula.paths, get: asOneValue(formula), plain: { read: readerOf(formula), action: Splicing.Set } };
  if (computed) return { paths: formula?.paths ?? [], get: asOneValue(computed) };
  const text = args.operand(FILLING.name);
  const value = args.has("string") ? stringValue(text) : jsonOrText(text);
  const note = args.has("string") ? undefined : formulaNote(text, scope);
  const get = (record: JsonRecord) => {
    note?.(record);
    return value;
  };
  // A string that becomes a number or a boolean gets a note.
  const action = [Kind.Number, Kind.Boolean].includes(kindOf(value)) ? Splicing.SetUnlessString : Splicing.Set;
  return { paths: [], get, plain: note ? undefined : { read: constant(rawDatum(value)), action } };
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

interface Changer {
  change(record: JsonRecord): JsonRecord;
  readonly pushAll?: (batch: Batch) => Flow | undefined;
}

/** For one path. A member is created only in the record itself. */
function settingAll(context: Context, path: Path, { plain }: ValueSource, apply: Setting["apply"]): Changer["pushAll"] {
  const names = path.slotsInObjects?.names;
  return (
    plain &&
    splicingAll([changesAt(path, plain.action, names?.length === 1 ? names[0] : undefined)], context, {
      read: plain.read,
      apply,
    })
  );
}

/** Sets `paths` in a record, or with none replaces it. */
function changer(context: Context, paths: readonly string[], placing: Placing): Changer {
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
  const change = (record: JsonRecord) => {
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
  const apply: Setting["apply"] = (record, given) => {
    value = given;
    return changes[0](record, record, splicers[0]);
  };
  return {
    change,
    pushAll:
      source && placing.replaces && targets.length === 1 ? settingAll(context, targets[0], source, apply) : undefined,
  };
}

export function fillRecords(context: Context, paths: readonly string[], placing: Placing): Operator {
  const { args, scope, predicate, when, emit } = context;
  const { change, pushAll } = changer(context, paths, placing);
  const start = args.parsed("start", requireInteger) ?? 0;
  const end = args.parsed("end", requireInteger) ?? Infinity;
  if ((start < 0 || end < 0) && hasWindows(scope)) {
    const hint = "give the window a field of its own first, as in set before -e 'prev(x)' then …";
    throw new UsageError("a window does not go with a negative --start or --end", hint);
  }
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
  if (start === 0 && end === Infinity)
    return { kind: "map", push: (record) => emit(fill(record)), pushAll: predicate.isGiven ? undefined : pushAll };
  if (start >= 0 && end >= 0) return { kind: "sequence", push: pass };

  const lookback = new Lookback(context.createStore, -Math.min(start, end), pass);
  const passTo = () => {
    total = position + lookback.held;
    lookback.drain(pass);
  };
  return { kind: "sequence", push: (record) => lookback.add(record), result: () => ({ kind: "records", passTo }) };
}

/** A path with a condition or a position would change how the command runs, for the sake of a mere note. */
const COSTLY_PATH = /\[[^\]\d]|%/;

/** For a VALUE such as `price*qty`: looks at records, and notes the first that has all of the formula's paths. */
function formulaNote(typed: string, scope: Scope): ((record: JsonRecord) => void) | undefined {
  const meant = formulaMeantBy(typed);
  if (!meant || meant.paths.some((path) => COSTLY_PATH.test(path))) return undefined;
  const paths = meant.paths.map((path) => scope.optionalPath(path));
  const examples = scope.occurrences((_, example) => ({
    text: `${typed} was taken as text, though ${paths[0].text} is a field: ${example}`,
    hint: `to compute it, write -e ${shellWord(meant.text)}; --string says that text is meant`,
    isNote: true,
    stopsEdit: true,
  }));
  return (record) => {
    if (!examples.hasExample && paths.every((path) => path.isIn(record))) examples.add(record, paths[0].get(record));
  };
}

// Whether a formula reads the target that it is set at.

/** A name, or else all children or those that meet a condition. */
type Part = string | { readonly condition?: string };

/** Whether the path names the target or a part of it, however each is spelt. No target means the record itself. */
function leadsInto(path: Path, target: Path | undefined, ignoreCase: boolean): boolean {
  if (path.syntax.meta) return false;
  const parts = partsOf(path, ignoreCase);
  return !target || partsOf(target, ignoreCase).every((part, at) => at < parts.length && agree(part, parts[at]));
}

function partsOf({ syntax }: Path, ignoreCase: boolean): Part[] {
  return syntax.segments.flatMap((segment): Part[] => {
    if (segment.kind === "each") return [{}];
    if (segment.kind === "filter") return [{ condition: segment.condition }];
    if (segment.kind === "index") return [String(segment.index)];
    if (segment.kind === "anywhere") return ["**"];
    return (ignoreCase ? foldCase(segment.name) : segment.name).split(".");
  });
}

/** Beside `a[k=1]`, `a[]` means the same elements. */
function agree(left: Part, right: Part): boolean {
  if (typeof left === "string" || typeof right === "string") return left === right;
  return !left.condition || !right.condition || left.condition === right.condition;
}

// Sets a path through arrays, such as `items[].total`, to a value of its own in each element.

/** The position of the first segment after the last wildcard or condition. `**` takes the name after it along. */
function startOfLastNames({ syntax: { segments } }: Path): number {
  const last = segments.findLastIndex((segment) => !isSingleSegment(segment));
  return last + (segments[last]?.kind === "anywhere" ? 2 : 1);
}

class ElementAssigner {
  private readonly sweep: Sweep;
  private readonly current: () => Value;
  /** With those that the path's conditions leave out. */
  private readonly allElements: Path;
  /** For the names after the last wildcard or condition, which it creates. */
  private readonly rest: Assigner | undefined;
  private readonly values = new Gathering();
  private readonly splicer = new Splicer();
  private readonly element = new JsonRecord();

  constructor(
    path: Path,
    scope: Scope,
    private readonly put: Put,
  ) {
    const axes = axesOf([path]);
    this.sweep = new Sweep(axes, Empty.Skip);
    this.current = () => axes[axes.length - 1].current;
    const { syntax } = path;
    const split = startOfLastNames(path);
    const [before, after] = [syntax.segments.slice(0, split), syntax.segments.slice(split)];
    scope.path(syntax.text.slice(0, before[before.length - 1].end));
    const unconditional = before.map(
      (segment): PathSegment =>
        segment.kind === "filter" ? { kind: "each", start: segment.start, end: segment.end } : segment,
    );
    this.allElements = scope.optionalPath({ ...syntax, segments: unconditional });
    this.rest =
      after.length > 0 ? new Assigner(scope.optionalPath({ ...syntax, segments: after }), scope, put) : undefined;
  }

  /** The elements are chosen, and their values computed, in `original`. Earlier changes have made `record` of it. */
  assign(
    record: JsonRecord,
    original: JsonRecord,
    valueFor: (record: JsonRecord) => Value,
    splicer: Splicer,
  ): JsonRecord {
    const { element, rest } = this;
    const valueAt = this.moved(this.valuesIn(original, valueFor), original, record);
    const places = [...valueAt.keys()].filter((place) => place >= record.start && place < record.end);
    places.sort((left, right) => left - right);
    return splicer.replace(record, places, (json, place, tracer) => {
      const value = valueAt.get(place) ?? place;
      if (!rest) return this.put(json, value, place, record, tracer);
      Object.assign(element, record, { start: place, end: endOf(place), row: 0, lineage: tracer?.of(place) });
      const changed = rest.assign(element, value, this.splicer);
      json.value(changed.start);
      return changed.lineage;
    });
  }

  /** What `valueFor` gives at each element. */
  private valuesIn(record: JsonRecord, valueFor: (record: JsonRecord) => Value): Map<Value, Value> {
    const places: Value[] = [];
    this.sweep.run(record, () => {
      places.push(this.current());
      return void this.values.add(valueFor(record), record);
    });
    return new Map(this.values.take().map((value, index) => [places[index], value]));
  }

  /** The same values, for the elements that have the same positions in another form of the record. */
  private moved(valueAt: Map<Value, Value>, from: JsonRecord, to: JsonRecord): Map<Value, Value> {
    if (from === to) return valueAt;
    const [before, after] = [this.allElements.all(from), this.allElements.all(to)];
    const moved = new Map<Value, Value>();
    for (const [position, place] of after.entries()) {
      const value = valueAt.get(before[position]);
      if (value !== undefined) moved.set(place, value);
    }
    return moved;
  }
}
