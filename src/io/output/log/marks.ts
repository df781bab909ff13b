// Finds what the conditions matched in a record that is about to be shown.

import { JsonRecord } from "../../../json/record";
import { endOf, MISSING, type Value } from "../../../json/value";
import { Condition } from "../../../query/conditions/condition";
import { isFormula } from "../../../query/formula/reading";
import { Pattern } from "../../../query/formula/values/pattern";
import type { Scope } from "../../../query/scope";
import { hasOperator, referencedPath, splitCondition } from "../../../query/syntax/condition";
import { unquote } from "../../../query/syntax/quotes";
import type { TerminalSpec } from "../sink";

/** The others say what a record is not, read a file, or run the user's code, which must not run twice. */
const MARKED_KINDS = ["where", "every", "prop", "match", "expr"];

export interface Mark {
  readonly value: Value;
  /** Finds the parts that matched. Without it, all of the value did. */
  readonly pattern: Pattern | undefined;
}

interface Marker {
  readonly condition: Condition;
  /** The same test on one value, which tells those that passed from the rest of a path's values. */
  readonly ofValue?: Condition;
  readonly pattern?: Pattern;
}

export class MarkFinder {
  private readonly markers: readonly Marker[];
  private readonly child = new JsonRecord();

  constructor(conditions: TerminalSpec["conditions"], createScope: (ignoreCase: boolean) => Scope) {
    this.markers = conditions
      .filter(({ kind }) => MARKED_KINDS.includes(kind))
      .flatMap((spec) => markerFor(spec, createScope(spec.ignoreCase)) ?? []);
  }

  marksIn(record: JsonRecord): Mark[] {
    return this.markers.flatMap(({ condition, ofValue, pattern }) =>
      (condition.holds(record) ? (condition.paths ?? []) : [])
        .flatMap(({ path }) => path.all(record))
        .filter((value) => value !== MISSING && (!ofValue || this.passes(ofValue, value)))
        .map((value) => ({ value, pattern })),
    );
  }

  private passes(condition: Condition, value: Value): boolean {
    this.child.start = value;
    this.child.end = endOf(value);
    return condition.holds(this.child);
  }
}

function markerFor(spec: TerminalSpec["conditions"][number], scope: Scope): Marker | undefined {
  const condition = new Condition(spec, scope, { quantifier: "some" });
  const isCond = (spec.kind === "where" || spec.kind === "every") && hasOperator(spec.text);
  if (!isCond) return { condition };
  const { path, operator, operand } = splitCondition(spec.text);
  if (operator.startsWith("!")) return undefined;
  if (isFormula(path) || isFormula(operand) || referencedPath(operand) !== undefined) return { condition };
  return {
    condition,
    ofValue: new Condition({ kind: "where", text: `.${operator}${operand}` }, scope, { quantifier: "some" }),
    pattern: operator === "~" ? new Pattern(unquote(operand) ?? operand, spec.ignoreCase ? "i" : "") : undefined,
  };
}

/** Cuts the text into stretches, of which every second is one that a pattern matches. */
export function splitAtMatches(text: string, patterns: readonly Pattern[]): string[] {
  const matches = patterns
    .flatMap((pattern) => [...pattern.matches(text)])
    .sort((left, right) => left.index - right.index);
  const stretches: string[] = [];
  let done = 0;
  for (const match of matches) {
    const [start, end] = [Math.max(done, match.index), match.index + (match[0]?.length ?? 0)];
    if (end <= start) continue;
    stretches.push(text.slice(done, start), text.slice(start, end));
    done = end;
  }
  return [...stretches, text.slice(done)];
}
