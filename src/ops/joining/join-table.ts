import { childrenOf } from "../../json/children";
import type { JsonRecord } from "../../json/record";
import { nameText } from "../../json/text";
import { isNil, Kind, kindOf, type Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { type Shareable, sharedTogether } from "../../merging/shareable";
import { appendGroupKey, appendGroupName, comparableKey, isEmptyCells } from "../../query/keys/group-key";
import { Combinations } from "../../query/paths/combinations";
import { Path } from "../../query/paths/path";
import type { Selector } from "../../query/paths/selector";
import type { Digest } from "../../query/second-input";
import type { RecordList } from "../../results/store";
import { KeyTable } from "../../tables/key-table";
import { NumberList } from "../../tables/number-list";
import { occurrencesOf, Splicer } from "../changing/splicer";
import type { WholeRecords } from "./unmatched";

const NO_MATCH = -1;
/** Up to this many names of members are noted, which lets most records be joined without listing their own. */
const MOST_NAMES = 64;

/** The records of join's FILE, by key. The matches of one key form a linked list, in the order of the file. */
export class JoinTable implements Digest {
  readonly shared: Shareable;
  private readonly summary = { names: new Set<string>(), isOneToOne: true };
  private readonly keys = new KeyTable();
  /** For each key, its first and its last match. */
  private readonly firsts = new NumberList();
  private readonly lasts = new NumberList();
  /** For each match, its entry on the recordList and the match after it. */
  private readonly entries = new NumberList();
  private readonly nexts = new NumberList();
  private readonly combinations: Combinations;
  private readonly leftOut: readonly Path[];
  private readonly splicer = new Splicer();
  private readonly key = new Builder();
  private readonly json = new Builder();
  private size = 0;

  /** Unless it `keepsKeys`, it holds each record without them. */
  constructor(
    readonly selectors: readonly Selector[],
    private readonly keepsKeys: boolean,
    private readonly ignoreCase: boolean,
    private readonly recordList: RecordList,
    readonly wholeRecords?: WholeRecords,
  ) {
    this.combinations = new Combinations(selectors);
    this.leftOut = keepsKeys ? [] : selectors.filter(isMember);
    const summary = { share: () => this.summary, useShared: (shared: object) => Object.assign(this.summary, shared) };
    this.shared = sharedTogether([this.keys, this.firsts, this.entries, this.nexts, recordList, summary]);
  }

  get isEmpty(): boolean {
    return this.keys.size === 0;
  }

  /** The names of all the members that its records have. Undefined if they are too many. */
  get memberNames(): string[] | undefined {
    const { names } = this.summary;
    return names.size > MOST_NAMES ? undefined : [...names];
  }

  add(record: JsonRecord): void {
    const matchesBefore = this.entries.length;
    this.combinations.visit(record, this.link);
    const hasKey = this.entries.length > matchesBefore;
    this.wholeRecords?.add(record, hasKey ? this.size : undefined);
    if (!hasKey) return;
    const kept = this.splicer.remove(record, occurrencesOf(this.leftOut, record));
    const { start, end } = this.json.clear().compact(kept.start, kept.end);
    this.recordList.add(start, end);
    this.size++;
    if (this.keepsKeys || kindOf(start) !== Kind.Object) return;
    const [children, { names }] = [childrenOf(start), this.summary];
    for (let pair = 0; pair < children.length && names.size <= MOST_NAMES; pair += 2) {
      names.add(nameText(children[pair]));
    }
  }

  /** Visits the number of each record that has this key. Returns whether `visit` stopped it. */
  forEachMatch(values: readonly Value[], visit: (entry: number) => boolean): boolean {
    if (values.some(isNil)) return false;
    const { start, end } = appendGroupKey(this.key.clear(), values, this.appendName);
    const key = this.keys.numberOf(start, end);
    if (key === -1) return false;
    // Each look into a list is a cache miss, which a table with one record for each key can do without.
    if (this.summary.isOneToOne) return visit(key);
    for (let match = this.firsts.items[key]; match !== NO_MATCH; match = this.nexts.items[match]) {
      if (visit(this.entries.items[match])) return true;
    }
    return false;
  }

  /** Appends a record as compact JSON. */
  appendTo(target: Builder, entry: number): Builder {
    return this.recordList.appendTo(target, entry);
  }

  private readonly appendName = (key: Builder, value: Value): Builder =>
    appendGroupName(key, comparableKey(value, this.ignoreCase));

  private readonly link = (values: readonly Value[], record: JsonRecord): void => {
    if (values.some(isNil) || isEmptyCells(values, record)) return;
    const { firsts, lasts, entries, nexts } = this;
    const { start, end } = appendGroupKey(this.key.clear(), values, this.appendName);
    const [key, match] = [this.keys.add(start, end), entries.length];
    if (key === firsts.length) {
      firsts.push(match);
      lasts.push(match);
    } else if (entries.items[lasts.items[key]] === this.size) return;
    else {
      nexts.items[lasts.items[key]] = match;
      lasts.items[key] = match;
    }
    this.summary.isOneToOne &&= key === this.size;
    entries.push(this.size);
    nexts.push(NO_MATCH);
  };
}

function isMember(selector: Selector): selector is Path {
  return selector instanceof Path && selector.isSingle && !selector.syntax.meta && selector.steps.length > 0;
}
