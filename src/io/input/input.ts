import { BrokenInput, UnreadableInput } from "../../base/failure";
import { Flow } from "../../base/flow";
import { type Batch, SingleBatch } from "../../json/batch";
import type { JsonRecord } from "../../json/record";
import type { NameIndex } from "../../kernel/name-index";
import { Count, type Mergeable, together } from "../../merging/mergeable";
import { FirstTime } from "../../merging/tally";
import { Filter, testingEach } from "../../query/batches/evaluation";
import type { Evaluate } from "../../query/batches/vector";
import { allOf, unplaced } from "../../query/conditions/lowering";
import type { Finding } from "../../query/findings/finding";
import { notingNested, WrapperSketch } from "../../query/findings/wrappers";
import { Compiler } from "../../query/formula/compiling/compiler";
import { TimeReader } from "../../query/logs/fields";
import { lowerLogOptions, timeRangeOf } from "../../query/logs/filter";
import { Timeline } from "../../query/logs/timeline";
import { CollectionFinder, pathOfChild } from "../../query/paths/route";
import type { Projection } from "../../query/scope";
import { type Settings, StageScope } from "../../query/stage-scope";
import type { TimeRange } from "../../query/syntax/tree";
import type { Demand } from "../../results/result";
import { type Emit, flushingAfter, type InputFacts, type Receiver, type SortedSearch } from "../../results/result";
import type { FramingListener } from "../../scan/contract";
import { canFollow, type FollowSetup, follow } from "./following";
import { TemporaryFailure } from "./http/failures";
import { Interleaving } from "./interleave";
import { Reader, type ReadingServices } from "./reader";
import { type Narrowing, narrowToSearch, narrowToTimes } from "./seeking/bisect";
import { BadLines } from "./sources/bad-lines";
import { SourceFaults } from "./sources/faults";
import { isFileSet } from "./sources/file-sets";
import { labelOf } from "./sources/names";
import type { InputSpec, Source } from "./sources/source";
import { type Division, UNDIVIDED } from "./streams/feed";
import { InputTotals } from "./totals";

export interface InputSetup extends ReadingServices {
  readonly names: NameIndex;
  /** The moment from which --since 15m counts back. */
  readonly now: number;
}

/** Is shown every record and where it lies, also after the commands have had enough. */
export interface InputWitness {
  series: NonNullable<FramingListener["series"]>;
  /** Hands the records to the commands with `pass`. */
  read(batch: Batch, pass: (batch: Batch) => void): void;
  /** A condition in --at has left the record out of the collection. It may be said twice. */
  passOver(record: JsonRecord): void;
}

/** All that happens before the first command: the sources in order, --at, and the choice of log records. */
export class Input {
  readonly totals = new InputTotals();
  /** All that it counts and notices. */
  readonly state: Mergeable;
  /** How long a server asked to be left alone, in milliseconds. */
  retryAfter = 0;
  /** To be set before reading. It is shown only the records that this thread reads. */
  witness: InputWitness | undefined;
  private readonly scope: StageScope;
  private readonly atScope: StageScope;
  private readonly finder: CollectionFinder | undefined;
  private readonly sketch: WrapperSketch | undefined;
  private readonly noteNested: ((batch: Batch) => void) | undefined;
  private readonly times: TimeRange | undefined;
  /** The test of the log options. */
  private readonly isWanted: Evaluate | undefined;
  private readonly timeline: Timeline | undefined;
  private readonly badLines: BadLines;
  private readonly strayBytes = new FirstTime();
  /** Counts the sources that begin with an array that gives its elements. */
  private readonly arrays = new Count();
  private readonly faults = new SourceFaults();
  private unreadable = 0;

  constructor(
    private readonly spec: InputSpec,
    private readonly setup: InputSetup,
  ) {
    this.scope = new StageScope(setup.names, false, this.settings);
    this.atScope = new StageScope(undefined, spec.ignoreCase, this.settings);
    if (spec.at !== undefined) {
      const path = this.atScope.optionalPath(spec.at);
      this.finder = new CollectionFinder(path, spec.ignoreCase);
      if (path.steps.some(({ segment }) => segment.kind === "anywhere"))
        this.noteNested = notingNested(path, this.atScope);
      if (spec.allowsMissing) this.sketch = new WrapperSketch(this.finder.route, path, spec.ignoreCase);
    }
    this.times = timeRangeOf(spec, setup.now, this.scope.zone);
    const tests = lowerLogOptions(spec, this.times, spec.keepsText === true).map(unplaced);
    this.isWanted = tests.length > 0 ? new Compiler("", this.scope).compileRoot(allOf(tests)) : undefined;
    this.timeline = spec.interleaves && spec.sources.length > 1 ? new Timeline(spec.time, this.scope) : undefined;
    // It depends on the time of the record before, which a worker does not know.
    if (this.timeline) this.scope.requireOrder();
    this.badLines = new BadLines(spec.badLines, setup.reporter);
    // Until --at has found something, the main thread collects the names for its message.
    const search = {
      save: () => undefined,
      accepts: () => !this.finder || this.totals.counts.collections > 0,
      merge() {},
    };
    const noticed = [this.scope.noticed, this.atScope.noticed, this.badLines.tally, this.strayBytes, search];
    this.state = together([this.totals, this.arrays, this.faults.empty, ...noticed]);
  }

