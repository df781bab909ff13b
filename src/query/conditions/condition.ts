import { SingleBatch } from "../../json/batch";
import type { JsonRecord } from "../../json/record";
import { isTruthy } from "../../json/value";
import { uncounted } from "../../merging/tally";
import { Lookahead } from "../batches/lookahead";
import type { Evaluate } from "../batches/vector";
import type { NamedPath } from "../findings/error-body";
import { Compiler } from "../formula/compiling/compiler";
import type { Evidence, Trace } from "../formula/compiling/context";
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
    const test = compiler.compileRoot(lowerCondition(spec, use, scope.zone));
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
      return { ...trace.evidence, holds };
    } finally {
      trace.isOn = false;
    }
  }
}
