import { Flow } from "../../base/flow";
import { RecordPacker } from "../../json/packing";
import type { JsonRecord } from "../../json/record";
import { haveSameBytes } from "../../json/value";
import { Builder } from "../../kernel/builder";
import type { Path } from "../../query/paths/path";
import type { Emit } from "../../results/result";
import { occurrencesOf } from "../changing/splicer";
import { Changes, type Version } from "./changes";
import type { OldRecords } from "./old-records";
import type { PairingKey } from "./pairing-key";

/** Pairs each record of the input with an old one, and gives what changed. */
export class Comparison {
  private readonly changes: Changes;
  private position = 0;
  private showsKeys = true;
  /** If OLD is one lone record, the input's first waits until it is known whether that is one too. */
  private waiting: { packer: RecordPacker; packed: Builder; number: number } | undefined;

  constructor(
    private readonly old: OldRecords,
    private readonly pairing: PairingKey | undefined,
    private readonly ignored: readonly Path[],
    emit: Emit,
  ) {
    this.changes = new Changes(emit);
  }

  add(record: JsonRecord, key: Builder): Flow {
    const position = this.position++;
    const number = this.old.meet(record, position, key, this.pairing);
    if (position > 0 || !this.old.isLoneRecord) {
      this.compareWaiting();
      return this.compare(number, record);
    }
    this.waiting = { packer: new RecordPacker(), packed: new Builder(), number };
    this.waiting.packer.pack(record, this.waiting.packed);
    return Flow.More;
  }

  /** Gives the changes that are left. Returns whether there were any at all. */
  finish(isLoneRecord: boolean): boolean {
    const { old, changes } = this;
    this.showsKeys = !(isLoneRecord && old.isLoneRecord && this.position <= 1);
    this.compareWaiting();
    for (let number = 0; number < old.size && changes.flow === Flow.More; number++) {
      if (old.isMet(number)) continue;
      const record = old.recordAt(number);
      changes.between(this.versionOf(record), undefined, this.keyOf(old.pairing, record, number));
    }
    return changes.count > 0;
  }

  private compareWaiting(): void {
    const { waiting } = this;
    this.waiting = undefined;
    if (waiting) this.compare(waiting.number, waiting.packer.unpack(waiting.packed.start, waiting.packed.end));
  }

  private compare(number: number, record: JsonRecord): Flow {
    const old = number < this.old.size ? this.old.recordAt(number) : undefined;
    if (old && haveSameBytes(old.start, record.start, old.end, record.end)) return this.changes.flow;
    const key = this.keyOf(this.pairing, record, number);
    return this.changes.between(old && this.versionOf(old), this.versionOf(record), key);
  }

  private keyOf(pairing: PairingKey | undefined, record: JsonRecord, position: number): string {
    return this.showsKeys ? (pairing?.jsonOf(record) ?? String(position)) : "";
  }

  private versionOf(record: JsonRecord): Version {
    return { record, ignored: new Set(occurrencesOf(this.ignored, record)) };
  }
}