  /** What every scope of the run starts with. */
  get settings(): Settings {
    return { zone: this.spec.zone, now: this.setup.now, environment: this.setup.environment };
  }

  /** Its choice of records depends on their positions. */
  get needsOrder(): boolean {
    const choosesByPosition = this.finder?.accepts !== undefined && this.atScope.readsChildPositions;
    return choosesByPosition || this.scope.needsOrder || this.atScope.needsOrder;
  }

  get facts(): InputFacts {
    const { spec, totals } = this;
    return {
      hasJson: totals.hasJson,
      allowsEmpty: spec.allowsEmpty || (spec.allowsMissing === true && totals.hasJson),
      givesElements: this.arrays.value > 0 && spec.at === undefined,
      isLoneRecord: totals.isLoneRecord,
      isWhole: spec.isWhole ?? false,
      invalidSources: spec.isWhole ? this.faults.invalid : undefined,
    };
  }

  /** Returns whether it read to the end. */
  async read(receiver: Receiver, division = UNDIVIDED, search?: SortedSearch): Promise<boolean> {
    const { spec, setup, timeline } = this;
    if (timeline) return (await this.interleave(timeline, receiver)) === Flow.More;
    const reader = this.createReader(receiver, division, search);
    const flow = await this.readSources(spec.sources, spec.follow ? UNDIVIDED : division, { ...setup, reader });
    return flow === Flow.More;
  }

  createReader(receiver: Receiver, division = UNDIVIDED, search?: SortedSearch): Reader {
    const taker = { number: this.number, records: this.admitting(receiver) };
    const projection = this.finder || this.isWanted || this.spec.isWhole ? undefined : receiver.demand.projection;
    return this.readerFor(taker, division, this.setup, receiver.demand, search, projection);
  }

  private readerFor(
    taker: Pick<FramingListener, "number" | "records">,
    division: Division,
    services: ReadingServices,
    { readsPaths, namesRecords }: Demand,
    search?: SortedSearch,
    projection?: Projection,
  ): Reader {
    const { spec, setup, totals, badLines, arrays } = this;
    const listener: FramingListener = {
      firstValue(givesElements) {
        if (givesElements) arrays.value++;
        if (!totals.hasValues) totals.startsWithArray = givesElements;
      },
      series: this.witness?.series.bind(this.witness),
      ...taker,
      badLine: (describe) => badLines.add(describe),
      strayByte: (message) => {
        if (this.strayBytes.add()) setup.reporter.warn(message);
      },
    };
    const tracksPaths = readsPaths || (namesRecords && this.finder?.findsSeveral);
    const framing = {
      names: setup.names,
      route: (this.sketch ?? this.finder)?.route,
      pathOfChild: tracksPaths ? pathOfChild : undefined,
    };
    const narrowing = this.narrowing(search);
    // Sources that are read side by side cannot be told apart by the count of records.
    const onNoRecord = spec.isChecked && !this.timeline ? (source: Source) => this.faults.addEmpty(source) : undefined;
    return new Reader({ ...services, spec, framing, totals, listener, division, narrowing, projection, onNoRecord });
  }

  private async readSources(
    sources: readonly Source[],
    division: Division,
    setup: Omit<FollowSetup, "last">,
  ): Promise<Flow> {
    const { spec } = this;
    const { reader, heartbeat, reporter } = setup;
    const followed: Source[] = [];
    const read = async (source: Source) => {
      if (heartbeat.isDue) await heartbeat.tick();
      try {
        if (!spec.follow || !(await canFollow(source, reader, heartbeat.signal))) return await reader.read(source);
        followed.push(source);
      } catch (error) {
        if (error instanceof TemporaryFailure) this.retryAfter = error.notBefore;
        // A folder or glob that gave no file is a mistake in what was asked for, and no invalid file.
        if (error instanceof BrokenInput && spec.isWhole && spec.isChecked && !isFileSet(source.name)) {
          this.faults.addInvalid(source, error.detail);
          return Flow.More;
        }
        if (!(error instanceof UnreadableInput)) throw error;
        if (spec.needsEverySource)
          throw Object.assign(error, { detail: { ...error.detail, file: labelOf(source.name) } });
        reporter.error(error.detail);
        this.unreadable++;
      }
      return Flow.More;
    };
    const flow = await division.readSources(sources, read);
    return flow === Flow.More && followed.length > 0 ? follow(followed, { ...setup, last: spec.last }) : flow;
  }

