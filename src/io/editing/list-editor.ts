import { isCloser } from "../../kernel/ascii";
import {
  type Comments,
  headOf,
  indentAt,
  linesOf,
  NO_COMMENTS,
  type Punctuation,
  type Style,
  type Tail,
  tailOf,
} from "./layout/style";
import type { Item } from "./layout/syntax";
import { endsLine, skipBreak, skipSpaces, skipSpacesBack, skipWhitespace, startsLine } from "./layout/syntax";
import { type Patcher, patched } from "./patches";
import type { Text } from "./storage";

export enum Fate {
  Dropped,
  /** It is in the result, here or in the place of another that is. */
  Kept,
  /** It is none of the edit's business, and stays where it is. */
  Pinned,
}

/** The records of a collection, the members of an object or the elements of an array. */
interface List extends Punctuation {
  readonly text: Text;
  readonly style: Style;
  /** After the opening bracket, or after whatever else comes before it. */
  readonly start: number;
  /** At least 1. */
  readonly length: number;
  item(position: number): Item;
  fate(position: number): Fate;
}

/** Patches an item. */
export type Revision = (patch: Patcher) => void;

/**
 * Patches a list into the result that it is told, item by item. Those that are kept fill the places of those that are
 * kept, each with its comments, so that all between the places stays. New ones go in beside the one before them.
 */
export class ListEditor {
  /** The first place that has not been dealt with. */
  private next = 0;
  private lastKept: number;
  /** The place of the latest item, whose comma depends on what follows. */
  private latest: number | undefined;
  /** The comments that are to end its line, if they are not the place's own. */
  private remark: string | undefined;
  /** Set once new items follow that place. */
  private addingAt: number | undefined;
  /** The comments that are to end the line of the latest of those. */
  private addedRemark = "";

  constructor(
    private readonly list: List,
    private readonly patch: Patcher,
  ) {
    this.lastKept = list.length - 1;
    while (this.lastKept >= 0 && list.fate(this.lastKept) === Fate.Dropped) this.lastKept--;
  }

  /** The result goes on with the item from this position, which it has not had yet. */
  keep(position: number, revision?: Revision): void {
    const { text } = this.list;
    do this.takeNextPlace();
    while (this.list.fate(this.next - 1) === Fate.Pinned);
    const place = this.next - 1;
    if (place === position) {
      revision?.(this.patch);
      return;
    }
    const { bodyEnd, remarkStart, end } = this.tail(position);
    this.fill(place, patched(text, this.head(position), bodyEnd, revision), text.slice(remarkStart, end));
  }

  /**
   * The same for items in a row. If they stay where they are, it does not matter how many they are, and `reviseRest`
   * patches all but the first.
   */
  keepAll(first: number, count: number, revisionOf: (position: number) => Revision, reviseRest: () => void): void {
    this.keep(first, revisionOf(first));
    if (this.latest === first) {
      reviseRest();
      this.next = first + count;
      this.latest = this.next - 1;
    } else
      for (let position = first + 1; position < first + count; position++) this.keep(position, revisionOf(position));
  }

  /** The result goes on with a new item, which `write` gives for the indentation of its line. */
  add(write: (indent: string) => string, { above, remark }: Comments = NO_COMMENTS): void {
    const { text, style, hasCommas } = this.list;
    const breakAt = (place: number) => style.newline + indentAt(text, this.list.item(place).start);
    const itemAt = (place: number) =>
      (above.length > 0 ? linesOf(above, breakAt(place)) : "") + write(indentAt(text, this.list.item(place).start));
    // Comments that follow something on its line would not be this item's.
    const leadAt = (place: number) => (above.length > 0 && !startsLine(text, this.head(place)) ? breakAt(place) : "");
    if (this.lastKept < 0) {
      [this.latest, this.lastKept, this.next] = [0, 0, 1];
      this.fill(0, leadAt(0) + itemAt(0), remark);
    } else if (this.latest === undefined) {
      const place = this.dropUpToKept();
      const [head, space] = [this.head(place), remark ? breakAt(place) : this.spaceBefore(place)];
      this.patch(head, head, leadAt(place) + itemAt(place) + (hasCommas ? "," : "") + remark + space);
    } else {
      const { remarkStart, end } = this.tail(this.latest);
      const isInComment = (this.remark ?? text.slice(remarkStart, end)).includes("//");
      const needsLine = isInComment || above.length > 0 || this.addedRemark !== "";
      const space = needsLine ? style.newline + indentAt(text, end) : this.spaceBefore(this.latest);
      this.punctuate(true, true);
      this.patch(end, end, space + itemAt(this.latest));
      [this.addingAt, this.addedRemark] = [end, remark];
    }
  }

