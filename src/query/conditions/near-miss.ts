// An `=` that misses a value only for its letter case, its colour codes or the white space around it.

import { withoutColourCodes } from "../../base/terminal";
import { counted, shellWord } from "../../base/wording";
import type { Located } from "../../json/batch";
import { Selection } from "../../json/batch";
import { kernelPositions, kernelResults, kernelValues } from "../../json/lists";
import type { JsonRecord } from "../../json/record";
import { isNil, Kind, kindOf, stringOf, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { allocate, bytes, kernel } from "../../kernel/heap";
import { Sighting } from "../../kernel/needles-layout";
import { FirstTime, Tally, uncounted } from "../../merging/tally";
import { type Finding, showExample } from "../findings/finding";
import { counting, type Watch } from "../findings/watch";
import { isJournalMessage, journalText } from "../logs/journal";
import type { Selector } from "../paths/selector";
import { rememberedBySpelling } from "../scalars/remembered";
import { mayHaveSkeleton, skeletonOf, toLowerAscii } from "../scalars/skeleton";
import { comparableText } from "../scalars/text-matcher";
import type { Scope } from "../scope";
import { unquote } from "../syntax/quotes";
import type { ConditionSyntax } from "../syntax/tree";
import { isRange } from "./bounds";
import { alternativesOf, literalAmong, literalEquals, SHORT_LIST, stringEquals, textsOf } from "./equality";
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
  /** That of each text. A long list has none. */
  private readonly skeletons: readonly string[] | undefined;
  /** The address of a table that says, by a string's first byte, whether it is worth a closer look. */
  private readonly mayStartWith = allocate(256);
  private readonly isNearOnceDecoded = rememberedBySpelling((string) => this.blemishOf(string) !== undefined);

  constructor(
    private readonly syntax: ConditionSyntax,
    private readonly path: Selector,
    private readonly scope: Scope,
  ) {
    this.texts = textsOf(syntax.operand);
    const folded = this.texts.map(inAnyCase);
    this.folded = new Set(folded);
    this.skeletons = folded.length > SHORT_LIST ? undefined : folded.map(skeletonOf);
    for (let byte = 0; byte < 256; byte++) bytes[this.mayStartWith + byte] = Number(this.mayStart(byte));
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
    scope.watch(needles ? { ...watch, isSettledBy } : watch);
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
    const suspects = new Selection();
    return (batch, values, results) => {
      const { size } = batch;
      const lists = [kernelValues.put(values, size), kernelResults.put(results, size)] as const;
      suspects.listed(batch, kernel.findSuspects(...lists, size, ifEqual, this.mayStartWith, kernelPositions.address));
      for (const position of suspects.positions.subarray(0, suspects.size)) {
        (bytes[values[position]] === Ascii.OpenBracket ? lookInside : noteMiss)(values[position], batch.at(position));
      }
      if (results.subarray(0, size).includes(ifEqual)) hits.add();
    };
  }

  private isNear(value: Value): boolean {
    if (bytes[this.mayStartWith + bytes[value + 1]] === 0 || kindOf(value) !== Kind.String) return false;
    if (!this.skeletons) return this.isNearOnceDecoded(value);
    for (const skeleton of this.skeletons) if (mayHaveSkeleton(value, skeleton)) return this.isNearOnceDecoded(value);
    return false;
  }

  private mayStart(byte: number): boolean {
    // These may begin white space, a colour code or another spelling of a letter.
    if (byte === Ascii.Space || byte === Ascii.Backslash || byte >= Ascii.FirstNonAscii) return true;
    return this.skeletons?.some((skeleton) => `${skeleton}"`.charCodeAt(0) === toLowerAscii(byte)) ?? true;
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
): Required<Watch> {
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
