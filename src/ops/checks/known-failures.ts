import { loadCrypto } from "../../base/libraries";
import type { JsonRecord, Origin } from "../../json/record";
import { Builder } from "../../kernel/builder";
import type { Mergeable } from "../../merging/mergeable";
import type { Explanation } from "../../query/conditions/explanation";
import { appendIdentity } from "../../query/keys/identity";
import type { Labeller } from "../naming";
import { failureKey, nameInBaseline } from "./baseline-file";
import type { Examiner } from "./examiner";
import type { Baseline } from "./spec";

const DIGEST_DIGITS = 16;

/** Tells the failures that a baseline knows from new ones. Each entry excuses as many as its count. */
export class KnownFailures implements Mergeable<Map<string, number>> {
  /** How many failures each key has excused. */
  used = new Map<string, number>();
  private readonly content = new Builder();
  private lastInput = { name: "", file: "" };

  constructor(
    private readonly baseline: Baseline,
    private readonly check: string | undefined,
    private readonly labelOf: Labeller,
  ) {}

  /** Undefined if the baseline knows the record's failure. Otherwise it can tell what is new. */
  findNew(rule: string, record: JsonRecord, examiner: Examiner): (() => Explanation) | undefined {
    const { version, isUpdated } = this.baseline;
    const file = record.isComputed ? undefined : this.fileOf(record.origin);
    const label = this.labelOf(record);
    const content = label === undefined ? this.digestOf(record) : undefined;
    const kind = { check: this.check, rule, file, label, content };
    const explain = () => examiner.explain(record);
    if (!examiner.violations || version === 1) return this.use(failureKey(kind)) ? undefined : explain;
    // An entry that was kept from version 1 has no keyword, and knows the whole record.
    if (!isUpdated && this.use(failureKey(kind))) return undefined;
    const all = examiner.violations(record);
    const fresh = all.filter(({ path, keyword }) => !this.use(failureKey({ ...kind, path, keyword })));
    return fresh.length === all.length ? explain : fresh.at(0)?.explain;
  }

  excusesFile(rule: string, origin: Pick<Origin, "name" | "label">): boolean {
    return this.use(failureKey({ check: this.check, rule, file: this.fileOf(origin) }));
  }

  save(): Map<string, number> {
    const { used } = this;
    this.used = new Map();
    return used;
  }

  /** A lane does not know what earlier segments have used up. */
  accepts(used: Map<string, number>): boolean {
    for (const [key, count] of used) if (count > this.leftFor(key)) return false;
    return true;
  }

  merge(used: Map<string, number>): void {
    for (const [key, count] of used) this.add(key, count);
  }

  private use(key: string): boolean {
    const isKnown = this.leftFor(key) > 0;
    if (isKnown) this.add(key, 1);
    return isKnown;
  }

  private add(key: string, count: number): void {
    this.used.set(key, (this.used.get(key) ?? 0) + count);
  }

  private leftFor(key: string): number {
    const { counts, isUpdated } = this.baseline;
    return isUpdated ? Infinity : (counts.get(key) ?? 0) - (this.used.get(key) ?? 0);
  }

  private fileOf(origin: Pick<Origin, "name" | "label">): string {
    if (origin.name !== this.lastInput.name)
      this.lastInput = { name: origin.name, file: nameInBaseline(origin, this.baseline.file) };
    return this.lastInput.file;
  }

  /** White space, the order of names and the spelling of numbers do not change it. */
  private digestOf({ start }: JsonRecord): string {
    const identity = appendIdentity(this.content.clear(), start).view();
    return loadCrypto().createHash("sha256").update(identity).digest("hex").slice(0, DIGEST_DIGITS);
  }
}
