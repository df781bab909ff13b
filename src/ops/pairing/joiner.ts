import { childrenOf, membersOf } from "../../json/children";
import { nameText } from "../../json/name-text";
import { JsonRecord } from "../../json/record";
import { endOf, Kind, kindOf, MISSING } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { bytes } from "../../kernel/heap";
import { Trait } from "../../kernel/layout";
import { FirstTime } from "../../merging/tally";
import type { Path } from "../../query/paths/path";
import type { Scope } from "../../query/scope";
import { memberPath } from "../../query/syntax/path";
import type { JoinTable } from "./join-table";

/** Makes copies of objects with what a match adds to them. A copy lasts until the next one is made. */
export class Joiner {
  /** A path for each name that a match can add. Undefined if those are not known. */
  private addable: Path[] | undefined;
  /** With --as, what goes before the match. */
  private readonly opening: Builder | undefined;
  private readonly clashes = new FirstTime();
  private clash = "";
  private readonly json = new Builder();
  private readonly match = new Builder();
  private readonly view = new JsonRecord();

  constructor(
    private readonly table: JoinTable,
    private readonly as: string | undefined,
    private readonly scope: Scope,
  ) {
    this.opening = as === undefined ? undefined : new Builder().name(as);
    const hint = `to add the whole match under ${as === undefined ? "a name of its own" : "another name"}, add --as NAME`;
    scope.watchChosen({
      clues: this.clashes,
      finding: () => (this.clashes.count === 0 ? undefined : { text: this.clash, hint, isNote: true }),
    });
  }

  /** Has the kernel look out for the names that could clash. It must be called before the main input is read. */
  prepare(): void {
    const names = this.as === undefined ? this.table.memberNames : [this.as];
    this.addable = names?.map((name) => this.scope.optionalPath(memberPath([name])));
  }

  join(record: JsonRecord, entry: number): JsonRecord {
    const { json, match, opening } = this;
    if (opening) this.table.appendTo(match.clear().byte(Ascii.OpenBrace).append(opening), entry).byte(Ascii.CloseBrace);
    else this.table.appendTo(match.clear(), entry);
    if (kindOf(match.start) !== Kind.Object || bytes[match.start + 1] === Ascii.CloseBrace) return record;

    if (record.traits & Trait.Spaced) json.clear().compact(record.start, record.end - 1);
    else json.clear().copy(record.start, record.end - 1);
    if (this.mayClash(record)) this.addNewMembers(record);
    else json.separate().copy(match.start + 1, match.end);
    return this.view.derive(record, json);
  }

  private mayClash(record: JsonRecord): boolean {
    const { addable } = this;
    if (!addable || record.row === 0) return true;
    for (let index = 0; index < addable.length; index++) if (addable[index].get(record) !== MISSING) return true;
    return false;
  }

  private addNewMembers(record: JsonRecord): void {
    const [own, added] = [membersOf(record.start), childrenOf(this.match.start)];
    for (let pair = 0; pair < added.length; pair += 2) {
      const name = nameText(added[pair]);
      if (!own.has(name)) this.json.separate().copy(added[pair], endOf(added[pair + 1]));
      else if (this.clashes.add()) this.clash = `the record at ${record.place} has ${name} already, and keeps its own`;
    }
    this.json.byte(Ascii.CloseBrace);
  }
}
