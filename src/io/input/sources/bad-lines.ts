import { allHints, Failure, type Message, type Reporter } from "../../../base/failure";
import { counted } from "../../../base/wording";
import { Tally } from "../../../merging/tally";

const SHOWN_IN_FULL = 3;
const LENIENT_HINT = "--lenient skips bad lines, and exits as if they were not there";

export type BadLinePolicy = "skip" | "report" | "stop";

/** Counts the bad lines of a run, and tells of them as its policy asks. */
export class BadLines {
  readonly tally = new Tally(SHOWN_IN_FULL);
  private readonly first: Message[] = [];

  constructor(
    private readonly policy: BadLinePolicy,
    private readonly reporter: Reporter,
  ) {}

  get count(): number {
    return this.tally.count;
  }

  add(describe: () => Message): void {
    if (!this.tally.add()) return;
    const message = describe();
    this.first.push(message);
    if (this.policy === "report") this.reporter.error(message);
    if (this.policy !== "stop") return;
    const hints = allHints(message.hint);
    if (!hints.some((hint) => hint.includes("--lenient"))) hints.push(LENIENT_HINT);
    throw Failure.from({ ...message, hint: hints });
  }

  /** For input that had bad lines and no record. */
  reportNothingRead(): void {
    if (this.policy === "skip") this.reporter.error(this.first[0]);
    if (this.count > 1) this.reporter.error({ text: `found ${counted(this.count, "bad line")} and no record` });
  }

  summarise(): void {
    if (this.count === 0) return;
    const places =
      this.first.map(({ place }) => place).join(", ") + (this.count > this.first.length ? " and later" : "");
    const text = `skipped ${counted(this.count, "bad line")}, at ${places}`;
    if (this.policy === "skip") this.reporter.note({ text });
    else this.reporter.error({ text, hint: LENIENT_HINT });
  }
}
