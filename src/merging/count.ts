import type { Mergeable } from "./mergeable";

/** The simplest state that can be merged. */
export class Count implements Mergeable<number> {
  value = 0;

  save(): number {
    const { value } = this;
    this.value = 0;
    return value;
  }

  merge(saved: number): void {
    this.value += saved;
  }
}
