// What an edit would lose that no command was asked to drop.

import { Failure, type Message, type Reporter } from "../../base/failure";
import { Flow } from "../../base/flow";
import { counted } from "../../base/wording";
import { Input, type InputSetup } from "../../io/input/input";
import type { InputSpec, Source } from "../../io/input/sources/source";
import { Kind, kindOf } from "../../json/value";
import { NameIndex } from "../../kernel/name-index";
import { commandNamed } from "../../ops/registry";
import { type Emit, takingEach } from "../../results/result";
import { changesRecords, LOG_OPTIONS, type LogOption, type Plan } from "../plan";
import type { Stage } from "../stage";

const SILENT: Reporter = { note() {}, advise() {}, warn() {}, error() {} };

/** Judges the edit of one file, once the chain has run. */
export class Losses {
  constructor(
    private readonly plan: Plan,
    private readonly source: Source,
    private readonly setup: InputSetup,
  ) {}

  /** For a result that is `[]`. */
  async refuseLosingLoneObject(): Promise<void> {
    const { input, stages } = this.plan;
    if (input.at !== undefined || !stages.some(changesRecords)) return;
    const { isLoneObject } = await this.survey(without(input, LOG_OPTIONS), 2);
    if (!isLoneObject) return;
    throw new Failure(
      `the file's one object would be ${this.source.format === "yaml" ? "dropped" : "replaced by []"}`,
      {
        place: this.source.name,
        hint: "to change it only if a condition holds, and else keep it, use --when COND",
      },
    );
  }

  /** The records that were dropped as a side effect. */
  async count(stages: readonly Stage[]): Promise<number> {
    const { input } = this.plan;
    const byStages = stages.reduce((sum, { sideEffects }) => sum + sideEffects, 0);
    const options = logOptionsOfChanges(this.plan);
    if (options.length === 0) return byStages;
    // --last and bisection skip records unread, so only another reading can count them.
    const [all, chosen] = [await this.survey(without(input, options)), await this.survey(input)];
    return byStages + all.records - chosen.records;
  }

  private async survey(spec: InputSpec, limit = Infinity): Promise<{ records: number; isLoneObject: boolean }> {
    const setup = { ...this.setup, names: new NameIndex(), reporter: SILENT };
    const input = new Input({ ...spec, sources: [this.source], badLines: "skip" }, setup);
    let [records, isObject] = [0, false];
    const see: Emit = ({ start }) => {
      isObject = kindOf(start) === Kind.Object;
      return ++records < limit ? Flow.More : Flow.Enough;
    };
    await input.read(takingEach(see));
    return { records, isLoneObject: records === 1 && isObject && input.totals.isLoneRecord };
  }
}

/** Without a `backup`, it is for a dry run. */
export function noteOnLoss(name: string, count: number, backup?: string): Message {
  const dropping = `drops ${counted(count, "record")} of ${name} as a side effect`;
  return {
    text: `the edit ${dropping}, so the old file ${backup ? `is kept as ${backup}` : "would be kept as a copy"}`,
    hint: "to change some records and keep the others, use --when COND; if it is meant, add --no-notes",
  };
}

/** A log option acts before the first command, so it is that one's too, unless it follows a command that tests. */
function logOptionsOfChanges({ stages }: Plan): LogOption[] {
  return stages
    .filter((stage) => changesRecords(stage) || (changesRecords(stages[0]) && !commandNamed(stage.command).conditions))
    .flatMap(({ logOptions = [] }) => logOptions);
}

function without(input: InputSpec, options: readonly LogOption[]): InputSpec {
  return { ...input, ...Object.fromEntries(options.map((name) => [name, undefined])) };
}
