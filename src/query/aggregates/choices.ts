// The aggregates that keep one of each group's values: the first, the last, the least or the greatest.

import { kernelValues } from "../../json/lists";
import { stringValue } from "../../json/literal";
import { isContainer, Kind, kindOf, MISSING, type Value } from "../../json/value";
import { CellForm } from "../../kernel/batch-layout";
import { Builder } from "../../kernel/builder";
import { kernel } from "../../kernel/heap";
import { NumberList } from "../../tables/number-list";
import { compareKeys } from "../../tables/sorted-runs";
import { Vector } from "../batches/vector";
import { type Datum, numberIn, rawDatum } from "../formula/values/datum";
import { appendOrder, isUnordered } from "../keys/order";
import { BLANKS, blankOf, NOT_BLANK } from "../scalars/blanks";
import { numericOf, textIfLong } from "../scalars/numbers";
import type { Zone } from "../time/zone";
import type { States } from "./aggregate";
import {
  type Aggregate,
  type GroupedValues,
  ownGroups,
  ownNanos,
  ownNumbers,
  ownSeconds,
  ownValues,
  updateFromLines,
} from "./aggregate";
import { Cells, type CopiedCells } from "./cells";

/** The first value of each group, or the last. It exports a line for each group. */
export class Ends implements Aggregate<Uint8Array> {
  private readonly cells = new Cells();
  readonly states: States = {
    reset: (group) => this.cells.reset(group),
    combine: (target, source) => {
      if (this.which === "first" ? !this.cells.has(target) : this.cells.has(source)) this.cells.copy(target, source);
    },
  };

  constructor(
    private readonly which: "first" | "last",
    private readonly keepsNull = false,
  ) {}

  resize(groupCount: number): void {
    this.cells.resize(groupCount);
  }

  update(input: GroupedValues): void {
    const { size, groups, values } = input;
    const { cells } = this;
    const counts = (position: number) =>
      this.keepsNull ? values.values[position] !== MISSING : !values.isNothing(position);
    ownGroups.put(groups, size);
    cells.touch(ownGroups, size);
    const lists = [ownGroups.address, ownValues.put(values.values, size)] as const;
    // The kernel copies each value. The loop below copies few if there is one group, and none if they last.
    const isForKernel = !this.keepsNull && !input.areLasting && cells.size > 1;
    const keepFrom = (first: number) =>
      cells.withTexts((texts) => kernel.keepEnds(cells.address, texts, ...lists, first, size, this.which === "last"));
    for (let position = 0; position < size; position++) {
      if (isForKernel && values.values[position] >= 0 && !isContainer(values.values[position]))
        position = keepFrom(position);
      if (position === size) return;
      const group = groups[position];
      const isFollowed = position + 1 < size && groups[position + 1] === group && counts(position + 1);
      const isWanted = this.which === "first" ? !cells.has(group) : !isFollowed;
      if (isWanted && counts(position)) cells.set(group, input, position);
    }
  }

  valueOf(group: number): Value {
    return this.cells.get(group);
  }

  finalize(group: number): Datum {
    return rawDatum(this.cells.get(group));
  }

  export(): Uint8Array {
    return this.cells.export();
  }

  import(lines: Uint8Array, groups: Int32Array): void {
    updateFromLines(this, lines, groups);
  }

  clear(): void {
    this.cells.clear();
  }
}

function isNumberForm(tag: number): boolean {
  return tag === CellForm.Number || tag === CellForm.LongNumber;
}

function isNumeric(datum: Datum): boolean {
  return !Number.isNaN(numberIn(datum));
}

/** A stored format. */
interface StoredExtremes {
  /** A line for each group. */
  readonly values: Uint8Array;
  /** Each value as a number or as the seconds of its time, and then its nanoseconds or its CellForm. */
  readonly numbers: Float64Array;
  readonly nanos: Float64Array;
}

type ExportedExtremes = (StoredExtremes | CopiedCells) & {
  /** For each group up to the last that had a blank, a bit for each of BLANKS. */
  readonly blanks?: Float64Array;
};

/**
 * The first of each group's least values, or with the direction 1 of its greatest, with numeric strings as numbers.
 * Blanks are kept apart, since only the end tells whether they stand among numbers, and so are skipped.
 */
