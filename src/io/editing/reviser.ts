import { childOf, type FilePosition, type Lineage } from "../../json/lineage";
import { Ascii, isOpener } from "../../kernel/ascii";
import type { Fresh, RecordPlace } from "./journal-tapes";
import { type Comments, commentsOf, indentAt, linesOf, NO_COMMENTS, type Style } from "./layout/style";
import {
  hasComment,
  hasSameValue,
  type Item,
  itemsOf,
  skipWhitespace,
  startsLine,
  writtenNameOf,
} from "./layout/syntax";
import { Fate, ListEditor } from "./list-editor";
import { type Pairs, pairChildren } from "./pairing";
import { type Patcher, patched } from "./patches";
import type { Text } from "./storage";

/** Finds the least patches that make an item in `text` into one in `result`, and writes new items with their comments. */
export class Reviser {
  /** A file without comments has no `sources`. */
  constructor(
    private readonly text: Text,
    private readonly result: Text,
    private readonly sources: Sources | undefined,
  ) {}

  /** `style` is that of the container around the old item. */
  revise(old: Item, fresh: Fresh, style: Style, patch: Patcher): void {
    const { text } = this;
    const { item, value } = fresh.lineage;
    const brought = this.broughtComments(fresh.lineage);
    if (brought.length > 0) {
      const lineBreak = style.newline + indentAt(text, old.start);
      patch(old.start, old.start, (startsLine(text, old.start) ? "" : lineBreak) + linesOf(brought, lineBreak));
    }
    if (fresh.start < fresh.valueStart) this.rename(old, fresh, patch);
    const moved = isSameRoute(item, value) ? undefined : this.commented(fresh, style, indentAt(text, old.start));
    if (moved === undefined) this.reviseValue(old, item, fresh, style, patch);
    else patch(old.valueStart, old.end, moved);
  }

  /** The value of an item that is new in its list, for a line with this indentation. */
  write(fresh: Fresh, style: Style, indent: string): string {
    return this.commented(fresh, style, indent) ?? style.format(this.result, fresh, indent);
  }

  /** The comments that an item had where it came from. */
  commentsOf(lineage: Lineage): Comments {
    const { above, remark } = this.sources?.at(lineage.item)?.comments ?? NO_COMMENTS;
    return { above: [...above, ...this.broughtComments(lineage)], remark };
  }

  /** An element that takes the place of its array, as under `unwind`, brings its comments along. */
  private broughtComments({ item, value }: Lineage): string[] {
    const source = isSameRoute(item, value) ? undefined : this.sources?.at(value);
    if (!source || source.isMember) return [];
    const { above, remark } = source.comments;
    return remark ? [...above, remark.trimStart()] : [...above];
  }

  /** `route` is that of the old value. */
  private reviseValue(old: Item, route: FilePosition | undefined, fresh: Fresh, style: Style, patch: Patcher): void {
    const { text, result } = this;
    const opener = text.at(old.valueStart);
    // Equal children may have changed places, which only their lineage shows.
    if (!fresh.lineage.children && isSameRoute(route, fresh.lineage.value) && hasSameValue(text, old, result, fresh))
      return;
    const isSameKind = isOpener(opener) && opener === result.at(fresh.valueStart);
    const children = isSameKind ? itemsOf(text, old.valueStart) : [];
    if (children.length > 0) this.reviseChildren(old, route, children, fresh, style.inside(old, children), patch);
    else if (hasSameValue(text, old, result, fresh)) return;
    else if (isSameKind && skipWhitespace(text, old.valueStart + 1) < old.end - 1)
      this.addAfterComments(old, fresh, style, patch);
    else {
      const indent = isOpener(result.at(fresh.valueStart)) ? indentAt(text, old.start) : "";
      const isSpread = (isSameKind && /[\r\n]/.test(text.slice(old.valueStart, old.end))) || undefined;
      patch(old.valueStart, old.end, this.fill(fresh, style, indent, isSpread));
    }
  }

  private reviseChildren(
    old: Item,
    route: FilePosition | undefined,
    olds: readonly Item[],
    fresh: Fresh,
    style: Style,
    patch: Patcher,
  ): void {
    const { text } = this;
    const news = this.childrenOf(fresh);
    const { pairs, leading, trailing } = this.sources
      ? { pairs: pairByLineage(route, olds.length, news), leading: 0, trailing: 0 }
      : pairChildren(text.at(old.valueStart), { text, items: olds }, { text: this.result, items: news });
    const kept = new Set(pairs);
    const editor = new ListEditor(
      {
        text,
        style,
        hasComments: this.sources !== undefined,
        hasCommas: true,
        start: old.valueStart + 1,
        length: olds.length,
        item: (position) => olds[position],
        fate: (position) => (kept.has(position) ? Fate.Kept : Fate.Dropped),
      },
      patch,
    );
    for (const [to, from] of pairs.entries()) {
      const child = news[to];
      const isSame = to < leading || to >= news.length - trailing;
      if (from !== undefined)
        editor.keep(from, isSame ? undefined : (own) => this.revise(olds[from], child, style, own));
      else
        editor.add(
          (indent) => this.labelOf(child, style) + this.write(child, style, indent),
          this.commentsOf(child.lineage),
        );
    }
    editor.end();
  }

