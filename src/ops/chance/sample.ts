import { Flow } from "../../base/flow";
import type { JsonRecord } from "../../json/record";
import { Builder } from "../../kernel/builder";
import type { Emit } from "../../results/result";
import type { RecordStore } from "../../results/store";
import type { Context } from "../command";
import type { Generator } from "./generator";

/** The bytes of a draw. In a key, the record's position follows them. */
const DRAW = 8;

/** The records with the lowest draws. A draw goes by the record's position. */
export class Sample {
  private readonly lowest: RecordStore;
  private readonly key = new Builder();
  private position = 0;
  /** The high word of the lowest draw that has been turned away, which settles nearly all later ones. */
  private bar = Infinity;

  constructor(
    private readonly size: number,
    private readonly generator: Generator,
    private readonly createStore: Context["createStore"],
  ) {
    this.lowest = createStore(size);
  }

  add(record: JsonRecord): void {
    const position = this.position++;
    const high = this.generator.drawFor(position).high >>> 0;
    if (high > this.bar) return;
    if (this.lowest.admits(this.generator.appendTo(this.key.clear()).float64(position)))
      this.lowest.add(record, this.key);
    else this.bar = high;
  }

  /** Gives the chosen records in the order in which they came. */
  drain(emit: Emit): void {
    const inOrder = this.createStore();
    // A store that has spilled gives more records than its limit.
    let left = this.size;
    this.lowest.drain((record, storedKey) => {
      if (left-- === 0) return Flow.Enough;
      const { start, end } = storedKey();
      inOrder.add(record, this.key.clear().copy(start + DRAW, end));
      return Flow.More;
    });
    inOrder.drain(emit);
  }
}
