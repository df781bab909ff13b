import { allHints } from "../base/failure";
import { Batch } from "../json/batch";
import { NO_ROOM, withRoom } from "../json/lists";
import { JsonRecord } from "../json/record";
import { endOf, type Value } from "../json/value";
import { ValueBatches } from "../json/value-batches";
import { NameIndex, type Slots } from "../kernel/name-index";
import type { Mergeable } from "../merging/mergeable";
import { together } from "../merging/mergeable";
import { inTurn } from "./batches/evaluation";
import { BatchCursor } from "./batches/lookahead";
import { Condition } from "./conditions/condition";
import { watchForPath } from "./findings/absent-path";
import { type Finding, Occurrences } from "./findings/finding";
import { Outline } from "./findings/outline";
import { repairPath } from "./findings/repair";
import { type Watch, Watches } from "./findings/watch";
import { CompiledColumns } from "./formula/column";
import type { Formula, FormulaSettings, GroupColumns } from "./formula/contract";
import { CompiledFormula, FieldOrFormula } from "./formula/formula";
import { formulaInPlaceOfPath, hintForAbsentPath, isFormula, readFormula } from "./formula/reading";
import { NamedKey, namesItsKey } from "./keys/named-key";
import { Axes } from "./paths/axes";
import type { Axis } from "./paths/axis";
import { Path } from "./paths/path";
import type { Selector } from "./paths/selector";
import { type ChildTest, compileSteps, type ElementsTest } from "./paths/steps";
import type { Scope } from "./scope";
import { hasLiteralName, parseFieldName, parsePath } from "./syntax/path";
import { FormulaError, type PathSyntax } from "./syntax/tree";
import { AmbiguityNotice } from "./time/abbreviations";
import { requireZone, type Zone } from "./time/zone";

/** What is the same for all scopes of a run. */
export interface Settings {
  /** The value of --tz. */
  readonly zone?: string;
  /** When the run began, in milliseconds. */
  readonly now?: number;
  readonly environment?: FormulaSettings["environment"];
  readonly callbacks?: Scope["callbacks"];
}

function hasNoLiteralName({ syntax }: Path): boolean {
  return !hasLiteralName(syntax);
}

function noSecondInputs(): never {
  throw new Error("only the scope of a command can read a second input");
}

/** A scope, with the side of it that the engine uses. */
export class StageScope implements Scope {
  position = -1;
  readonly cursor = new BatchCursor();
  mayStop = false;
  windows: Scope["windows"] = {
    problem: "looks at other records, which cannot be done here",
    hint: "give it a field of its own first, as in set before -e 'prev(x)' then …",
  };
  /** It runs the user's code, or reads a record's line or index, which a worker does not know. */
  needsOrder = false;
  /** Some path of it would be helped by a record's row. */
  readsRows = false;

  hasFormulas = false;
  /** Some path of it is %path. */
  readsPaths = false;
  /** A condition in brackets reads the position of a child. */
  readsChildPositions = false;
  readonly namedKeys: NamedKey[] = [];
  readonly zone: Zone;
  readonly now: number;
  readonly digest: Scope["digest"];
  readonly callbacks: Scope["callbacks"];
  environment: FormulaSettings["environment"];
  private readonly slots: Slots | undefined;
  private readonly axes: Axes;
  private readonly ambiguity = new AmbiguityNotice();

  private readonly watches = new Watches();
  private readonly chosenWatches = new Watches();
  private readonly paths: Path[] = [];
  private readonly expected: string[][] = [];
  private readonly outline = new Outline();
  private collection: { readonly paths: Path[]; readonly areOptional: boolean } | undefined;
  private readonly allOccurrences: Occurrences[] = [];
  /** The scopes of the conditions in its paths' brackets. */
  private readonly inner: StageScope[] = [];
  private readonly parts: Mergeable[] = [this.watches, this.chosenWatches, this.ambiguity.tally];
  /** All that it has noticed. */
  readonly noticed = together(this.parts);

