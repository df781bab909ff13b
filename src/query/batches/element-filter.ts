// A condition in brackets, applied to the elements that the kernel has listed for a batch of records.

import { type Batch, NO_RECORDS, type RecordAt } from "../../json/batch";
import { NO_ROOM, withRoom } from "../../json/lists";
import { MISSING } from "../../json/value";
import { Empty } from "../paths/axis";
import type { ElementsTest } from "../paths/steps";
import { TRUE } from "./vector";

export class ElementFilter {
  private input = NO_RECORDS;
  /** The elements under test, and the position in the input of the record that each lies in. */
  private tested = NO_ROOM;
  private testedParents = NO_ROOM;
  /** The last record of which an element was kept. Its others may come with the next call. */
  private lastKept = -1;

  constructor(
    private readonly test: ElementsTest,
    private readonly empty: Empty,
  ) {}

  begin(input: Batch): void {
    this.input = input;
    this.lastKept = -1;
  }

  /**
   * Leaves out the failing elements from `first` to `end`, and returns the end of the others. `nextParent` is the record
   * with which the listing goes on. A record that has none left is treated as one whose array is empty.
   */
  keepPassing(elements: Int32Array, parents: Int32Array, first: number, end: number, nextParent: number): number {
    const results = this.testAll(elements, parents, first, end);
    let kept = first;
    for (let index = first, tested = 0; index < end; index++) {
      const parent = parents[index];
      const passes = elements[index] !== MISSING && results[tested++] === TRUE;
      const isLast = parent !== (index + 1 < end ? parents[index + 1] : nextParent);
      const standsIn = isLast && parent !== this.lastKept && this.empty === Empty.VisitAsMissing;
      if (!passes && !standsIn) continue;
      elements[kept] = passes ? elements[index] : MISSING;
      parents[kept++] = parent;
      this.lastKept = parent;
    }
    return kept;
  }

  /** The missing element that stands for an empty array is not tested. */
  private testAll(elements: Int32Array, parents: Int32Array, first: number, end: number): Int32Array {
    this.tested = withRoom(this.tested, end - first);
    this.testedParents = withRoom(this.testedParents, end - first);
    let size = 0;
    for (let index = first; index < end; index++) {
      if (elements[index] === MISSING) continue;
      this.tested[size] = elements[index];
      this.testedParents[size++] = parents[index];
    }
    return size === 0 ? NO_ROOM : this.test(this.tested, size, this.recordAt);
  }

  private readonly recordAt: RecordAt = (index) => this.input.record(this.testedParents[index]);
}
