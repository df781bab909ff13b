// Compiles the forms that conditions are lowered to. Each test is written for one value, and is lifted over a batch here.

import { UsageError } from "../../base/failure";
import { suggestChoice } from "../../base/spelling";
import { shellWord } from "../../base/wording";
import type { Batch } from "../../json/batch";
import { isEmptyContainer, membersOf, valuesOf } from "../../json/children";
import { gather, NO_ROOM, POSITIONS } from "../../json/lists";
import { parseJson } from "../../json/literal";
import { JsonRecord } from "../../json/record";
import {
  isContainer,
  isNil,
  isTrue,
  isTruthy,
  Kind,
  kindOf,
  MISSING,
  numberOf,
  sourceOf,
  stringOf,
  type Value,
} from "../../json/value";
import { Builder } from "../../kernel/builder";
import { Sighting } from "../../kernel/needles-layout";
import { uncounted } from "../../merging/tally";
import { comparingColumns } from "../batches/comparison";
import { comparingNumbers, testAmong, testingEach } from "../batches/evaluation";
import { readerOf, spread } from "../batches/expansion";
import { type Compute, Memo } from "../batches/memo";
import { constant, type Evaluate, Vector } from "../batches/vector";
import type { Compiling } from "../formula/compiling/context";
import { quantify } from "../formula/compiling/tests";
import { ORDERINGS } from "../formula/values/ordering";
import { journalReader } from "../logs/journal";
import { Lockstep } from "../paths/lockstep";
import type { Path } from "../paths/path";
import type { Selector } from "../paths/selector";
import { compileRegex } from "../regex/regex";
import { longSpelling } from "../scalars/long-numbers";
import { Needles, needleIn } from "../scalars/needles";
import { normalise } from "../scalars/normalising";
import { comparingTo, parseDecimal } from "../scalars/numbers";
import type { Scope } from "../scope";
import { memberPath, upToLastFork } from "../syntax/path";
import type { ExpressionOf, PathSyntax, Subject } from "../syntax/tree";
import { writtenTimeOf } from "../time/reading";
import { adviseOn, adviseOnRecords, adviseOnTruth, observingPassed } from "./advice";
import { boundOf, boundTest, incomparableValues } from "./bounds";
import { arePlain, candidatesFor, equalsAny, stringEquals, textsOf } from "./equality";
import { describeWitness, namedPath, namedPaths } from "./evidence";
import { fieldTest } from "./field-tests";
import { membershipSearch } from "./membership";
import { isSearchable, needlesForEquality, prefiltered, type ValueSearch } from "./prefilter";
import { orAnElement, type ValueTest } from "./value-test";

/** A path in a condition should be in some record, unless it is a pattern or has a literal name. */
function isExpected({ syntax }: Path): boolean {
  return !syntax.segments.some(({ kind }) => kind === "literal" || kind === "pattern" || kind === "anywhere");
}

function compileSubject({ scope, named }: Compiling, subject: Subject): Selector {
  if (subject.kind === "selector") {
    const { text, mayBeAbsent, expectsPatterns } = subject;
    const selector = scope.selector(text, expectsPatterns ? undefined : (path) => !mayBeAbsent && isExpected(path));
    named.push(...namedPaths(selector));
    return selector;
  }
  const path = scope.optionalPath(subject.kind === "path" ? subject.syntax : memberPath([subject.name]));
  if (isExpected(path)) scope.expect(path);
  named.push(subject.kind === "path" ? namedPath(path) : { path, isLiteral: false });
  return path;
}

function searchFor({ test, subject, typed }: ExpressionOf<"test">, selector: Selector, scope: Scope): ValueSearch {
  const text = typed?.text ?? "";
  switch (test.kind) {
    case "truthy":
      return { test: isTruthy };
    case "type":
      return { test: typeTest(test.name, text) };
    case "equals": {
      const isSought = typed && typed.operator !== "==" && arePlain(test.literals);
      const needles = isSought ? needlesForEquality(textsOf(typed.operand), selector) : undefined;
      const areTexts = test.literals.every(({ kind }) => kind === "untyped" || kind === "string");
      const candidates = areTexts ? candidatesFor(test.literals.map((literal) => literal.text)) : undefined;
      return { test: orAnElement(equalsAny(test.literals, scope, text)), needles, candidates };
    }
    case "order": {
      const bound = boundOf(test.literal, scope, typed) ?? (() => NaN);
      const hint =
        test.literal.kind === "duration"
          ? `only values with a unit, such as "250ms" or "PT1M30S", are durations; if the values are plain seconds, write -e ${shellWord(text)}`
          : undefined;
      return { test: orAnElement(boundTest(bound, ORDERINGS[test.operator], incomparableValues(scope, text, hint))) };
    }
    case "regex":
      return regexSearch(test.source, test.takesOnlyStrings, scope.ignoreCase);
    case "matches": {
      const pattern = parseJson(test.pattern);
      if (subject.kind === "member") expectMembers(pattern, [subject.name], scope);
      return { test: partialMatch(pattern, scope) };
    }
    case "in":
      return membershipSearch(test.other, test.skipsNil, subject.kind === "selector" ? subject.text : "", scope);
  }
}

