import { allHints, Failure, type Message, UsageError, withPlace } from "../base/failure";
import { Flow } from "../base/flow";
import { readingOf } from "../io/formats";
import { Input, type InputSetup } from "../io/input/input";
import { statsOf } from "../io/input/sources/local";
import { labelOf, STDIN } from "../io/input/sources/names";
import { type InputSpec, readsStdin, type Source, secondInput } from "../io/input/sources/source";
import { NameIndex } from "../kernel/name-index";
import type { Finding } from "../query/findings/finding";
import type { Scope } from "../query/scope";
import type { Digest, SecondInput } from "../query/second-input";
import { type Settings, StageScope } from "../query/stage-scope";
import { type Emit, EVERYTHING, takingEach } from "../results/result";
import type { Plan } from "./plan";

/** What the main thread has built from the second inputs, by purpose. It is plain data, mostly in shared memory. */
export type SharedDigests = ReadonlyMap<string, { readonly isUntyped: boolean; readonly contents: unknown }>;

interface Use {
  readonly digest: Digest;
  readonly scope: StageScope;
  readonly isUntyped: boolean;
}

/** One second input, with all that is to be built from it. */
interface Reading {
  readonly input: SecondInput;
  readonly spec: InputSpec;
  readonly names: NameIndex;
  readonly uses: Use[];
}

/** The second inputs of a run. The main thread reads each once, since it may be a pipe. A worker reads none. */
export class SecondInputs {
  private readonly readings = new Map<string, Reading>();
  private readonly uses = new Map<string, Use>();

  constructor(
    private readonly plan: Pick<Plan, "input" | "edit">,
    private readonly settings: Settings,
    /** Given in a worker. */
    private readonly shared?: SharedDigests,
  ) {}

  /** A scope whose commands and conditions can ask for second inputs. */
  createScope(names: NameIndex | undefined, ignoreCase: boolean): StageScope {
    const digest: Scope["digest"] = (input, purpose, create) => this.digest(input, purpose, ignoreCase, create);
    return new StageScope(names, ignoreCase, { ...this.settings, digest });
  }

  private digest<Built extends Digest>(
    input: SecondInput,
    purpose: string,
    ignoreCase: boolean,
    create: (scope: Scope, isUntyped: boolean) => Built,
  ): Built {
    const source = JSON.stringify([input.name, input.at, input.isCounterpart]);
    const id = JSON.stringify([source, purpose, ignoreCase]);
    const known = this.uses.get(id);
    // The same purpose always makes the same kind of digest.
    if (known?.digest.shared) return known.digest as Built;

    const reading = this.shared ? undefined : this.readingOf(source, input);
    const shared = this.shared?.get(id);
    const isUntyped = reading ? [this.plan.input, reading.spec].some(hasUntypedSource) : shared?.isUntyped === true;
    const scope = this.createScope(reading?.names, ignoreCase);
    const digest = create(scope, isUntyped);
    if (shared) digest.shared?.useShared(shared.contents);
    const use = { digest, scope, isUntyped };
    this.uses.set(id, use);
    reading?.uses.push(use);
    return digest;
  }

  async read(setup: InputSetup): Promise<void> {
    for (const reading of this.readings.values()) {
      try {
        await readInto(reading, setup, this.plan.edit !== undefined);
      } catch (error) {
        throw withPlace(error, reading.input.place);
      }
    }
  }

  get sources(): Source[] {
    return [...this.readings.values()].flatMap(({ spec }) => spec.sources);
  }

  share(): SharedDigests {
    const shareable = [...this.uses].filter(([, { digest }]) => digest.shared);
    return new Map(
      shareable.map(([id, { digest, isUntyped }]) => [id, { isUntyped, contents: digest.shared?.share() }]),
    );
  }

  private readingOf(source: string, input: SecondInput): Reading {
    const known = this.readings.get(source);
    if (known) return known;
    if (input.name === "") throw new UsageError("the name of a file is empty; is a shell variable unset?");
    const spec = input.isCounterpart
      ? counterpartOf(this.plan.input, input.name)
      : secondInput(this.plan.input, input.name, input.at);
    if (
      readsStdin(spec) &&
      [this.plan.input, ...[...this.readings.values()].map((other) => other.spec)].some(readsStdin)
    ) {
      throw new UsageError("stdin cannot be two inputs at once", "name a file for one of them");
    }
    const reading = { input, spec, names: new NameIndex(), uses: [] };
    this.readings.set(source, reading);
    return reading;
  }
}

/** An input whose records are found and chosen as the main input's are. */
function counterpartOf(main: InputSpec, name: string): InputSpec {
  const { at, ignoreCase, encoding, isWhole, allowsMissing, since, until, time, level, levelFrom } = main;
  const choice = { ignoreCase, encoding, isWhole, allowsMissing, since, until, time, level, levelFrom };
  return { ...secondInput(main, name, at), ...choice, cells: main.cells };
}

function hasUntypedSource({ sources }: InputSpec): boolean {
  return sources.some(({ format }) => readingOf(format).isUntyped);
}

async function readInto(
  { input: { name }, spec, names, uses }: Reading,
  setup: InputSetup,
  isEditing: boolean,
): Promise<void> {
  const input = new Input(spec, { ...setup, names });
  const add: Emit = (record) => {
    for (const { scope, digest } of uses) {
      scope.observe(record);
      digest.add(record);
    }
    return Flow.More;
  };
  await input.read(takingEach(add, { ...EVERYTHING, readsPaths: uses.some(({ scope }) => scope.readsPaths) }));
  input.conclude(true);

  const label = labelOf(name);
  const { records, isLoneRecord, hasJson } = input.totals;
  const named = ({ text, hint }: Finding): Message => ({ text: `in ${label}, ${text}`, hint });
  const tell = (finding: Finding) => setup.reporter[finding.isNote ? "advise" : "warn"](named(finding));
  input.findings(true).forEach(tell);
  for (const { scope, digest } of uses) {
    const findings = scope.findings(true);
    const fatal = digest.isEmpty ? findings.find(({ isNote }) => !isNote) : undefined;
    if (fatal) throw Failure.from(named(fatal));
    findings.forEach(tell);
    digest.finish?.({ label, records, isLoneRecord, givesElements: input.facts.givesElements });
  }
  if (hasJson || spec.allowsEmpty) return;
  const [text, hint] = [`${label} is empty`, "if that is as it should be, add --allow-empty"];
  // An edit reads it anew for each file, and a pipe that has run dry must not cost the later files their records.
  const isPipe = name === STDIN || statsOf(name)?.isFIFO();
  const caution = isPipe ? "a pipe serves only the first file that is edited" : undefined;
  if (isEditing) setup.reporter.warn({ text, hint: allHints(caution, hint) });
  else setup.reporter.advise({ text, hint });
}