  private interleave(timeline: Timeline, receiver: Receiver): Promise<Flow> {
    const { spec, setup } = this;
    const [admit, single] = [this.admitting(receiver), new SingleBatch()];
    const push: Emit = (record) => {
      record.index = this.number(1);
      return admit(single.of(record));
    };
    const interleaving = new Interleaving(timeline, setup.names, setup.heartbeat, push);
    const { heartbeat } = interleaving;
    const services = { ...setup, heartbeat, networkSignal: AbortSignal.any([setup.networkSignal, heartbeat.signal]) };
    return interleaving.run(spec.sources, (strand) => {
      const reader = this.readerFor(
        { number: () => 0, records: (batch) => batch.each(strand.hold) },
        strand,
        services,
        receiver.demand,
      );
      return this.readSources([strand.source], strand, { ...services, reader, afterPoll: strand.handOver });
    });
  }

  /** Returns whether there is a result to write. If there is none, the reason has been reported. */
  conclude(hasReadEverything: boolean): boolean {
    const { collections } = this.totals.counts;
    if (this.badLines.count > 0 && this.totals.records === 0 && collections === 0) {
      this.badLines.reportNothingRead();
      return false;
    }
    if (this.finder && !this.sketch && hasReadEverything && this.lacksCollections) throw this.finder.notFound();
    return this.unreadable < this.spec.sources.length;
  }

  findings(hasReadEverything: boolean): Finding[] {
    const sketch = hasReadEverything && this.lacksCollections ? this.sketch : undefined;
    return [
      ...(this.spec.sources.length > 1 ? this.faults.findings() : []),
      ...(sketch?.findings(this.totals.counts.wrappers === 1) ?? []),
      ...[this.atScope, this.scope].flatMap((scope) => scope.findings(hasReadEverything)),
    ];
  }

  private get lacksCollections(): boolean {
    const { wrappers, collections } = this.totals.counts;
    return wrappers > 0 && collections === 0;
  }

  summarise(): void {
    this.badLines.summarise();
  }

  private readonly number = (count: number): number => {
    this.totals.records += count;
    return this.totals.records - count;
  };

  /** Passes on the records that are chosen. */
  private admitting(receiver: Receiver): (batch: Batch) => Flow {
    const [{ witness }, single] = [this, new SingleBatch()];
    const choose = this.choosingByAt(
      this.choosingByLogOptions((batch) => receiver.pushBatch(batch), receiver),
      receiver,
    );
    const admit = (batch: Batch) => {
      this.noteNested?.(batch);
      return flushingAfter(receiver, () => choose(batch));
    };
    if (!witness) return admit;
    // One at a time, the records after a stop are still tested.
    const admitEach = (batch: Batch) => {
      for (let position = 0; position < batch.size; position++) admit(single.of(batch.record(position)));
    };
    return (batch) => {
      witness.read(batch, receiver.mayStop ? admitEach : admit);
      return Flow.More;
    };
  }

  private choosingByAt(pass: (batch: Batch) => Flow, { mayStop }: Receiver): (batch: Batch) => Flow {
    const { atScope, finder, witness } = this;
    if (!finder?.accepts) return pass;
    const { accepts } = finder;
    const test = testingEach((record) => {
      atScope.observe(record);
      const isAccepted = accepts(record);
      if (!isAccepted) witness?.passOver(record);
      return isAccepted;
    });
    const filter = new Filter(test, pass);
    return (batch) => filter.push(batch, mayStop);
  }

  private choosingByLogOptions(pass: (batch: Batch) => Flow, { mayStop }: Receiver): (batch: Batch) => Flow {
    const { scope, isWanted } = this;
    if (!isWanted) return pass;
    const filter = new Filter(isWanted, pass);
    return (batch) => {
      scope.observeAll(batch);
      return filter.push(batch, mayStop);
    };
  }

  private narrowing(search: SortedSearch | undefined): Narrowing | undefined {
    const { spec, times } = this;
    if (this.finder) return undefined;
    if (times && spec.assumeSorted) return narrowToTimes(times, new TimeReader(times.path, this.scope));
    const seesEveryLine = !this.isWanted && !spec.lenient && spec.last === undefined && spec.sources.length === 1;
    return search && seesEveryLine ? narrowToSearch(search) : undefined;
  }
}
