import { isPrintableAscii } from "../../base/wording";
import { type Batch, Selection } from "../../json/batch";
import { kernelPositions, kernelResults, kernelValues } from "../../json/lists";
import { stringValue } from "../../json/literal";
import type { JsonRecord } from "../../json/record";
import { Kind, kindOf, MISSING, type Value } from "../../json/value";
import { Left } from "../../kernel/batch-layout";
import { Builder } from "../../kernel/builder";
import { kernel, words } from "../../kernel/heap";
import type { Slots } from "../../kernel/name-index";
import { ColumnBatch } from "../batches/column-batch";
import { readingEach } from "../batches/evaluation";
import { type Evaluate, type ReadJson, ValuePool, Vector } from "../batches/vector";
import { appendName, isSingleSegment, memberPath } from "../syntax/path";
import type { MetaName, PathSyntax } from "../syntax/tree";
import type { Movement, Selector } from "./selector";
import { compileSteps, cutSteps, type Spelling, type Step } from "./steps";
import { Purpose, Walk } from "./walk";

/** A place where the kernel notes a value that lies on the path. */
interface Shortcut {
  readonly slot: number;
  /** The slots of the objects around it, outermost first. */
  readonly ancestors: readonly number[];
  /** The step that follows. */
  readonly next: number;
  /** It counts only if the value is no object, as when `length` or a number is applied to an array. */
  readonly skipsObjects: boolean;
}

export interface PathSlots {
  readonly names: readonly string[];
  readonly nested: number;
  readonly dotted: readonly number[];
}

export class Path implements Selector {
  readonly label: string;
  readonly isSingle: boolean;
  /** In the order in which spellings win. Empty if the index cannot serve this path. */
  private readonly shortcuts: Shortcut[];
  private readonly reading: Walk;
  private readonly editing: Walk;
  /** Finds the member that is named as this path was typed, as the key of a row from countBy is. */
  private readonly asColumn: Path | undefined;
  private knownMovement: Movement | undefined;
  /** The steps before the first wildcard or condition, if there are any. */
  private beginning: Path | undefined;
  private metaText: Builder | undefined;
  private indexed: { readonly slot: number; readonly text: string | undefined } | undefined;

  constructor(
    readonly syntax: PathSyntax,
    readonly steps: readonly Step[],
    private readonly names: Slots | undefined,
    private readonly findMovement?: () => Movement,
  ) {
    const { text, meta, segments } = syntax;
    this.label = text === "." ? "value" : text;
    this.isSingle = segments.every(isSingleSegment);
    this.shortcuts = names && !names.isFull && !meta ? findShortcuts(steps, names, []) : [];
    this.reading = new Walk(steps, Purpose.Read);
    this.editing = new Walk(steps, Purpose.Edit);
    const column = memberPath([text]);
    const readsAsColumn = segments.map((segment) => ("name" in segment ? segment.name : "")).join(".") === text;
    this.asColumn =
      readsAsColumn || text === "."
        ? undefined
        : new Path(
            column,
            compileSteps(column.segments, false, () => () => true),
            undefined,
          );
  }

  get text(): string {
    return this.syntax.text;
  }

  get memberName(): string | undefined {
    const names = this.slots?.names;
    return names?.length === 1 && !this.asColumn ? names[0] : undefined;
  }

  /** It may index more names, so it must be asked for before reading begins. */
  get movement(): Movement | undefined {
    if (this.isSingle || !this.findMovement) return undefined;
    if (!this.knownMovement) {
      const { axes, here, reader } = this.findMovement();
      this.beginning = this.upToWildcard();
      for (const axis of axes) axis.columns.push((record) => this.columnIn(record));
      this.knownMovement = { axes, here: (record) => this.columnIn(record) || here(record), reader };
    }
    return this.knownMovement;
  }

