import { SingleBatch } from "../../json/batch";
import type { JsonRecord } from "../../json/record";
import { isTruthy, MISSING, type Value } from "../../json/value";
import { uncounted } from "../../merging/tally";
import { Lookahead } from "../batches/lookahead";
import type { Evaluate } from "../batches/vector";
import type { NamedPath } from "../findings/error-body";
import { Compiler } from "../formula/compiling/compiler";
import type { Evidence, Trace } from "../formula/compiling/context";
import { pathIn } from "../paths/location";
import type { Path } from "../paths/path";
import { cutSteps } from "../paths/steps";
import { Purpose, Walk } from "../paths/walk";
import type { Scope } from "../scope";
import { hasLiteralName } from "../syntax/path";
import { type ConditionSpec, type ConditionUse, lowerCondition } from "./lowering";

/** A condition, compiled. */
export class Condition {
  /** As a message shows it: `where age>=18`. */
  readonly name: string;
  /** The paths that it names, as far as they are known. */
  readonly paths: readonly NamedPath[];
  readonly test: Evaluate;
  private readonly trace: Trace;
  private readonly lookahead: Lookahead;
  private readonly single = new SingleBatch();

  constructor(spec: ConditionSpec, scope: Scope, use: ConditionUse) {
    const compiler = new Compiler(spec.text, scope);
    const test = compiler.compileRoot(lowerCondition(spec, use, scope));
    for (const path of compiler.expected) if (!hasLiteralName(path.syntax)) scope.expect(path, compiler.field);
    this.name = `${spec.kind} ${spec.text}`;
    this.paths = compiler.named;
    this.test = test;
    this.trace = compiler.trace;
    this.lookahead = new Lookahead(test, scope.cursor);
  }

  holds(record: JsonRecord): boolean {
    return isTruthy(this.lookahead.get(record));
  }

  /** Tests a record again, and says what decided it. */
  explain(record: JsonRecord): Evidence & { readonly holds: boolean } {
    const { trace } = this;
    trace.isOn = true;
    try {
      const holds = uncounted(() => this.test(this.single.of(record)).isTruthy(0));
      // A spread here is slow enough to show in `check --all`.
      return { text: trace.evidence.text, culprit: trace.evidence.culprit, holds };
    } finally {
      trace.isOn = false;
    }
  }
}

// What a verdict or a report says of a failure: the concrete path, and the value whose line it gives.

export interface Explanation {
  readonly message: string;
  /** The value that it is about, or the one that lacks what is missing. */
  readonly value: Value;
}

/** Puts the value's path before the message, unless that starts with it. `typed` names a computed value. */
export function pinpoint(record: JsonRecord, value: Value, message: string, typed = ""): Explanation {
  return atPath(value === MISSING ? "" : (pathIn(record, value) ?? typed), value, message);
}

function atPath(path: string, value: Value, message: string): Explanation {
  return { message: path === "" || message.startsWith(`${path} `) ? message : `${path}: ${message}`, value };
}

/** Beside its name, a path that is as typed is not repeated. */
export function explainCondition(condition: Condition, record: JsonRecord, isBesideName = false): Explanation {
  const { text: evidence, culprit: value } = condition.explain(record);
  const path = condition.paths.at(0)?.path;
  const isMissing = value === MISSING && path !== undefined && evidence === `${path.label} is missing`;
  const gap = isMissing ? uncounted(() => gapIn(record, path)) : undefined;
  if (gap) return gap;
  const found =
    value === MISSING ? "" : (path?.knownPathTo(record, value) ?? pathIn(record, value) ?? path?.text ?? "");
  return atPath(isBesideName && found === path?.text ? "" : found, value, evidence);
}

/** Finds the deepest value on a path that lacks the rest of it. */
function gapIn(record: JsonRecord, { syntax: { text, meta, segments }, steps }: Path): Explanation | undefined {
  if (meta || segments.some(({ kind }) => kind === "anywhere")) return undefined;
  for (let cut = steps.length - 1; cut > 0; cut--) {
    const rest = new Walk(cutSteps(steps, cut, steps.length), Purpose.Read);
    for (const value of new Walk(cutSteps(steps, 0, cut), Purpose.Read).from(record.start)) {
      if (value === MISSING || rest.from(value).some((found) => found !== MISSING)) continue;
      const holder = pathIn(record, value);
      if (holder !== undefined) return { message: `${holder}${text.slice(segments[cut - 1].end)} is missing`, value };
    }
  }
  return undefined;
}
