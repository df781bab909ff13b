// The aggregates that keep all of a group's values. Those lie outside the JavaScript heap, as compact JSON.

import { itemsAt } from "../../json/lists";
import { compactJsonOf, textIn } from "../../json/text";
import { endOf, isContainer, stringOf, type Value } from "../../json/value";
import { writeLines } from "../../json/value-lines";
import { Ascii, isOpener, LONGEST_ESCAPE } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { kernel } from "../../kernel/heap";
import { ByteList, MOST_TOUCHED } from "../../tables/byte-list";
import { GroupedNumbers } from "../../tables/grouped-numbers";
import { sortedOrder } from "../../tables/sorted-runs";
import { NULL } from "../batches/vector";
import { type Datum, elementsOf, isNothing, Kept, Raw, Wrong } from "../formula/values/datum";
import { limitText, limitValue, textOf } from "../formula/values/writing";
import { appendOrder } from "../keys/order";
import type { Zone } from "../time/zone";
import { type Aggregate, type GroupedValues, updateFromLines, ValueQueue } from "./aggregate";
import { Ends } from "./choices";
import { DistinctValues } from "./counts";

/** The values of all groups in the order of the input, as threads exchange them. */
interface Entries {
  readonly groups: Uint32Array;
  /** A line for each. */
  readonly values: Uint8Array;
  readonly partners?: Uint8Array;
}

/** Gives each group's values as an array. It stores them as JSON texts. */
abstract class Collection<Item> implements Aggregate<Item[][] | Entries> {
  protected readonly values = new ByteList();
  protected readonly byGroup = new GroupedNumbers();
  protected readonly json = new Builder();
  private groupCount = 0;
  private lastGroup = -1;
  /** How far in `order` the values have been fetched. */
  private fetched = 0;

  resize(groupCount: number): void {
    this.groupCount = groupCount;
    this.byGroup.resize(groupCount);
  }

  update({ size, groups, values }: GroupedValues): void {
    for (let position = 0; position < size; position++) {
      if (!values.isNothing(position)) this.add(groups[position], values.jsonAt(position));
    }
  }

  finalize(group: number, _setting?: Datum): Datum {
    const json = this.json.clear().byte(Ascii.OpenBracket);
    this.forEachEntry(group, this.appendElement);
    return new Raw(json.byte(Ascii.CloseBracket).seal());
  }

  export(isStored: boolean): Item[][] | Entries {
    if (!isStored) return this.entries();
    return Array.from({ length: this.groupCount }, (_, group) =>
      Array.from(this.byGroup.of(group), (entry) => this.itemOf(entry)),
    );
  }

  import(lists: Item[][] | Entries, groups: Int32Array): void {
    if (!Array.isArray(lists)) {
      updateFromLines(this, lists.values, itemsAt(groups, lists.groups), lists.partners);
      return;
    }
    const queue = new ValueQueue((input) => this.update(input));
    for (const [group, items] of lists.entries()) for (const item of items) this.enqueue(queue, groups[group], item);
    queue.flush();
  }

  clear(): void {
    this.values.clear();
    this.byGroup.clear();
  }

  protected abstract itemOf(entry: number): Item;
  protected abstract enqueue(queue: ValueQueue, group: number, item: Item): void;

  protected entries(): Entries {
    return { groups: this.byGroup.export().groups, values: linesOf(this.values) };
  }

  protected add(group: number, value: Value): void {
    const { values, json } = this;
    const entry = isContainer(value)
      ? values.add(json.clear().value(value).start, json.end)
      : values.add(value, endOf(value));
    this.byGroup.add(group, entry);
  }

  /** The entries of all groups, each group's in the order of its result. */
  protected order(): ArrayLike<number> {
    return this.byGroup.all;
  }