  private upToWildcard(): Path | undefined {
    const { syntax, steps, names } = this;
    const length = syntax.segments.findIndex((segment) => !isSingleSegment(segment));
    if (length === 0) return undefined;
    const segments = syntax.segments.slice(0, length);
    const text = syntax.text.slice(0, segments[length - 1].end);
    return new Path({ ...syntax, text, segments }, cutSteps(steps, 0, length), names);
  }

  /** The value of the member that is named as this path was typed, in a row that a command made. */
  private columnIn(record: JsonRecord): Value {
    return record.isComputed && this.asColumn ? this.asColumn.get(record) : MISSING;
  }

  /** If the index holds the value under the nested spelling as typed: its names and slot, and the slots of the dotted spellings. */
  get slots(): PathSlots | undefined {
    return this.slotsAmong(this.shortcuts);
  }

  /** The same for records that are known to be objects, in which a first step such as `length` is only a name. */
  get slotsInObjects(): PathSlots | undefined {
    return this.slotsAmong(this.shortcuts.filter(({ skipsObjects, next }) => !skipsObjects || next > 0));
  }

  private slotsAmong(shortcuts: readonly Shortcut[]): PathSlots | undefined {
    const { steps } = this;
    const nested = shortcuts.at(-1);
    if (steps.length === 0 || this.names?.ignoresCase || nested?.next !== steps.length) return undefined;
    const names = steps.map(({ spellings }) => spellings[spellings.length - 1].text);
    return { names, nested: nested.slot, dotted: shortcuts.slice(0, -1).map(({ slot }) => slot) };
  }

  /** A record that has a value fills one of these slots. Empty if the index cannot tell. */
  get possibleSlots(): number[] {
    return this.shortcuts.map(({ slot }) => slot);
  }

  /** The same for a value that the last step finds in an object. */
  get memberSlots(): number[] {
    const isForLastStep = (next: number) => next === this.steps.length - 1;
    return this.shortcuts.flatMap(({ slot, next, skipsObjects }) => (skipsObjects && isForLastStep(next) ? [] : slot));
  }

  /** Cuts it at its first `[]` or index, if that does not count from the end. The rest is read with `elementNames`. */
  throughArray(elementNames: Slots): { array: Path; index: number | undefined; rest: Path } | undefined {
    const { syntax, steps, names } = this;
    const position = syntax.segments.findIndex(({ kind }) => kind !== "name" && kind !== "literal");
    const segment = syntax.segments[position];
    const isPlain = segment?.kind === "index" ? segment.index >= 0 : segment?.kind === "each" && !segment.name;
    if (!isPlain) return undefined;
    // With its own text, a part would also stand for a column of that name.
    const part = (start: number, end: number, slots: Slots | undefined) =>
      new Path(
        { ...syntax, text: ".", segments: syntax.segments.slice(start, end) },
        cutSteps(steps, start, end),
        slots,
      );
    const [array, rest] = [part(0, position, names), part(position + 1, steps.length, elementNames)];
    return { array, index: steps[position].index, rest };
  }

  /** The members of a record in which its values can lie. Undefined if they can lie in any. */
  get topNames(): string[] | undefined {
    if (this.syntax.meta) return [];
    const isIndexed = this.shortcuts.length > 0 && this.shortcuts.every(({ next }) => next > 0);
    return isIndexed && !this.names?.ignoresCase ? this.steps[0].spellings.map(({ text }) => text) : undefined;
  }

  get(record: JsonRecord): Value {
    const { row } = record;
    const { shortcuts } = this;
    if (row === 0 || shortcuts.length === 0 || this.mayNameColumnOf(record)) return this.all(record)[0];
    for (let index = 0; index < shortcuts.length; index++) {
      const { slot, next } = shortcuts[index];
      const value = words[(row + slot) >> 2];
      if (value !== MISSING) return next === this.steps.length ? value : this.all(record)[0];
    }
    return MISSING;
  }