  /** The text of an array or object that has comments inside. One that had them in the file keeps its layout. */
  private commented(fresh: Fresh, style: Style, indent: string): string | undefined {
    const { text, result, sources } = this;
    if (!sources || !isOpener(result.at(fresh.valueStart))) return undefined;
    const { value } = fresh.lineage;
    const old = sources.at(value)?.item;
    if (!old || !hasComment(text, old.valueStart, old.end)) return this.spread(fresh, style, indent);
    const revised = patched(text, old.valueStart, old.end, (patch) =>
      this.reviseValue(old, value, fresh, style, patch),
    );
    return revised.replaceAll(style.newline + indentAt(text, old.start), style.newline + indent);
  }

  /** As `write`, where the old value has nothing to keep. */
  private fill(fresh: Fresh, style: Style, indent: string, isSpread?: boolean): string {
    return this.spread(fresh, style, indent) ?? style.format(this.result, fresh, indent, isSpread);
  }

  /** A new array or object with a line for each child, if any of them brings comments. */
  private spread(fresh: Fresh, style: Style, indent: string): string | undefined {
    const { result } = this;
    if (!this.sources || !fresh.lineage.children || !isOpener(result.at(fresh.valueStart))) return undefined;
    const inner = indent + style.step;
    const parts = this.childrenOf(fresh).map((child) => ({
      child,
      value: this.commented(child, style, inner),
      ...this.commentsOf(child.lineage),
    }));
    if (!parts.some(({ value, above, remark }) => value || remark || above.length > 0)) return undefined;
    const lineBreak = style.newline + inner;
    const lines = parts.map(({ child, value, above, remark }, position) => {
      const body = this.labelOf(child, style) + (value ?? style.format(result, child, inner));
      return lineBreak + linesOf(above, lineBreak) + body + (position < parts.length - 1 ? "," : "") + remark;
    });
    const [opener, closer] = [fresh.valueStart, fresh.end - 1].map((at) => result.slice(at, at + 1));
    return opener + lines.join("") + style.newline + indent + closer;
  }

  private childrenOf({ valueStart, lineage }: Fresh): Fresh[] {
    return itemsOf(this.result, valueStart).map(({ start, valueStart, end }, position) => ({
      start,
      valueStart,
      end,
      lineage: childOf(lineage, position),
    }));
  }

  /** A member's name and colon. */
  private labelOf(fresh: Item, style: Style): string {
    return fresh.start < fresh.valueStart ? writtenNameOf(this.result, fresh) + style.colon : "";
  }

  private rename(old: Item, fresh: Item, patch: Patcher): void {
    const [before, after] = [writtenNameOf(this.text, old), writtenNameOf(this.result, fresh)];
    if (before !== after) patch(old.start, old.start + before.length, after);
  }

  /** Fills a container that holds nothing but comments. */
  private addAfterComments(old: Item, fresh: Fresh, style: Style, patch: Patcher): void {
    const { text } = this;
    let commentsEnd = old.end - 1;
    while (text.at(commentsEnd - 1) <= Ascii.Space) commentsEnd--;
    patch(commentsEnd, old.end, this.fill(fresh, style, indentAt(text, old.start), true).slice(1));
  }
}

/** `route` is that of the container, which had `length` children. */
function pairByLineage(route: FilePosition | undefined, length: number, news: readonly Fresh[]): Pairs {
  const taken = new Set<number>();
  return news.map(({ lineage: { item } }) => {
    const position = item && isSameRoute(route, item.slice(0, -1)) ? item[item.length - 1] : length;
    if (position >= length || taken.has(position)) return undefined;
    taken.add(position);
    return position;
  });
}

function isSameRoute(left: FilePosition | undefined, right: FilePosition | undefined): boolean {
  return (
    left === right ||
    (left?.length === right?.length && left?.every((position, depth) => position === right?.[depth]) === true)
  );
}

/** A record, member or element of the file. */
interface Source {
  readonly item: Item;
  readonly comments: Comments;
  readonly isMember: boolean;
}

/** Finds in a file with comments what a lineage names. */
export class Sources {
  /** The children of the containers that have been passed, since routes may come in any order. */
  private readonly children = new Map<number, Item[]>();

  constructor(
    private readonly text: Text,
    private readonly placeOf: (index: number) => RecordPlace,
  ) {}

  /** A route past the last child is that of a child which was added. */
  at(route: FilePosition | undefined): Source | undefined {
    if (!route) return undefined;
    const { text, placeOf } = this;
    const [index, ...positions] = route;
    let item: Item = placeOf(index);
    let opener = placeOf(index).collection;
    let previous: Item | undefined = index > 0 ? placeOf(index - 1) : undefined;
    for (const position of positions) {
      opener = item.valueStart;
      const items = this.childrenAt(opener);
      if (position >= items.length) return undefined;
      [item, previous] = [items[position], items[position - 1]];
    }
    return { item, comments: commentsOf(text, item, opener, previous), isMember: text.at(opener) === Ascii.OpenBrace };
  }

  /** Frees what it has remembered. */
  forget(): void {
    if (this.children.size > 0) this.children.clear();
  }

  private childrenAt(opener: number): Item[] {
    const { text, children } = this;
    const items = children.get(opener) ?? (isOpener(text.at(opener)) ? itemsOf(text, opener) : []);
    children.set(opener, items);
    return items;
  }
}
