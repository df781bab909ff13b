import type { Batch } from "../../json/batch";
import type { JsonRecord } from "../../json/record";
import { MISSING, type Value } from "../../json/value";
import { ValueBatches } from "../../json/value-batches";
import { NameIndex, type Slots } from "../../kernel/name-index";
import type { ValuePool } from "../batches/vector";
import { Vector } from "../batches/vector";
import { foldCase } from "../scalars/normalising";
import { isSingleSegment } from "../syntax/path";
import type { PathSegment, PathSyntax } from "../syntax/tree";
import { Axis } from "./axis";
import { Path } from "./path";
import type { Movement } from "./selector";
import { cutSteps, type Step } from "./steps";
import { Purpose, Walk } from "./walk";

/** The axes of one command's paths. Two paths that start alike get the same ones. */
export class Axes {
  private readonly known = new Map<string, Axis>();
  private readonly elements = new Map<Axis, ValueBatches>();

  constructor(
    private readonly names: Slots | undefined,
    private readonly ignoreCase: boolean,
  ) {}

  /** Cuts a path after each of its wildcards and conditions. */
  movementOf(syntax: PathSyntax, steps: readonly Step[]): Movement {
    const axes: Axis[] = [];
    let from = 0;
    for (const [position, { segment, each }] of steps.entries()) {
      const fansOut = each || segment.kind === "pattern" || steps[position - 1]?.segment.kind === "anywhere";
      if (!fansOut) continue;
      axes.push(this.axisFor(syntax, steps.slice(0, position + 1), from, axes.at(-1)));
      from = position + 1;
    }
    const innermost = axes[axes.length - 1];
    const restSteps = cutSteps(steps, from, steps.length);
    const reader = (pool?: ValuePool) =>
      this.elementReader(
        innermost,
        { text: ".", meta: undefined, segments: syntax.segments.slice(from) },
        restSteps,
        pool,
      );
    if (from === steps.length) return { axes, here: () => innermost.current, reader };
    const rest = new Walk(restSteps, Purpose.Read);
    return { axes, here: () => rest.from(innermost.current)[0] ?? MISSING, reader };
  }

  /** Reads the rest of a path in the elements that an expansion has listed, as if those were records. */
  private elementReader(axis: Axis, rest: PathSyntax, steps: Step[], pool: ValuePool | undefined) {
    const elements = this.elements.get(axis) ?? new ValueBatches(new NameIndex());
    this.elements.set(axis, elements);
    const read = new Path(rest, steps, this.ignoreCase ? elements.names.inAnyCase() : elements.names).reader(pool);
    const vector = new Vector();
    return (batch: Batch) => {
      if (axis.column?.batch !== batch) return undefined;
      if (steps.length > 0) return read(elements.of(axis.column.elements, batch.size, batch));
      vector.reset(batch.size).values.set(axis.column.elements.subarray(0, batch.size));
      return vector;
    };
  }

  private axisFor(syntax: PathSyntax, steps: readonly Step[], from: number, parent: Axis | undefined): Axis {
    const segments = steps.map(({ segment }) => segment);
    const key = JSON.stringify([syntax.meta, ...segments.map((segment) => this.identityOf(segment))]);
    const known = this.known.get(key);
    if (known) return known;

    const last = steps[steps.length - 1];
    const { start, end } = last.segment;
    const text = syntax.text.slice(0, end);
    const takingAll: Step = { ...last, segment: { kind: "each", start, end }, each: () => true };
    const whole =
      last.segment.kind === "filter" ? this.axisFor(syntax, steps.with(-1, takingAll), from, parent) : undefined;
    const own = cutSteps(steps, from, steps.length);
    const axis = new Axis(text, parent, this.finder({ ...syntax, text, segments }, own, parent), whole);
    if (
      !parent &&
      !syntax.meta &&
      last.segment.kind === "each" &&
      !last.segment.name &&
      segments.slice(0, -1).every(isSingleSegment)
    ) {
      const array = { text: ".", meta: undefined, segments: segments.slice(0, -1) };
      axis.arrayReader = () => new Path(array, cutSteps(steps, 0, steps.length - 1), this.names).jsonReader();
    }
    if (whole && last.each?.all) [axis.arrayReader, axis.test] = [whole.arrayReader, last.each.all];
    this.known.set(key, axis);
    return axis;
  }

  private finder(syntax: PathSyntax, steps: Step[], parent: Axis | undefined): (record: JsonRecord) => Value[] {
    if (parent) {
      const walk = new Walk(steps, Purpose.Read);
      return () => walk.from(parent.current);
    }
    const path = new Path(syntax, steps, this.names);
    return (record) => {
      const elements = path.all(record);
      return elements[0] === MISSING ? [] : elements;
    };
  }

  private identityOf(segment: PathSegment): string {
    switch (segment.kind) {
      case "each":
      case "anywhere":
        return segment.kind;
      case "filter":
        return `[${segment.condition}`;
      case "index":
        return `.${segment.index}`;
      default:
        return (segment.kind === "pattern" ? "*" : ".") + (this.ignoreCase ? foldCase(segment.name) : segment.name);
    }
  }
}