  all(record: JsonRecord): Value[] {
    if (record.isComputed && this.asColumn?.isIn(record)) return this.asColumn.all(record);
    const values = this.walk(this.reading, record, true);
    return values.length === 0 ? [MISSING] : values;
  }

  /** A dot may join `*` or a pattern with the names after it, which an axis knows nothing of. */
  get isSameAsItsAxes(): boolean {
    return this.syntax.segments.every(
      (segment) => isSingleSegment(segment) || segment.kind === "filter" || (segment.kind === "each" && !segment.name),
    );
  }

  /** As `reader`, for one who needs every value as JSON in the heap. */
  jsonReader(shared?: ValuePool): ReadJson {
    const read = this.reader(shared);
    return (batch) => read(batch).json(batch.size);
  }

  /**
   * A number that an earlier command has computed may have no address. Values that lie outside their record go into
   * `shared`, if the caller has a pool that it clears itself.
   */
  reader(shared?: ValuePool): Evaluate {
    if (this.movement) {
      const readAll = this.movement.reader?.(shared);
      const readEach = readingEach(this.movement.here, shared);
      return (batch) => (batch.record(0).isComputed ? undefined : readAll?.(batch)) ?? readEach(batch);
    }
    const vector = new Vector();
    const pool = shared ?? new ValuePool();
    const slots = Int32Array.from(this.shortcuts, ({ slot, next }) => (next === this.steps.length ? slot : ~slot));
    const unread = new Selection();
    const { memberName, topNames } = this;
    return (given) => {
      const column = memberName !== undefined && given instanceof ColumnBatch && given.columns.get(memberName);
      if (column) return column;
      const batch = given instanceof ColumnBatch ? given.holding(topNames) : given;
      if (!shared) pool.clear();
      const { size, rows } = batch;
      const slotCount = this.asColumn && batch.record(0).isComputed ? 0 : slots.length;
      const lists = [kernelPositions.put(rows, size), kernelResults.put(slots, slotCount)];
      const left = kernel.readSlots(lists[0], size, lists[1], slotCount, kernelValues.address);
      const values = kernelValues.copyTo(vector.reset(size).values, size);
      if (left > 0) this.readEach(batch, unread.where(batch, values, Left.ToProgram), values, pool);
      return vector;
    };
  }

  private readEach(batch: Batch, { size, positions }: Selection, values: Int32Array, pool: ValuePool): void {
    for (let index = 0; index < size; index++) {
      const record = batch.record(positions[index]);
      values[positions[index]] = pool.hold(this.get(record), record);
    }
  }

  /** Every place in the record that the path names, with duplicates and both spellings. */
  occurrences(record: JsonRecord): Value[] {
    if (record.isComputed && this.asColumn?.isIn(record)) return this.asColumn.occurrences(record);
    return this.walk(this.editing, record, false);
  }

  /** Appends `occurrences` to a list, straight from the index if that is enough. */
  addOccurrences(record: JsonRecord, places: Value[]): void {
    const { shortcuts } = this;
    if (
      record.row !== 0 &&
      !this.mayNameColumnOf(record) &&
      shortcuts.length === 1 &&
      shortcuts[0].next === this.steps.length
    ) {
      const value = words[(record.row + shortcuts[0].slot) >> 2];
      if (value !== MISSING) places.push(value);
    } else for (const value of this.occurrences(record)) places.push(value);
  }

  isIn(record: JsonRecord): boolean {
    return this.isSingle ? this.get(record) !== MISSING : this.all(record).some((value) => value !== MISSING);
  }

  /** As `isIn`, but an array that the path goes through is enough, even an empty one. */
  isBegunIn(record: JsonRecord): boolean {
    if (this.isSingle) return this.get(record) !== MISSING;
    // A member with a dotted name has the path without its beginning.
    return this.beginning?.isIn(record) || this.columnIn(record) !== MISSING || this.isIn(record);
  }