  /** A group's values lie far apart, so they are fetched ahead, with those of the groups that will be asked for next. */
  protected forEachEntry(group: number, visit: (entry: number) => void): void {
    const [order, first, end] = [this.order(), this.byGroup.countBefore(group), this.byGroup.countBefore(group + 1)];
    const isInTurn = group === this.lastGroup + 1;
    if (!isInTurn) this.fetched = first;
    this.lastGroup = group;
    for (let index = first; index < end; index++) {
      if (index >= this.fetched) {
        this.fetched = Math.min(index + MOST_TOUCHED, isInTurn ? order.length : end);
        this.values.touch(order, index, this.fetched);
      }
      visit(order[index]);
    }
  }

  private readonly appendElement = (entry: number): void =>
    limitValue(this.values.appendTo(this.json.separate(), entry).length);

  protected textOf(list: ByteList, entry: number): string {
    return textIn(list.appendTo(this.json.clear(), entry));
  }
}

function linesOf(list: ByteList): Uint8Array {
  return writeLines((lines) => {
    for (let entry = 0; entry < list.length; entry++) list.appendTo(lines, entry).byte(Ascii.LineFeed);
  });
}

export class Lists extends Collection<string> {
  protected itemOf(entry: number): string {
    return this.textOf(this.values, entry);
  }

  protected enqueue(queue: ValueQueue, group: number, json: string): void {
    queue.add(group, new Kept(json));
  }
}

export class ReversedLists extends Lists {
  protected override forEachEntry(group: number, visit: (entry: number) => void): void {
    for (const entry of this.byGroup.of(group).toReversed()) visit(entry);
  }
}

export class UniqueLists extends Lists {
  private readonly distinct = new DistinctValues();

  override update(input: GroupedValues): void {
    this.distinct.assign(input, ({ size, groups, values }) => {
      for (let position = 0; position < size; position++) {
        if (!values.isNothing(position)) this.add(groups[position], values.values[position]);
      }
    });
  }

  override clear(): void {
    super.clear();
    this.distinct.clear();
  }
}

/** It joins the insides of JSON strings, so the texts are decoded once for each group, if at all. */
export class Joins extends Lists {
  private readonly between = new Builder();
  private readonly part = new Builder();
  private separator: string | undefined;
  private isFirst = true;

  override finalize(group: number, separator: Datum = ","): Datum {
    const { json, between } = this;
    const text = textOf(separator);
    if (text !== this.separator) between.clear().string(text);
    this.separator = text;
    this.isFirst = true;
    json.clear().byte(Ascii.Quote);
    this.forEachEntry(group, this.appendPart);
    const joined = json.byte(Ascii.Quote).seal();
    const datum = kernel.endOfAscii(joined) === 0 ? stringOf(joined) : new Raw(joined);
    limitText(typeof datum === "string" ? datum.length : json.length - '""'.length);
    return datum;
  }

  private readonly appendPart = (entry: number): void => {
    const { json, between, part, values } = this;
    if (!this.isFirst) json.copy(between.start + 1, between.end - 1);
    this.isFirst = false;
    const { page, start } = values.seek(entry);
    if (page.getUint8(start) === Ascii.Quote) values.appendTo(json, entry, 1).end--;
    else if (!isOpener(page.getUint8(start))) values.appendTo(json, entry);
    else {
      const text = textIn(values.appendTo(part.clear(), entry));
      json.copy(part.clear().string(text).start + 1, part.end - 1);
    }
    // It has at least this many characters, however they are escaped.
    limitText(json.length / LONGEST_ESCAPE);
  };
}

/** Orders the values as sortBy does, by their partners or else by themselves. */
export class SortedLists extends Collection<[value: string, key: string]> {
  private readonly keys = new ByteList();
  private readonly sortKeys = new ByteList();
  /** The entries in the order of their keys, which start with their group. */
  private sorted: Uint32Array | undefined;

  constructor(
    private readonly zone: Zone,
    private readonly hasKeys: boolean,
  ) {
    super();
  }

