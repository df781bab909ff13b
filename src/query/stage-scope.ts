import { JsonRecord } from "../json/record";
import type { NameIndex } from "../kernel/name-index";
import type { Mergeable } from "../merging/mergeable";
import { together } from "../merging/together";
import { whereCondition } from "./conditions/where";
import { watchForPath } from "./findings/absent-path";
import { type Finding, Misfits } from "./findings/finding";
import { Outline } from "./findings/outline";
import { type Watch, Watches } from "./findings/watch";
import { Path } from "./paths/path";
import { type ChildTest, compileSteps } from "./paths/steps";
import type { Scope } from "./scope";
import { type PathSyntax, parsePath } from "./syntax/path";

/** A scope, with the side of it that the engine uses. */
export class StageScope implements Scope {
  position = -1;
  /** It runs the user's code, or reads a record's line or index, which a lane does not know. */
  needsOrder = false;
  /** A condition in brackets reads the position of a child. */
  readsChildPositions = false;
  private current = new JsonRecord();
  private readonly watches = new Watches();
  private readonly chosenWatches = new Watches();
  private readonly outline = new Outline();
  private readonly allMisfits: Misfits[] = [];
  /** The scopes of the conditions in its paths' brackets. */
  private readonly inner: StageScope[] = [];
  private readonly parts: Mergeable[] = [this.watches, this.chosenWatches];
  /** All that it has noticed. */
  readonly noticed = together(this.parts);

  constructor(
    private readonly names: NameIndex | undefined,
    readonly ignoreCase: boolean,
    /** The scope of the path, if this one is for a condition in its brackets. */
    private readonly outer?: StageScope,
  ) {}

  path(text: string): Path {
    const path = this.optionalPath(text);
    if (!path.syntax.segments.some(({ kind }) => kind === "literal")) this.expect(path);
    return path;
  }

  optionalPath(path: string | PathSyntax): Path {
    const syntax = typeof path === "string" ? parsePath(path) : path;
    if (syntax.meta === "index" && this.outer) this.outer.readsChildPositions = true;
    else if (syntax.meta === "index" || syntax.meta === "line") this.requireOrder();
    const steps = compileSteps(syntax.segments, this.ignoreCase, (condition) => this.childTest(condition));
    // The kernel compares names byte for byte.
    return new Path(syntax, steps, this.ignoreCase ? undefined : this.names);
  }

  expect(path: Path): void {
    // The path around a condition in brackets has a watch that covers the condition's path too.
    if (!this.outer) this.watch(watchForPath(path, this.outline, this.ignoreCase));
  }

  watch(watch: Watch): void {
    this.watches.add(watch);
  }

  watchChosen(watch: Watch): void {
    this.chosenWatches.add(watch);
  }

  misfits(describe: (count: number, example: string) => Finding): Misfits {
    const misfits = new Misfits(describe);
    this.allMisfits.push(misfits);
    this.parts.push(misfits.tally);
    return misfits;
  }

  requireOrder(): void {
    this.needsOrder = true;
    this.outer?.requireOrder();
  }

  /** Must see each record before the command does. */
  observe(record: JsonRecord): void {
    this.enter(record);
    this.watches.show(record);
  }

  observeChosen(record: JsonRecord): void {
    this.chosenWatches.show(record);
  }

  /** Takes the place of `observe` for a record that a lane has observed already. */
  enter(record: JsonRecord): void {
    this.position++;
    this.current = record;
  }

  /** That something never turned up can only be said if `sawEverything`. */
  findings(sawEverything: boolean): Finding[] {
    const all = [
      ...(sawEverything ? this.watches.findings() : []),
      ...this.chosenWatches.findings(),
      ...this.allMisfits.flatMap((misfits) => misfits.finding ?? []),
      ...this.inner.flatMap((scope) => scope.findings(sawEverything)),
    ];
    return [...new Map(all.map((finding) => [finding.text, finding])).values()];
  }

  private childTest(text: string): ChildTest {
    const scope = new StageScope(undefined, this.ignoreCase, this);
    this.inner.push(scope);
    this.parts.push(scope.noticed);
    const condition = whereCondition(text, scope, "some");
    const child = new JsonRecord();
    return (value, name, index) => {
      const { origin, line } = this.current;
      child.start = value;
      child.key = name;
      child.index = index;
      child.origin = origin;
      child.line = line;
      scope.observe(child);
      return condition.holds(child);
    };
  }
}