  /** What `pathIn` gives for one of this path's values, if the index knows that. */
  knownPathTo({ row }: JsonRecord, value: Value): string | undefined {
    if (row === 0 || value === MISSING) return undefined;
    this.indexed ??= { slot: this.slots?.nested ?? 0, text: this.slots?.names.reduce(appendName, "") };
    return this.indexed.text !== undefined && words[(row + this.indexed.slot) >> 2] === value
      ? this.indexed.text
      : undefined;
  }

  /** The slot of a row that holds one of this path's values, if there is one. */
  slotHolding(row: number, value: Value): number | undefined {
    return this.shortcutTo(row, value)?.slot;
  }

  /** The objects between the record and one of this path's values, if the index knows them. */
  knownAncestors({ row }: JsonRecord, value: Value): Value[] | undefined {
    const shortcut = this.shortcutTo(row, value);
    return shortcut?.ancestors.map((slot) => words[(row + slot) >> 2]);
  }

  private shortcutTo(row: number, value: Value): Shortcut | undefined {
    return row === 0 ? undefined : this.shortcuts.find(({ slot }) => words[(row + slot) >> 2] === value);
  }

  /** The index knows nothing of the member that is named as this path was typed. */
  private mayNameColumnOf(record: JsonRecord): boolean {
    return this.asColumn !== undefined && record.isComputed;
  }

  private walk(walk: Walk, record: JsonRecord, stopsAtFirst: boolean): Value[] {
    const { meta } = this.syntax;
    walk.begin();
    if (record.row === 0 || this.shortcuts.length === 0) {
      const root = meta ? this.metaValue(meta, record) : record.start;
      if (root !== MISSING) walk.visit(root, 0);
    } else {
      for (let index = 0; index < this.shortcuts.length; index++) {
        const { slot, next, skipsObjects } = this.shortcuts[index];
        const value = words[(record.row + slot) >> 2];
        if (value === MISSING || (skipsObjects && kindOf(value) === Kind.Object)) continue;
        if (walk.visit(value, next) && stopsAtFirst) break;
      }
    }
    return walk.results();
  }

  private metaValue(meta: MetaName, record: JsonRecord): Value {
    if (meta === "key" || meta === "path" || meta === "prefix") return record[meta];
    if (meta !== "index" && record.isComputed) return MISSING;
    if (meta === "line" && record.origin.placesAreOffsets) return MISSING;
    this.metaText ??= new Builder();
    if (meta === "file") return stringValue(record.origin.name, this.metaText);
    return this.metaText.clear().text(String(record[meta])).seal();
  }
}

/** Indexes the nested spelling as far as it is made of names, and the dotted ones that branch off it. */
function findShortcuts(steps: readonly Step[], names: Slots, nested: readonly string[]): Shortcut[] {
  const shortcut = (path: readonly string[], next: number, skipsObjects = false): Shortcut => ({
    slot: names.slotFor(path),
    ancestors: path.slice(1).map((_, depth) => names.slotFor(path.slice(0, depth + 1))),
    next,
    skipsObjects,
  });
  const step = steps.at(nested.length);
  const isPlainName = step && !step.each && step.segment.kind !== "index" && step.spellings.length > 0;
  const needsWalk = ({ text, isPattern }: Spelling) => isPattern || (names.ignoresCase && !isPrintableAscii(text));
  if (!isPlainName || step.spellings.some(needsWalk)) return [shortcut(nested, nested.length)];

  const dotted = step.spellings.slice(0, -1).map(({ text, next }) => shortcut([...nested, text], next));
  const inObjects = [...dotted, ...findShortcuts(steps, names, [...nested, step.spellings[dotted.length].text])];
  const servesArrays = step.isLength || step.index !== undefined;
  return servesArrays ? [...inObjects, shortcut(nested, nested.length, true)] : inObjects;
}

/** Reading it twice has no effect, as a formula's warnings would. */
export function isPlainPath(selector: Selector): selector is Path {
  return selector instanceof Path && selector.isSingle && !selector.syntax.meta;
}