  override update({ size, groups, values, partners = values }: GroupedValues): void {
    const { json } = this;
    for (let position = 0; position < size; position++) {
      if (values.isNothing(position)) continue;
      this.add(groups[position], values.jsonAt(position));
      const key = (this.hasKeys ? partners : values).jsonAt(position) || NULL;
      this.sortKeys.add(appendOrder(json.clear().uint32(groups[position]), key, false, this.zone).start, json.end);
      if (this.hasKeys) this.keys.add(json.clear().value(key).start, json.end);
    }
    this.sorted = undefined;
  }

  override clear(): void {
    super.clear();
    this.keys.clear();
    this.sortKeys.clear();
    this.sorted = undefined;
  }

  protected override entries(): Entries {
    return { ...super.entries(), partners: this.hasKeys ? linesOf(this.keys) : undefined };
  }

  protected override order(): ArrayLike<number> {
    this.sorted ??= sortedOrder(this.sortKeys);
    return this.sorted;
  }

  protected itemOf(entry: number): [string, string] {
    return [this.textOf(this.values, entry), this.hasKeys ? this.textOf(this.keys, entry) : "null"];
  }

  protected enqueue(queue: ValueQueue, group: number, [value, key]: [string, string]): void {
    queue.add(group, new Kept(value), new Kept(key));
  }
}

/** Builds an object for each group. The last value for a name wins, in the place of the first. */
export class Objects implements Aggregate<[name: string, json: string][][]> {
  /** A member is a different name in a group. */
  private readonly members = new DistinctValues();
  private readonly names = new ByteList();
  private readonly values = new Ends("last", true);
  private readonly byGroup = new GroupedNumbers();
  private readonly pairs = new ValueQueue((input) => this.addPairs(input));
  private readonly json = new Builder();
  private groupCount = 0;

  constructor(private readonly takesPairs: boolean) {}

  resize(groupCount: number): void {
    this.groupCount = groupCount;
    this.byGroup.resize(groupCount);
  }

  update({ size, groups, values, partners, refuse }: GroupedValues): void {
    for (let position = 0; position < size; position++) {
      if (values.isNothing(position)) continue;
      const datum = values.get(position);
      const pair = this.takesPairs ? elementsOf(datum) : [datum, partners?.get(position)];
      if (pair?.length !== 2) {
        refuse?.(position, new Wrong(datum, "each must be a [name, value]; or write fromPairs(names, values)"));
      } else if (!isNothing(pair[0]) && pair[1] !== undefined)
        this.pairs.add(groups[position], textOf(pair[0]), pair[1]);
    }
    this.pairs.flush();
  }

  finalize(group: number): Datum {
    const json = this.json.clear().byte(Ascii.OpenBrace);
    for (const member of this.byGroup.of(group)) {
      limitValue(
        this.names.appendTo(json.separate(), member).byte(Ascii.Colon).value(this.values.valueOf(member)).length,
      );
    }
    return new Raw(json.byte(Ascii.CloseBrace).seal());
  }

  export(): [string, string][][] {
    const pairOf = (member: number): [string, string] => [
      stringOf(this.names.appendTo(this.json.clear(), member).seal()),
      compactJsonOf(this.values.valueOf(member)),
    ];
    return Array.from({ length: this.groupCount }, (_, group) => Array.from(this.byGroup.of(group), pairOf));
  }

  import(objects: [string, string][][], groups: Int32Array): void {
    for (const [group, pairs] of objects.entries()) {
      for (const [name, json] of pairs) this.pairs.add(groups[group], name, new Kept(json));
    }
    this.pairs.flush();
  }

  clear(): void {
    for (const part of [this.members, this.names, this.values, this.byGroup]) part.clear();
  }

  private addPairs(input: GroupedValues): void {
    const { size, values: names, partners = names } = input;
    const members = this.members.assign(input, (fresh) => {
      for (let position = 0; position < fresh.size; position++) {
        const name = fresh.values.values[position];
        this.byGroup.add(fresh.groups[position], this.names.add(name, endOf(name)));
      }
    });
    this.values.resize(this.names.length);
    this.values.update({ size, groups: members, values: partners });
  }
}
