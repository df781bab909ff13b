// Compiles the forms that conditions are lowered to. Each test is written for one value, and is lifted over a batch here.

import type { Batch } from "../../json/batch";
import { NO_ROOM, POSITIONS } from "../../json/lists";
import { parseJson } from "../../json/literal";
import type { JsonRecord } from "../../json/record";
import { isTruthy } from "../../json/value";
import { uncounted } from "../../merging/tally";
import { comparingNumbers, testingEach } from "../batches/evaluation";
import { spread } from "../batches/expansion";
import { Memo } from "../batches/memo";
import { constant, type Evaluate, FALSE, TRUE, Vector } from "../batches/vector";
import type { Compiling } from "../formula/compiling/context";
import { quantify } from "../formula/compiling/tests";
import { ORDERINGS } from "../formula/values/comparing";
import { journalReader } from "../logs/journal";
import { Lockstep } from "../paths/lockstep";
import type { Path } from "../paths/path";
import type { Selector } from "../paths/selector";
import { parseDecimal } from "../scalars/numbers";
import type { Scope } from "../scope";
import { memberPath, upToLastFork } from "../syntax/path";
import type { ExpressionOf, PathSyntax, Subject } from "../syntax/tree";
import { adviseOn, adviseOnRecords, observingPassed } from "./advice";
import { boundOf, boundTest, incomparableValues } from "./bounds";
import { arePlain, equalsAny, textsOf } from "./equality";
import { describeWitness, namedPath, namedPaths } from "./evidence";
import { fieldTest } from "./field-tests";
import { expectMembers, partialMatch } from "./match";
import { membershipSearch } from "./membership";
import { isSearchable, needlesForEquality, prefiltered, type Search } from "./prefilter";
import { regexSearch } from "./regex-test";
import { typeTest } from "./types";
import { orAnElement } from "./value-test";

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
  named.push(subject.kind === "path" ? namedPath(path) : { path, isInsistedOn: false });
  return path;
}

function searchFor({ test, subject, typed }: ExpressionOf<"test">, selector: Selector, scope: Scope): Search {
  const text = typed?.text ?? "";
  switch (test.kind) {
    case "truthy":
      return { test: isTruthy };
    case "type":
      return { test: typeTest(test.name, text) };
    case "equals": {
      const isSought = typed && typed.operator !== "==" && arePlain(test.literals);
      const needles = isSought ? needlesForEquality(textsOf(typed.operand), selector) : undefined;
      return { test: orAnElement(equalsAny(test.literals, scope, text)), needles };
    }
    case "order": {
      const bound = boundOf(test.literal, scope) ?? (() => NaN);
      return { test: orAnElement(boundTest(bound, ORDERINGS[test.operator], incomparableValues(scope, text))) };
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
  if (test.kind !== "order" || typeof number !== "number") return undefined;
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
  const { axes, read } = spread(selector);
  const readText = (node.test.kind === "equals" || node.test.kind === "regex") && journalReader(selector);
  const [ifPassing, ifFailing] = isNegated ? [FALSE, TRUE] : [TRUE, FALSE];
  const { test } = search;
  const result = new Vector();

  const memo = node.test.kind === "equals" || node.test.kind === "regex" ? new Memo() : undefined;
  let values = NO_ROOM;

  const testValues = (part: Batch, positions: Int32Array) => {
    const results = result.reset(part.size).values;
    for (let index = 0; index < part.size; index++) {
      results[index] = test(values[positions[index]], part.at(index)) ? ifPassing : ifFailing;
    }
    return result;
  };
  const testNumbers = numberOrdering(node);
  const testEach: Evaluate = (batch) => {
    const column = read(batch);
    const found = column.json(batch.size);
    values = readText ? readText(found, batch.size) : found;
    const results =
      testNumbers?.(column, batch, (position) => test(found[position], batch.at(position)) !== isNegated) ??
      (memo ? memo.get(batch, () => values, testValues) : testValues(batch, POSITIONS));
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
  const testAgainst = fieldTest(node.operator, node.typed.text, scope);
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