export class Extremes implements Aggregate<ExportedExtremes> {
  private readonly cells = new Cells();
  private readonly keys = [new Builder(), new Builder()];
  /** Some cell has had the address of a value that lies elsewhere. */
  private hasLasting = false;
  private readonly blanks = new NumberList();
  private readonly rival = new Builder();
  private readonly imported = new Vector();
  /** Whether the result of some group is a number, once that was asked. */
  private hasNumber: boolean | undefined;
  readonly states: States = {
    reset: (group) => {
      this.cells.reset(group);
      if (group < this.blanks.length) this.blanks.items[group] = 0;
    },
    combine: (target, source) => {
      const { cells, blanks } = this;
      if (source < blanks.length && blanks.items[source] !== 0) this.addBlanks(target, blanks.items[source]);
      if (!cells.has(source)) return;
      const wins =
        !cells.has(target) ||
        (this.beatsByNumber(target, cells.numberOf(source), cells.tagOf(source)) ??
          this.beats(target, this.rival.clear().value(cells.get(source)).seal(), cells.tagOf(source)));
      if (wins) cells.copy(target, source);
    },
  };

  constructor(
    private readonly direction: 1 | -1,
    private readonly zone: Zone,
    /** Its groups are parts of one column, so one with only blanks stands among the numbers of the others. */
    private readonly isOneColumn = false,
    private readonly onBlankAmongTimes?: () => void,
  ) {}

  resize(groupCount: number): void {
    this.cells.resize(groupCount);
  }

  update(input: GroupedValues): void {
    const { size, values } = input;
    this.hasNumber = undefined;
    // The kernel keeps no address, which a result within a record should have.
    if (input.areLasting) {
      this.hasLasting = true;
      for (let position = 0; position < size; position++) this.offer(input, position);
      return;
    }
    const numbers = values.numbers();
    const hasOthers = kernel.markNumbers(ownNumbers.putNumbers(numbers, size), size, kernelValues.address) > 0;
    const times = hasOthers ? values.times(this.zone) : undefined;
    ownValues.put(values.values, size);
    if (!times) this.keepListed(input, 0, 0);
    else this.keepListed(input, ownSeconds.putNumbers(times.seconds, size), ownNanos.putNumbers(times.nanos, size));
  }

  /** For values and numbers that the kernel has been given. `seconds` and `nanos` are 0 if all are numbers. */
  private keepListed(input: GroupedValues, seconds: number, nanos: number): void {
    const { size, groups } = input;
    const { cells, direction } = this;
    const lists = [ownGroups.put(groups, size), ownValues.address, ownNumbers.address, seconds, nanos] as const;
    cells.touch(ownGroups, size);
    let position = 0;
    const keep = (texts: number) => kernel.keepExtremes(cells.address, texts, ...lists, position, size, direction);
    for (; position < size; position++) {
      position = cells.withTexts(keep);
      if (position < size) this.offer(input, position);
    }
  }

  finalize(group: number): Datum {
    const kept = this.cells.datumOf(group);
    const blanks = group < this.blanks.length ? this.blanks.items[group] : 0;
    if (blanks === 0 || (kept === undefined ? this.isNumericColumn() : isNumeric(kept))) return kept;
    const seen = BLANKS.filter((_, index) => blanks & (1 << index));
    const blank = seen[this.direction > 0 ? seen.length - 1 : 0];
    const wins = this.beats(group, stringValue(blank, this.rival), CellForm.Other);
    if (wins && this.tagOf(group) >= 0) this.onBlankAmongTimes?.();
    return wins ? blank : this.cells.datumOf(group);
  }

  finalizeAll(groups: Int32Array, size: number, result: Vector): boolean {
    if (this.hasLasting || this.blanks.length > 0) return false;
    this.cells.read(groups, size, result);
    return true;
  }

  export(isStored: boolean): ExportedExtremes {
    const { cells } = this;
    const blanks = this.blanks.length > 0 ? { blanks: this.blanks.items.slice(0, this.blanks.length) } : {};
    if (!isStored) return { ...cells.copyOut(), ...blanks };
    const groups = new Float64Array(cells.size);
    return {
      values: cells.export(),
      numbers: groups.map((_, group) => (this.tagOf(group) === CellForm.LongNumber ? 0 : cells.numberOf(group))),
      nanos: groups.map((_, group) => (this.tagOf(group) === CellForm.LongNumber ? CellForm.Other : this.tagOf(group))),
      ...blanks,
    };
  }

