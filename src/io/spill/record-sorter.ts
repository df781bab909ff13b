import type { Flow } from "../../base/flow";
import { type JsonRecord, RecordPacker } from "../../json/record";
import { Builder } from "../../kernel/builder";
import type { Sorter } from "./sorter";

/** Holds records, with their places, in a sorter. Without keys they come back in the order of arrival. */
export class RecordSorter {
  private readonly packer = new RecordPacker();
  private readonly packed = new Builder();
  private readonly noKey = new Builder(0);

  constructor(private readonly sorter: Sorter) {}

  get size(): number {
    return this.sorter.size;
  }

  add(record: JsonRecord, key = this.noKey): void {
    if (!this.sorter.admits(key)) return;
    this.packer.pack(record, this.packed.clear());
    this.sorter.add(key, this.packed);
  }

  drain(visit: (record: JsonRecord, key: () => Builder) => Flow): Flow {
    return this.sorter.drain((payload, key) => visit(this.packer.unpack(payload), key));
  }

  clear(): void {
    this.sorter.clear();
  }
}