  constructor(
    names: NameIndex | undefined,
    readonly ignoreCase: boolean,
    settings: Settings & Partial<Pick<Scope, "digest">> = {},
    /** The scope of the path, if this one is for a condition in its brackets. */
    private readonly outer?: StageScope,
  ) {
    this.zone = outer?.zone ?? (settings.zone === undefined ? this.ambiguity.zone : requireZone(settings.zone));
    this.now = outer?.now ?? settings.now ?? Date.now();
    this.environment = outer ? outer.environment : (settings.environment ?? {});
    this.digest = settings.digest ?? noSecondInputs;
    this.callbacks = settings.callbacks ?? new Map();
    this.slots = ignoreCase ? names?.inAnyCase() : names;
    this.axes = new Axes(this.slots, ignoreCase);
  }

  get projection(): Scope["projection"] {
    const names = this.paths.map(({ topNames }) => topNames);
    if (this.needsOrder || names.includes(undefined)) return undefined;
    const paths = this.paths.flatMap(({ syntax, slots }) => (syntax.meta ? [] : { slots }));
    return {
      paths,
      names: names.flatMap((each) => each ?? []),
      expected: this.expected.filter(({ length }) => length > 0),
    };
  }

  path(text: string, remedy?: string): Path {
    const path = this.optionalPath(text);
    if (hasNoLiteralName(path)) this.expect(path, undefined, remedy);
    return path;
  }

  optionalPath(path: string | PathSyntax): Path {
    const syntax = typeof path === "string" ? parsePath(path, isFormula) : path;
    if (syntax.meta === "index" && this.outer) this.outer.readsChildPositions = true;
    else if (syntax.meta === "index" || syntax.meta === "line") this.requireOrder();
    this.readsPaths ||= syntax.meta === "path";
    this.readsRows ||= !syntax.meta && syntax.segments.length > 0;
    const steps = compileSteps(syntax.segments, this.ignoreCase, (condition) => this.childTest(condition));
    const compiled = new Path(syntax, steps, this.slots, () => this.axes.movementOf(syntax, steps));
    this.paths.push(compiled);
    return compiled;
  }

  selector(text: string, isExpected = hasNoLiteralName, alternative?: Path): Selector {
    const source = formulaInPlaceOfPath(text);
    if (source === undefined || source instanceof FormulaError) {
      const path = this.optionalPath(text);
      if (isExpected(path)) this.expect(path, alternative);
      return path;
    }
    const field = this.optionalPath(parseFieldName(text));
    const formula = new CompiledFormula(source, this);
    this.hasFormulas = true;
    for (const path of formula.expected.filter(isExpected)) this.expect(path, alternative ?? field);
    return new FieldOrFormula(field, formula);
  }

  key(text: string): Selector {
    if (!namesItsKey(text)) return this.selector(text);
    const key = new NamedKey(text, this);
    this.namedKeys.push(key);
    this.parts.push(key);
    return key;
  }

  formula(text: string, held?: readonly Axis[]): Formula {
    this.hasFormulas = true;
    return this.expecting(new CompiledFormula(readFormula(text), this, held));
  }

  columns(texts: readonly string[], keys: readonly Selector[]): GroupColumns {
    return this.expecting(
      new CompiledColumns(
        texts.map((text) => readFormula(text, true)),
        this,
        keys,
      ),
    );
  }

  withoutEnvironment<Compiled>(compile: () => Compiled): Compiled {
    const { environment } = this;
    this.environment = undefined;
    try {
      return compile();
    } finally {
      this.environment = environment;
    }
  }

  /** There is no warning if some record has `alternative`. */
  expect(path: Path, alternative?: Path, remedy?: string): void {
    // The path around a condition in brackets has a watch that covers the condition's path too.
    if (this.outer) return;
    const { collection } = this;
    this.expected.push([path, ...(alternative ? [alternative] : [])].flatMap(({ topNames = [] }) => topNames));
    collection?.paths.push(path, ...(alternative ? [alternative] : []));
    const watch = watchForPath(path, this.outline, this.ignoreCase);
    const isInRecords = (text: string) => !repairPath(parsePath(text), [this.outline.root], this.ignoreCase);
    this.watch({
      ...watch,
      isSettledBy: (record) => alternative?.isIn(record) || watch.isSettledBy?.(record) === true,
      finding() {
        const finding = watch.finding();
        if (collection?.areOptional && !finding?.literalSpelling) return undefined;
        const hint = finding && !finding.literalSpelling ? hintForAbsentPath(path.text, isInRecords) : undefined;
        return finding && { ...finding, hint: allHints(hint ?? finding.hint, remedy) };
      },
    });
  }

