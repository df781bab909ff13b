// The records that --since, --until or --level could not read.

import { counted, shellWord } from "../../base/wording";
import { membersOf } from "../../json/children";
import type { JsonRecord } from "../../json/record";
import { Kind, kindOf, type Value } from "../../json/value";
import { FirstTime } from "../../merging/tally";
import type { Misfits } from "../findings/finding";
import { counting } from "../findings/watch";
import type { Scope } from "../scope";
import { appendName } from "../syntax/path";

export interface Sought {
  readonly noun: string;
  /** The option that names another field. */
  readonly flag: string;
  /** What that field must hold. */
  readonly form: string;
  /** Signs of the right field, the surest first. */
  readonly signs: readonly ((value: Value, path: string) => boolean)[];
}

const DEEPEST_GUESS = 4;

export class Unreadable {
  private readonly misfits: Misfits;
  private readonly readable = new FirstTime(0);
  private likelyField: string | undefined;

  constructor(
    private readonly sought: Sought,
    scope: Scope,
  ) {
    const { noun, flag, form } = sought;
    scope.watch(counting(this.readable));
    this.misfits = scope.misfits((count, example) => ({
      text: `left out ${counted(count, "record")} with no readable ${noun}; the first has ${example}`,
      hint:
        this.likelyField === undefined
          ? `name the field with ${flag} PATH; it must hold ${form}`
          : `if the ${noun} is in ${this.likelyField}, add ${flag} ${shellWord(this.likelyField)}`,
      withholdsVerdict: this.readable.count === 0,
    }));
  }

  addReadable(): void {
    this.readable.add();
  }

  /** `source` is the value that could not be read. */
  add(record: JsonRecord, source: Value): void {
    if (!this.misfits.hasExample) {
      const others = leavesOf(record.start, "", DEEPEST_GUESS).filter(([, value]) => value !== source);
      const guesses = this.sought.signs.map((sign) => others.find(([path, value]) => sign(value, path)));
      this.likelyField = guesses.find((guess) => guess !== undefined)?.[0];
    }
    this.misfits.add(record, source);
  }
}

function leavesOf(value: Value, path: string, depth: number): [path: string, value: Value][] {
  if (kindOf(value) !== Kind.Object) return path === "" ? [] : [[path, value]];
  if (depth === 0) return [];
  return [...membersOf(value)].flatMap(([name, member]) => leavesOf(member, appendName(path, name), depth - 1));
}
