import type { Route } from "../../json/lineage";
import { Ascii, isOpener } from "../../kernel/ascii";
import type { Place } from "./journal";
import { type Comments, commentsOf } from "./layout/margins";
import { childrenOf, type Item } from "./layout/syntax";
import type { Text } from "./storage/text";

/** A record, member or element of the file. */
export interface Source {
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
    private readonly placeOf: (index: number) => Place,
  ) {}

  /** A route past the last child is that of a child which was added. */
  at(route: Route | undefined): Source | undefined {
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
    const items = children.get(opener) ?? (isOpener(text.at(opener)) ? childrenOf(text, opener) : []);
    children.set(opener, items);
    return items;
  }
}