  import(exported: ExportedExtremes, groups: Int32Array): void {
    for (const [line, bits] of exported.blanks?.entries() ?? []) if (bits !== 0) this.addBlanks(groups[line], bits);
    if ("values" in exported) updateFromLines(this, exported.values, groups);
    else this.cells.import(exported, groups, this.combineCells);
  }

  private readonly combineCells = (list: number, texts: number, groups: Int32Array): void => {
    const size = groups.length;
    const values = this.imported.reset(size);
    kernel.openCells(list, size, texts, ownValues.address, ownNumbers.address, ownSeconds.address, ownNanos.address);
    ownValues.copyTo(values.values, size);
    ownNumbers.copyNumbersTo(values.doubles, size);
    this.hasNumber = undefined;
    this.keepListed({ size, groups, values }, ownSeconds.address, ownNanos.address);
  };

  clear(): void {
    this.cells.clear();
    this.blanks.length = 0;
  }

  private addBlanks(group: number, bits: number): void {
    this.blanks.extend(group + 1, 0);
    this.blanks.items[group] |= bits;
  }

  private isNumericColumn(): boolean {
    if (!this.isOneColumn) return false;
    for (let group = 0; this.hasNumber === undefined; group++) {
      if (group === this.cells.size) this.hasNumber = false;
      else if (isNumeric(this.cells.datumOf(group))) this.hasNumber = true;
    }
    return this.hasNumber;
  }

  private offer(input: GroupedValues, position: number): void {
    const { groups, values } = input;
    if (values.isNothing(position)) return;
    const common = values.numbers()[position];
    const value = values.jsonAt(position);
    const blank = blankOf(value);
    if (blank !== NOT_BLANK) {
      this.addBlanks(groups[position], 1 << blank);
      return;
    }
    const time = Number.isNaN(common) ? values.times(this.zone).at(position) : undefined;
    const numeric = time ? time.seconds : Number.isNaN(common) ? numericOf(value) : common;
    const isRare = !time && Number.isNaN(common) && !Number.isNaN(numeric);
    const isLong = isRare && (typeof numeric === "bigint" || textIfLong(value, numeric) !== undefined);
    const isDouble = !Number.isNaN(numeric) && !isLong;
    const isText = Number.isNaN(numeric) && kindOf(value) === Kind.String && kernel.endOfPlain(value) !== 0;
    const number = Number.isNaN(numeric) ? 0 : Number(numeric);
    const form = isLong ? CellForm.LongNumber : isText ? CellForm.Text : CellForm.Other;
    const tag = time?.nanos ?? (isDouble ? CellForm.Number : form);
    if (this.beatsByNumber(groups[position], number, tag) ?? this.beats(groups[position], value, tag))
      this.cells.set(groups[position], input, position, number, tag);
  }

  /** Undefined unless both are times, or both are numbers whose doubles tell. */
  private beatsByNumber(group: number, number: number, tag: number): boolean | undefined {
    const [held, heldTag] = [this.cells.numberOf(group), this.tagOf(group)];
    if (isNumberForm(tag) && isNumberForm(heldTag) && number !== held) return (number - held) * this.direction > 0;
    const areAlike = tag >= 0 ? heldTag >= 0 : tag === CellForm.Number && heldTag === tag;
    return areAlike ? (number - held || tag - heldTag) * this.direction > 0 : undefined;
  }

  private tagOf(group: number): number {
    return this.cells.has(group) ? this.cells.tagOf(group) : CellForm.Other;
  }

  private beats(group: number, value: Value, tag: number): boolean {
    const held = this.cells.get(group);
    if (tag === CellForm.Text && this.tagOf(group) === tag)
      return kernel.compareTexts(value, held) * this.direction > 0;
    if (held === MISSING && tag !== CellForm.Other) return true;
    const [key, heldKey] = this.keys;
    if (isUnordered(appendOrder(key.clear(), value, true, this.zone))) return false;
    return (
      held === MISSING || compareKeys(key, appendOrder(heldKey.clear(), held, true, this.zone)) * this.direction > 0
    );
  }
}
