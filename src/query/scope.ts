import type { Message } from "../base/failure";
import type { NameIndex } from "../scan/name-index";
import { JsonRecord } from "../scan/record";
import { whereCondition } from "./conditions/where";
import { type Finding, Tally, type Watch, watchPath } from "./findings";
import { Path } from "./paths/path";
import { Outline } from "./paths/shape";
import { type ChildTest, compileSteps } from "./paths/steps";
import { type PathSyntax, parsePath } from "./paths/syntax";

const RECORDS_IN_OUTLINE = 1000;

/** Compiles the paths of one command, and collects what they notice about its records. */
export class Scope {
  /** The position of the current record among the command's records. */
  position = -1;
  private current = new JsonRecord();
  private watches: Watch[] = [];
  private readonly outline = new Outline();
  private readonly tallies: Tally[] = [];
  /** The scopes of the conditions in its paths' brackets. */
  private readonly inner: Scope[] = [];

  constructor(
    private readonly names: NameIndex | undefined,
    readonly ignoreCase: boolean,
    /** The scope of the path, if this one is for a condition in its brackets. */
    private readonly outer?: Scope,
  ) {}

  /** A path that some record should have, unless it has a literal name. */
  path(text: string): Path {
    const path = this.optionalPath(text);
    if (!path.syntax.segments.some(({ kind }) => kind === "literal")) this.expect(path);
    return path;
  }

  /** A path that may well be in no record. */
  optionalPath(path: string | PathSyntax): Path {
    const syntax = typeof path === "string" ? parsePath(path) : path;
    const steps = compileSteps(syntax.segments, this.ignoreCase, (condition) => this.childTest(condition));
    // The kernel compares names byte for byte.
    return new Path(syntax, steps, this.ignoreCase ? undefined : this.names);
  }

  expect(path: Path): void {
    // The path around a condition in brackets has a watch that covers the condition's path too.
    if (!this.outer) this.watch(watchPath(path, this.ignoreCase));
  }

  watch(watch: Watch): void {
    this.watches.push(watch);
  }

  tally(describe: (count: number, example: string) => Message): Tally {
    const tally = new Tally(describe);
    this.tallies.push(tally);
    return tally;
  }

  /** Must see each record before the command does. */
  observe(record: JsonRecord): void {
    this.position++;
    this.current = record;
    if (this.watches.length > 0) this.showToWatches(record);
  }

  private showToWatches(record: JsonRecord): void {
    const { watches } = this;
    for (let index = watches.length - 1; index >= 0; index--) {
      if (watches[index].isSettledBy(record)) watches.splice(index, 1);
    }
    if (this.position < RECORDS_IN_OUTLINE && watches.some((watch) => watch.needsOutline))
      this.outline.add(record.start);
  }

  /** That something never turned up can only be said if `sawEverything`. */
  findings(sawEverything: boolean): Finding[] {
    const watches = sawEverything && this.position >= 0 ? this.watches : [];
    const all = [
      ...watches.map((watch) => watch.finding(this.outline)),
      ...this.tallies.map((tally) => tally.finding),
      ...this.inner.flatMap((scope) => scope.findings(sawEverything)),
    ];
    return [...new Map(all.flatMap((finding) => (finding ? [[finding.text, finding]] : []))).values()];
  }

  private childTest(text: string): ChildTest {
    const scope = new Scope(undefined, this.ignoreCase, this);
    this.inner.push(scope);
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
