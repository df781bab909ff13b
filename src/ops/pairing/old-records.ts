import { Failure } from "../../base/failure";
import { shorten } from "../../base/wording";
import { RecordPacker } from "../../json/packing";
import type { JsonRecord } from "../../json/record";
import { Builder } from "../../kernel/builder";
import type { Digest, Provenance } from "../../query/second-input";
import type { Shelf } from "../../results/shelf";
import { KeyTable } from "../../tables/key-table";
import { NumberList } from "../../tables/number-list";
import type { PairingKey } from "./pairing-key";

/** The records of diff's OLD, numbered in their order, and which of them the input has had too. */
export class OldRecords implements Digest {
  size = 0;
  isLoneRecord = false;
  /** The keys of OLD's records, and then those that only the input has. */
  private readonly keys = new KeyTable();
  /** For each key or position, 1 once the input has had it. */
  private readonly met = new NumberList();
  private readonly packer = new RecordPacker();
  private readonly packed = new Builder();
  private readonly key = new Builder();
  private hasKeys = false;
  /** It waits for the end, because it is more helpful to say that no record has the key, if that is why. */
  private repeat: Failure | undefined;

  /** Without `pairing`, records pair by position. */
  constructor(
    private readonly shelf: Shelf,
    readonly pairing: PairingKey | undefined,
    private readonly chooses: (record: JsonRecord) => boolean,
  ) {}

  get isEmpty(): boolean {
    return this.pairing !== undefined && !this.hasKeys;
  }

  add(record: JsonRecord): void {
    if (!this.chooses(record)) return;
    const { pairing, key, packed } = this;
    if (pairing) {
      const number = this.keys.add(pairing.append(key.clear(), record).start, key.end);
      this.hasKeys ||= pairing.isIn(record);
      if (number < this.size) {
        this.repeat ??= repeated(pairing, record, this.recordAt(number));
        return;
      }
    }
    this.packer.pack(record, packed.clear());
    this.shelf.add(packed.start, packed.end);
    this.met.push(0);
    this.size++;
  }

  finish({ isLoneRecord }: Provenance): void {
    if (this.repeat) throw this.repeat;
    this.isLoneRecord = isLoneRecord;
  }

  /** The number of the old record that pairs with the input's next one. It is at least `size` if there is none. */
  meet(record: JsonRecord, position: number, key: Builder, pairing: PairingKey | undefined): number {
    const { met } = this;
    const number = pairing ? this.keys.add(key.start, key.end) : position;
    if (number === met.length) met.push(0);
    if (pairing && met.items[number] === 1) throw repeated(pairing, record);
    met.items[number] = 1;
    return number;
  }

  isMet(number: number): boolean {
    return this.met.items[number] === 1;
  }

  /** It lasts until the next one is asked for. */
  recordAt(number: number): JsonRecord {
    const { start, end } = this.shelf.appendTo(this.packed.clear(), number);
    return this.packer.unpack(start, end);
  }
}

function repeated(pairing: PairingKey, record: JsonRecord, first?: JsonRecord): Failure {
  const { place } = record;
  if (!pairing.isIn(record)) {
    const hint = `leave such records out, with -w '${pairing.labels[0]}:present'`;
    return new Failure(`more than one record has no ${pairing.labels.join(",")}, so they cannot be paired`, {
      place,
      hint,
    });
  }
  const earlier = first ? `was at ${first.place} already` : "repeats";
  return new Failure(`the key ${shorten(pairing.jsonOf(record))} ${earlier}`, {
    place,
    hint: "give --by keys that tell all records apart; or leave it out, to pair them by position",
  });
}
