import { KIB } from "../../base/units";
import type { JsonRecord } from "../../json/record";
import { endOf, MISSING, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";

const PAGE_SIZE = 16 * KIB;

/** Copies of values whose own bytes will be written over. Unlike a builder's, its contents never move. */
export class ValuePool {
  bytesUsed = 0;
  private readonly pages: Builder[] = [];

  add(value: Value): Value {
    const end = endOf(value);
    let page = this.pages.at(-1);
    if (!page || page.room <= end - value) {
      page = new Builder(Math.max(PAGE_SIZE << Math.min(this.pages.length, 8), end - value + 1));
      this.pages.push(page);
    }
    this.bytesUsed += end - value;
    const copy = page.end;
    page.copy(value, end).byte(Ascii.Space);
    return copy;
  }

  /** The value itself if it is a part of the record, and otherwise a copy. */
  hold(value: Value, record: JsonRecord): Value {
    return value === MISSING || record.contains(value) ? value : this.add(value);
  }

  clear(): void {
    const { pages } = this;
    this.bytesUsed = 0;
    while (pages.length > 1) pages.shift()?.release();
    if (pages.length > 0) pages[0].clear();
  }
}