  end(): void {
    const { list } = this;
    while (this.next <= this.lastKept) this.takeNextPlace();
    this.punctuate(false);
    const closer = this.lastKept < 0 ? this.closerIfAllGoes() : undefined;
    if (closer === undefined) this.drop(list.length);
    else this.patch(list.start, closer, "");
  }

  private takeNextPlace(): void {
    this.punctuate(true);
    this.latest = this.dropUpToKept();
    this.remark = this.addingAt = undefined;
    this.addedRemark = "";
    this.next++;
  }

  private fill(place: number, body: string, remark: string): void {
    this.patch(this.head(place), this.tail(place).bodyEnd, body);
    this.remark = remark;
  }

  /** Ends the latest item. The last one has a comma if the last one had. */
  private punctuate(isFollowed: boolean, isAdding = false): void {
    const { list, latest, remark, addingAt, patch } = this;
    if (latest === undefined) return;
    if (isFollowed && latest < list.length - 1 && remark === undefined && addingAt === undefined) return;
    const needsComma = list.hasCommas && (isFollowed || this.tail(list.length - 1).comma !== undefined);
    if (addingAt !== undefined) {
      patch(addingAt, addingAt, (needsComma ? "," : "") + this.closed(this.addedRemark, addingAt, isAdding));
      return;
    }
    const { bodyEnd, comma, remarkStart, end } = this.tail(latest);
    if (needsComma && comma === undefined) patch(bodyEnd, bodyEnd, ",");
    if (!needsComma && comma !== undefined) patch(comma, comma + 1, "");
    if (remark !== undefined) patch(remarkStart, end, this.closed(remark, end, isAdding));
  }

  /** A remark for the place that ends here, with a line break if it would hide what follows. A new item has its own. */
  private closed(remark: string, end: number, isAdding: boolean): string {
    const { text, style } = this.list;
    const wouldHideRest = !isAdding && remark.includes("//") && !endsLine(text, end);
    return wouldHideRest ? remark + style.newline + indentAt(text, end) : remark;
  }

  private dropUpToKept(): number {
    let kept = this.next;
    while (this.list.fate(kept) === Fate.Dropped) kept++;
    this.drop(kept);
    return kept;
  }

  /** Removes the items before `limit`: with their lines if they have them to themselves, else with one side's spaces. */
  private drop(limit: number): void {
    const { text } = this.list;
    while (this.next < limit) {
      const start = this.head(this.next);
      let end = this.tail(this.next++).end;
      while (this.next < limit && skipSpaces(text, end) === this.head(this.next)) end = this.tail(this.next++).end;
      const [before, after] = [skipSpacesBack(text, start), skipSpaces(text, end)];
      const [isFirst, isLast] = [startsLine(text, start), endsLine(text, end)];
      if (isFirst && isLast) this.patch(before, skipBreak(text, after), "");
      else if (!isFirst && (isLast || this.next > this.lastKept)) this.patch(before, end, "");
      else this.patch(start, after, "");
    }
  }

  /** The closing bracket, if dropping every item would leave only white space before it. */
  private closerIfAllGoes(): number | undefined {
    const { text, start, length, hasCommas } = this.list;
    let at = skipWhitespace(text, start);
    for (let place = 0; place < length && at === this.head(place); place++)
      at = skipWhitespace(text, this.tail(place).end);
    return hasCommas && isCloser(text.at(at)) ? at : undefined;
  }

  /** The white space that sets an item apart from the one before it, near this place. */
  private spaceBefore(place: number): string {
    const { text, style, length, hasCommas } = this.list;
    const head = this.head(place);
    const spaces = text.slice(skipSpacesBack(text, head), head);
    if (!hasCommas || startsLine(text, head)) return style.newline + spaces;
    if (place > 0) return spaces;
    return length > 1 ? this.spaceBefore(1) : style.gap;
  }

  private head(place: number): number {
    const { list } = this;
    const { start } = list.item(place);
    return list.hasComments ? headOf(list.text, place === 0 ? list.start : this.tail(place - 1).end, start) : start;
  }

  private tail(place: number): Tail {
    return tailOf(this.list.text, this.list.item(place).end, this.list);
  }
}