/** `ms>500` compares whole columns, as the same formula does. */
function numberOrdering({ test, isNegated = false }: ExpressionOf<"test">) {
  const number = test.kind === "order" && test.literal.kind === "number" ? parseDecimal(test.literal.text) : undefined;
  if (test.kind !== "order" || typeof number !== "number" || longSpelling(test.literal.text)) return undefined;
  const bound = constant(number);
  const compare = comparingNumbers((order) => ORDERINGS[test.operator](order) !== isNegated);
  return (column: Vector, batch: Batch, testOther: (position: number) => boolean) =>
    compare(column, bound(batch), batch.size, testOther);
}

export function compileTest(compiling: Compiling, node: ExpressionOf<"test">): Evaluate {
  const { scope, trace } = compiling;
  const { quantifier, isNegated = false } = node;
  const selector = compileSubject(compiling, node.subject);
  const search = searchFor(node, selector, scope);
  const advisors = adviseOn(node, selector, scope);
  const observeTruth = adviseOnTruth(node, scope);
  const { axes, read } = spread(selector);
  const readText = (node.test.kind === "equals" || node.test.kind === "regex") && journalReader(selector);
  const { test } = search;
  const result = new Vector();

  const memo = node.test.kind === "equals" || node.test.kind === "regex" ? new Memo() : undefined;
  let unknown = NO_ROOM;

  const testValues = (batch: Batch, values: Int32Array) => {
    const open = search.candidates?.among(batch, values) ?? { positions: POSITIONS, size: batch.size };
    return testAmong(open, batch.size, (position) => test(values[position], batch.at(position)), result, isNegated);
  };
  const testNumbers = numberOrdering(node);
  const testEach: Evaluate = (batch) => {
    const column = read(batch);
    const found = column.json(batch.size);
    const values = readText ? readText(found, batch.size) : found;
    const testUnknown: Compute = (part, positions) => {
      unknown = gather(values, batch.size, positions, part.size, unknown);
      return testValues(part, unknown);
    };
    // A failure is explained by testing its record alone, for which a column is not worth decoding.
    const compareAll = batch.size > 1 ? testNumbers : undefined;
    const results =
      compareAll?.(column, batch, (position) => test(found[position], batch.at(position)) !== isNegated) ??
      memo?.get(batch, () => values, testUnknown) ??
      testValues(batch, values);
    observeTruth?.(column, batch.size, (position) => batch.at(position));
    for (const advise of advisors) advise(batch, values, results.values);
    if (trace.isOn) trace.evidence = describeWitness(found[0], selector, search.remarkOn?.(found[0]));
    return results;
  };
  if (axes.length === 0) return testEach;

  const walked = observingPassed(quantify(axes, testEach, quantifier, trace), adviseOnRecords(node, selector, scope));
  if (!search.needles || !isSearchable(selector)) return walked;
  const anyScalarDecides = /^\*\*(\.\*)?$/.test(selector.text) && quantifier === "some" && node.typed?.operator === "~";
  return prefiltered(walked, selector, search.needles, isNegated, trace, anyScalarDecides ? test : undefined);
}

/** A comparison with another field of the record: `start<%{end}`. */
export function compileFieldComparison(compiling: Compiling, node: ExpressionOf<"fields">): Evaluate {
  const { scope, trace } = compiling;
  const [subject, other] = [node.subject, node.other].map((side) => compileSubject(compiling, side));
  const testAgainst = fieldTest(node.operator, node.typed, scope);
  if (subject.isSingle && other.isSingle) {
    const [readLefts, readRights] = [subject, other].map(readerOf);
    const compare = comparingColumns(node.operator, scope);
    return (batch) => {
      const [lefts, rights] = [readLefts(batch), readRights(batch)];
      const [values, others] = [lefts.json(batch.size), rights.json(batch.size)];
      if (trace.isOn) trace.evidence = describeWitness(values[0], subject);
      return compare(lefts, rights, batch.size, (position) =>
        testAgainst([others[position]], true)(values[position], batch.at(position)),
      );
    };
  }
  const sides = new Lockstep([subject, other]);
  const deciding = node.quantifier === "some";
  const [left, right] = sides.selectors;
  const decides = (record: JsonRecord) => {
    const valuesOf = (side: Selector) => (side.isSingle ? [side.get(record)] : side.all(record));
    const test = testAgainst(valuesOf(right), right.isSingle);
    return valuesOf(left).some((value) => {
      if (trace.isOn) trace.evidence = describeWitness(value, subject);
      return test(value, record) === deciding;
    });
  };
  return testingEach((record) => sides.run(record, decides) === deciding);
}

