// A key such as `svc=toUpper(service)` or `who=user.name`, which gives its column a name.

import { shellWord } from "../../base/wording";
import type { JsonRecord } from "../../json/record";
import { MISSING, type Value } from "../../json/value";
import type { Mergeable } from "../../merging/mergeable";
import { Tally } from "../../merging/tally";
import { readingEach } from "../batches/evaluation";
import { readerOf } from "../batches/expansion";
import type { Evaluate } from "../batches/vector";
import type { Finding } from "../findings/finding";
import { fieldOr } from "../formula/compiling/tests";
import { isFormula, readFormula } from "../formula/reading";
import type { Path } from "../paths/path";
import type { Movement, Selector } from "../paths/selector";
import type { Scope } from "../scope";
import { parseFieldName, parsePath } from "../syntax/path";
import { splitNamed } from "../syntax/splitting";
import { subtreesOf } from "../syntax/tree";

/** A plain or quoted name, and one `=` that is no part of another operator. */
const NAMING = /^([\w$@.\-\x80-\uffff]+|"[^"]*"|\["[^"]*"\]) *=(?![=~>]|\s*$)/;

export function namesItsKey(text: string): boolean {
  return NAMING.test(text);
}

/**
 * The same text can be a field, or a comparison with the field `name`. The first record decides which it is, so a worker that
 * has not been told leaves its segment to the main thread.
 */
export class NamedKey implements Selector, Mergeable<boolean, boolean | undefined> {
  readonly isSingle: boolean;
  readonly movement: Movement | undefined;
  /** Undefined until the first record has come. */
  isNamed: boolean | undefined;
  private readonly name: string;
  /** The member that is called as the whole text is. */
  private readonly field: Path;
  private readonly named: Selector;
  /** What the text means if it names nothing. */
  private readonly whole: Selector;
  private isComparison = false;
  private hasGuessed = false;

  constructor(
    readonly text: string,
    scope: Scope,
  ) {
    const { name = "", text: source } = splitNamed(text);
    this.name = name;
    this.field = scope.optionalPath(isFormula(text) ? parseFieldName(text) : parsePath(text, isFormula));
    this.named = scope.selector(source, undefined, this.field);
    this.isSingle = this.named.isSingle;
    const { movement } = this.named;
    this.movement = movement && {
      axes: movement.axes,
      here: (record) => this.field.get(record) || (this.current.movement ?? movement).here(record),
    };

    const whole = isFormula(text) ? scope.selector(text, () => false) : this.field;
    this.whole = whole.isSingle === this.isSingle ? whole : this.named;
    const compared = comparedPath(text);
    const path = compared === undefined ? undefined : scope.optionalPath(compared);
    scope.watch({ clues: new Tally(), isSettledBy: (record) => this.decide(path, record), finding: () => undefined });
    scope.watchChosen({
      clues: new Tally(),
      finding: () => (this.isComparison ? this.noteOnComparison(source) : undefined),
    });
  }

  get label(): string {
    return this.isNamed === false ? this.text : this.name;
  }

  get(record: JsonRecord): Value {
    return this.field.get(record) || this.current.get(record);
  }

  all(record: JsonRecord): Value[] {
    const value = this.field.get(record);
    return value === MISSING ? this.current.all(record) : [value];
  }

  reader(): Evaluate {
    if (this.movement) return readingEach(this.movement.here);
    const [named, whole] = [this.named, this.whole].map((selector) => readerOf(selector));
    return fieldOr(this.field, (batch) => (this.isNamed === false ? whole : named)(batch), []);
  }

  snapshot(): boolean | undefined {
    return this.isNamed;
  }

  resume(isNamed: boolean | undefined): void {
    this.isNamed = isNamed;
    this.hasGuessed = false;
  }

  save(): boolean {
    return this.hasGuessed;
  }

  accepts(hasGuessed: boolean): boolean {
    return !hasGuessed;
  }

  merge(): void {}

  private get current(): Selector {
    return this.isNamed === false ? this.whole : this.named;
  }

  private decide(compared: Path | undefined, record: JsonRecord): true {
    this.hasGuessed = this.isNamed === undefined;
    const isField = this.field.isIn(record);
    this.isComparison = !isField && compared?.isIn(record) === true;
    this.isNamed ??= !isField && !this.isComparison;
    return true;
  }

  private noteOnComparison(source: string): Finding {
    return {
      text: `the records have a field ${this.name}, so the key ${this.text} compares that, and names nothing`,
      hint: `to compare, write ${shellWord(`${this.name} == ${source}`)}; to name the key, choose a name that no field has`,
      isNote: true,
    };
  }
}

/** The path on the left, if the text is also a formula, and its right side does not read that path. */
function comparedPath(text: string): string | undefined {
  if (!isFormula(text)) return undefined;
  const [left, ...read] = subtreesOf(readFormula(text).tree).flatMap((part) => (part.kind === "path" ? part.text : []));
  const isRead = read.some((path) => path === left || path.startsWith(`${left}.`) || path.startsWith(`${left}[`));
  return left !== undefined && text.startsWith(left) && !isRead ? left : undefined;
}
