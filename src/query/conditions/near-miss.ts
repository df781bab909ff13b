// An `=` that misses a value only for its letter case, its colour codes or the white space around it.

import { withoutColourCodes } from "../../base/terminal";
import { counted, shellWord } from "../../base/wording";
import type { Located } from "../../json/batch";
import type { JsonRecord } from "../../json/record";
import { isNil, Kind, kindOf, stringOf, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { bytes } from "../../kernel/heap";
import { Sighting } from "../../kernel/needles-layout";
import { FirstTime, Tally, uncounted } from "../../merging/tally";
import { readerOf } from "../batches/expansion";
import { type Finding, showExample } from "../findings/finding";
import { counting, type Watch } from "../findings/watch";
import { isJournalMessage, journalText } from "../logs/journal";
import { isPlainPath } from "../paths/path";
import type { Selector } from "../paths/selector";
import { Candidates } from "../scalars/candidates";
import { rememberedBySpelling } from "../scalars/remembered";
import { comparableText } from "../scalars/text-matcher";
import type { Scope } from "../scope";
import { unquote } from "../syntax/quotes";
import type { ConditionSyntax } from "../syntax/tree";
import { isRange } from "./bounds";
import { alternativesOf, candidatesFor, literalAmong, literalEquals, stringEquals, textsOf } from "./equality";
import { needlesForEquality } from "./prefilter";
import { type Advisor, anyOf, orAnElement, type ValueTest } from "./value-test";

const inAnyCase = comparableText(true);

/** The forms in which a string may nearly equal a text, each with what it leaves out. */
const BLEMISHES: readonly (readonly [string, (text: string) => string])[] = [
  ["letter case", (text) => text],
  ["the white space around it", (text) => text.trim()],
  ["its colour codes", (text) => withoutColourCodes(text).trim()],
];

export class NearMisses {
  private readonly texts: readonly string[];
  private readonly folded: ReadonlySet<string>;
  private readonly candidates: Candidates;
  private readonly isNearOnceDecoded = rememberedBySpelling((string) => this.blemishOf(string) !== undefined);

  constructor(
    private readonly syntax: ConditionSyntax,
    private readonly path: Selector,
    private readonly scope: Scope,
  ) {
    this.texts = textsOf(syntax.operand);
    const folded = this.texts.map(inAnyCase);
    this.folded = new Set(folded);
    this.candidates = new Candidates(folded);
  }

  /** Watches for a likely typo: no value is equal, but one nearly is. */
  watchForTypo(): void {
    const { syntax, path, scope } = this;
    const needles = needlesForEquality(this.texts, path);
    const quoted = unquote(syntax.operand);
    const equals =
      quoted === undefined ? literalAmong(this.texts, scope.ignoreCase) : stringEquals(quoted, scope.ignoreCase);
    const clues = new Tally();
    let finding: Finding | undefined;
    const settles = orAnElement((value, at) => {
      if (equals(value, at)) return true;
      if (this.isNear(value) && clues.add()) finding = this.typo(value, at);
      return false;
    });
    const text = isJournalMessage(path) ? new Builder() : undefined;
    const watch = watching(
      path,
      clues,
      (value, at) => settles(text ? journalText(value, text) : value, at),
      () => finding,
    );
    const isSettledBy = (record: JsonRecord) =>
      needles?.inRecord(record) !== Sighting.Absent && watch.isSettledBy(record);
    scope.watch(needles ? { ...watch, isSettledBy } : { ...watch, narrow: narrowingTo(this.texts, path) });
  }

  /** Gives a note if some values were equal and others nearly. `ifEqual` is the result that an equal value has. */
  counting(equals: ValueTest, ifEqual: Value): Advisor {
    const hits = new FirstTime(0);
    const misses = new Tally();
    let example = "";
    let hint = "";
    const note = () => ({
      text: `${this.syntax.text}: ${counted(misses.count, "value")} did not count as equal, but nearly; ${example}`,
      hint,
      isNote: true,
    });
    this.scope.watch(counting(hits));
    this.scope.watch({ clues: misses, finding: () => (hits.count > 0 && misses.count > 0 ? note() : undefined) });
    const noteMiss = (value: Value, at: Located) => {
      if (this.isNear(value) && misses.add()) [example, hint] = this.describe(value, at);
      return false;
    };
    const lookInside = orAnElement((value, at) => equals(value, at) || noteMiss(value, at));
    return (batch, values, results) => {
      const suspects = this.candidates.amongUnsettled(batch, values, results, ifEqual);
      for (const position of suspects.positions.subarray(0, suspects.size)) {
        (bytes[values[position]] === Ascii.OpenBracket ? lookInside : noteMiss)(values[position], batch.at(position));
      }
      if (results.subarray(0, batch.size).includes(ifEqual)) hits.add();
    };
  }

  private isNear(value: Value): boolean {
    return kindOf(value) === Kind.String && this.candidates.has(value) && this.isNearOnceDecoded(value);
  }

  private blemishOf(string: Value): string | undefined {
    const text = inAnyCase(stringOf(string));
    return BLEMISHES.find(([, clean]) => this.folded.has(clean(text)))?.[0];
  }

  private describe(value: Value, at: Located): [example: string, hint: string] {
    const blemish = this.blemishOf(value);
    const search = `${this.syntax.path}${this.syntax.operator === "=" ? "~" : "!~"}`;
    const hint =
      blemish === BLEMISHES[0][0]
        ? "add -i to ignore letter case"
        : `${shellWord(`${search}REGEX`)} looks inside a value${this.scope.ignoreCase ? "" : ", and -i ignores letter case"}`;
    return [`${showExample(at, value)} differs only in ${blemish}`, hint];
  }

  private typo(value: Value, at: Located): Finding {
    const { path, operator, operand } = this.syntax;
    const members = this.texts.length > 1 ? this.texts.slice(0, -1) : [operand];
    const exact = members.map((member) => `${operator === "=" ? "-w" : "--not"} ${shellWord(`${path}==${member}`)}`);
    const [example, hint] = this.describe(value, at);
    return {
      text: `no ${this.syntax.path} equals ${operand}, but ${example}`,
      hint,
      literalSpelling: `${operator === "=" && exact.length > 1 ? "--any " : ""}${exact.join(" ")}`,
    };
  }
}

/** Most records have a value that is neither equal nor near, so they are not worth a look of their own. */
function narrowingTo(texts: readonly string[], path: Selector): Watch["narrow"] {
  if (!isPlainPath(path)) return undefined;
  const [read, candidates] = [readerOf(path), candidatesFor(texts)];
  return (batch) => candidates.among(batch, read(batch).json(batch.size)).end();
}

// Notices an `=` that never holds, when there is a sign that it was mistyped.

/** Values that look like syntax but are read as text, with what was probably meant. */
const LOOKALIKES: readonly (readonly [RegExp, string])[] = [
  [/^[[{]/, "to compare with an array or object, use --match; to test for one element, write it bare"],
  [/^[<>]/, "the orderings are written <= and >="],
  [/&&|\|\|| (and|or) /i, "give each test its own --where, with --any if one is enough"],
  [/^\d+(x+|\*)$/i, "for a range, write both ends: 500..599"],
  [/^-?[\d.]+, /, "write a list without spaces: 4,5"],
  [/^(\+|-?\.)\d+$/, "write a number as JSON does: 0.5, 7"],
  [/\d ?\.\. ?\d/, "a range has no spaces, and both ends are numbers, or both are real times"],
];

/** What SQL or a shell would make of a value. On a field with text, it may also be meant as it is. */
const HABITS: readonly (readonly [RegExp, string])[] = [
  [/(&&|\|\|| and | or ) *[\w.[\]]+ *(!?[=~]|[<>])/i, "give each test its own --where, with --any if one is enough"],
  [/^[%*].*[a-z]|[a-z].*[%*]$/i, "= has no wildcards; use a regular expression, as in 'name~^A'"],
];

function watching(
  path: Selector,
  clues: Tally,
  settles: ValueTest,
  finding: () => Finding | undefined,
): Watch & Required<Pick<Watch, "isSettledBy">> {
  return {
    clues,
    isSettledBy: (record) =>
      path.isSingle
        ? settles(path.get(record), record)
        : uncounted(() => path.all(record)).some((value) => settles(value, record)),
    finding,
  };
}

/** For a value such as `5xx` or `["a"]`, which is text, on a field that holds something else. On text it is a note. */
export function watchLookalike({ text, operand }: ConditionSyntax, path: Selector): Watch | undefined {
  const [lookalike, habit] = [LOOKALIKES, HABITS].map((table) => table.find(([pattern]) => pattern.test(operand))?.[1]);
  if ((lookalike ?? habit) === undefined || alternativesOf(operand).some(isRange)) return undefined;
  const equals = orAnElement(anyOf(alternativesOf(operand).map((member) => literalEquals(member, true))));
  const clues = new Tally();
  let finding: Finding | undefined;
  const holds: ValueTest = (value, at) => {
    const isNote = kindOf(value) === Kind.String && !operand.includes("..");
    const hint = isNote ? habit : lookalike;
    if (hint !== undefined && !isNil(value) && clues.add()) {
      const outcome = isNote ? "which no value equals" : "and never holds";
      finding = {
        text: `${text} compares with plain text, ${outcome}; it found ${showExample(at, value)}`,
        hint,
        isNote,
      };
    }
    return equals(value, at);
  };
  return watching(path, clues, holds, () => finding);
}