/** An element that lacks the rest of the path counts as a value. */
export function compileHasValues(syntax: PathSyntax, scope: Scope): Evaluate {
  const paths = [syntax, upToLastFork(syntax) ?? []].flat().map((each) => scope.optionalPath(each));
  return testingEach((record) => uncounted(() => paths.some((path) => path.isIn(record))));
}

const scratch = new Builder();

const ofKind = (kind: Kind) => (value: Value) => kindOf(value) === kind;
const isString = ofKind(Kind.String);

function isInteger(value: Value): boolean {
  const number = kindOf(value) === Kind.Number ? numberOf(value) : NaN;
  return typeof number === "bigint" || Number.isInteger(number);
}

function isEmpty(value: Value): boolean {
  return isContainer(value) ? isEmptyContainer(value) : isNil(value) || (isString(value) && !isTruthy(value));
}

const TYPE_TESTS = new Map<string, (value: Value) => boolean>([
  ["string", isString],
  ["number", ofKind(Kind.Number)],
  ["integer", isInteger],
  ["boolean", ofKind(Kind.Boolean)],
  ["null", ofKind(Kind.Null)],
  ["array", ofKind(Kind.Array)],
  ["object", ofKind(Kind.Object)],
  ["primitive", (value) => value !== MISSING && !isContainer(value)],
  ["missing", ofKind(Kind.Missing)],
  ["present", (value) => value !== MISSING],
  ["nil", isNil],
  ["empty", isEmpty],
  ["json", (value) => isString(value) && parseJson(stringOf(value), scratch) !== MISSING],
  ["time", (value) => writtenTimeOf(value) !== undefined],
]);

function typeTest(type: string, condition: string): (value: Value) => boolean {
  const test = TYPE_TESTS.get(type);
  if (test) return test;
  const hint = `${suggestChoice(type, [...TYPE_TESTS.keys()])} (to compare with a value, use =)`;
  throw new UsageError(`the condition ${condition} names no type`, hint);
}

// `~`. Most strings are settled by the pattern's plain texts, without being decoded.

function regexSearch(source: string, takesOnlyStrings: boolean, ignoreCase: boolean): ValueSearch {
  const regex = compileRegex(normalise(source), ignoreCase);
  const { literals } = regex;
  const needles = literals && Needles.for(literals.texts, ignoreCase);
  const needlesSuffice = literals?.areExact && literals.texts.every((text) => needleIn(text, ignoreCase) === text);
  const test = orAnElement((value) => {
    const kind = kindOf(value);
    const hasText = kind === Kind.String || (!takesOnlyStrings && (kind === Kind.Number || kind === Kind.Boolean));
    if (!hasText) return false;
    const sighting = needles ? needles.inValue(value) : Sighting.Unsure;
    if (sighting === Sighting.Absent) return false;
    if (sighting !== Sighting.Unsure && needlesSuffice) return true;
    return regex.test(kind === Kind.String ? normalise(stringOf(value)) : sourceOf(value));
  });
  return { test, needles };
}

// --match: how a value matches a pattern, as in lodash.

/** Asks for a warning if no record has a path of the pattern. */
function expectMembers(pattern: Value, names: readonly string[], scope: Scope): void {
  const members = kindOf(pattern) === Kind.Object ? [...membersOf(pattern)] : [];
  if (members.length === 0 && names.length > 0) scope.expect(scope.optionalPath(memberPath(names)));
  for (const [name, member] of members) expectMembers(member, [...names, name], scope);
}

/** An object may have more members than the pattern, and an array more elements, in any order. */
function partialMatch(pattern: Value, scope: Scope): ValueTest {
  const kind = kindOf(pattern);
  const test = contentMatch(pattern, scope);
  return (value, at) => kindOf(value) === kind && test(value, at);
}

function contentMatch(pattern: Value, scope: Scope): ValueTest {
  switch (kindOf(pattern)) {
    case Kind.String:
      return stringEquals(stringOf(pattern), scope.ignoreCase);
    case Kind.Number: {
      const compare = comparingTo(sourceOf(pattern));
      return (value) => compare(value) === 0;
    }
    case Kind.Array:
      return elementsMatch(valuesOf(pattern).map((element) => partialMatch(element, scope)));
    case Kind.Object: {
      const object = new JsonRecord();
      const members = [...membersOf(pattern)].map(([name, expected]) => ({
        path: scope.optionalPath(memberPath([name])),
        test: partialMatch(expected, scope),
      }));
      return (value, at) => {
        object.start = value;
        return members.every(({ path, test }) => test(path.get(object), at));
      };
    }
    default:
      return (value) => isTrue(value) === isTrue(pattern);
  }
}

/** As in lodash, each wanted element takes the first that matches it and is still free. */
function elementsMatch(wanted: readonly ValueTest[]): ValueTest {
  return (value, at) => {
    const free = valuesOf(value);
    return wanted.every((test) => {
      const index = free.findIndex((element) => test(element, at));
      if (index !== -1) free[index] = MISSING;
      return index !== -1;
    });
  };
}