  collectingExpected<Compiled>(compile: () => Compiled, areOptional: boolean): [Compiled, Path[]] {
    const paths: Path[] = [];
    this.collection = { paths, areOptional };
    try {
      return [compile(), paths];
    } finally {
      this.collection = undefined;
    }
  }

  watch(watch: Watch): void {
    this.watches.add(watch);
  }

  watchChosen(watch: Watch): void {
    this.chosenWatches.add(watch);
  }

  occurrences(describe: (count: number, example: string) => Finding): Occurrences {
    const occurrences = new Occurrences(describe);
    this.allOccurrences.push(occurrences);
    this.parts.push(occurrences.tally);
    return occurrences;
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

  /** Takes the place of `observe` for a whole batch. A scope that needs order sees its records one at a time. */
  observeAll(batch: Batch): void {
    this.enterAll(batch);
    this.watches.showAll(batch);
  }

  observeChosen(batch: Batch): void {
    this.chosenWatches.showAll(batch);
  }

  /** Takes the place of `observe` for a record that a worker has observed already. */
  enter(record: JsonRecord): void {
    this.position++;
    this.cursor.record = record;
  }

  enterAll(batch: Batch): void {
    this.position += batch.size;
    // Only conditions in brackets need it, and a batch may have to write its records first.
    if (this.inner.length > 0) this.cursor.record = batch.record(0);
  }

  /** That something never turned up can only be said if `sawEverything`. */
  findings(sawEverything: boolean): Finding[] {
    const all = [
      ...(sawEverything ? this.watches.findings() : []),
      ...this.chosenWatches.findings(),
      ...this.allOccurrences.flatMap((occurrences) => occurrences.finding ?? []),
      ...(this.ambiguity.finding ? [this.ambiguity.finding] : []),
      ...this.inner.flatMap((scope) => scope.findings(sawEverything)),
    ];
    return [...new Map(all.map((finding) => [finding.text, finding])).values()];
  }

  private expecting<Compiled extends { expected: readonly Path[] }>(compiled: Compiled): Compiled {
    for (const path of compiled.expected.filter(hasNoLiteralName)) this.expect(path);
    return compiled;
  }

  private childTest(text: string): ChildTest {
    const names = new NameIndex();
    const scope = new StageScope(names, this.ignoreCase, {}, this);
    this.inner.push(scope);
    this.parts.push(scope.noticed);
    const condition = new Condition({ kind: "where", text }, scope, { quantifier: "some" });
    const child = new JsonRecord();
    const testOne = (value: Value, name: Value, index: number) => {
      const { origin, line, start, end } = this.cursor.record;
      child.start = value;
      // diff also reads the old version of the current record, which lies elsewhere.
      child.end = value >= start && value < end ? end : endOf(value);
      child.key = name;
      child.index = index;
      child.origin = origin;
      child.line = line;
      scope.observe(child);
      return condition.holds(child);
    };
    const needsTurns = scope.needsOrder || this.readsChildPositions;
    return needsTurns ? testOne : Object.assign(testOne, { all: scope.elementsTest(condition, names) });
  }

  /** Takes the elements for the records of a batch. */
  private elementsTest({ test }: Condition, names: NameIndex): ElementsTest {
    const batches = new ValueBatches(names);
    let results = NO_ROOM;
    return (elements, size, recordAt) => {
      const indexed = batches.of(elements, size, {});
      const batch = new Batch(size, indexed.rows, (position) => {
        const { origin, line } = recordAt(position);
        return Object.assign(indexed.record(position), { origin, line });
      });
      results = withRoom(results, size);
      this.observeAll(batch);
      inTurn(batch, test, (truths, part, offset) => void results.set(truths.test().subarray(0, part.size), offset));
      return results;
    };
  }
}
