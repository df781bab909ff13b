import { Ascii, isOpener } from "../../kernel/ascii";
import { indentAt, type Style } from "./layout/style";
import type { Item } from "./layout/syntax";
import { childrenOf, hasSameValue, nameOf, skipBlanks } from "./layout/syntax";
import { Fate, ListEditor } from "./list-editor";
import { pairChildren } from "./pairing";
import type { Patcher } from "./patches";
import type { Text } from "./storage/text";

/** Finds the least patches that make a value in `text` into one in `result`, where values are compact. */
export class Reviser {
  constructor(
    private readonly text: Text,
    private readonly result: Text,
    private readonly hasComments: boolean,
  ) {}

  /** `style` is that of the container around the old value. */
  revise(old: Item, fresh: Item, style: Style, patch: Patcher): void {
    const { text, result } = this;
    const opener = text.at(old.valueStart);
    const isSameKind = isOpener(opener) && opener === result.at(fresh.valueStart);
    const children = isSameKind ? childrenOf(text, old.valueStart) : [];
    if (children.length > 0) this.reviseChildren(old, children, fresh, style.inside(old, children), patch);
    else if (hasSameValue(text, old, result, fresh)) return;
    else if (isSameKind && skipBlanks(text, old.valueStart + 1) < old.end - 1)
      this.addAfterComments(old, fresh, style, patch);
    else {
      const indent = isOpener(result.at(fresh.valueStart)) ? indentAt(text, old.start) : "";
      const isSpread = (isSameKind && /[\r\n]/.test(text.slice(old.valueStart, old.end))) || undefined;
      patch(old.valueStart, old.end, style.format(result, fresh, indent, isSpread));
    }
  }

  private reviseChildren(old: Item, olds: readonly Item[], fresh: Item, style: Style, patch: Patcher): void {
    const { text, result, hasComments } = this;
    const opener = text.at(old.valueStart);
    const isObject = opener === Ascii.OpenBrace;
    const news = childrenOf(result, fresh.valueStart);
    const { leading, pairs, trailing } = pairChildren(opener, { text, items: olds }, { text: result, items: news });
    const fates = olds.map((_, from) => (from < leading || from >= olds.length - trailing ? Fate.Kept : Fate.Dropped));
    for (const from of pairs) if (from !== undefined) fates[from] = Fate.Kept;
    const editor = new ListEditor(
      {
        text,
        style,
        hasComments,
        hasCommas: true,
        start: old.valueStart + 1,
        length: olds.length,
        item: (position) => olds[position],
        fate: (position) => fates[position],
      },
      patch,
    );
    editor.keepAll(0, leading);
    for (const [to, from] of pairs.entries()) {
      const child = news[leading + to];
      if (from === undefined) {
        editor.add(
          (indent) => (isObject ? nameOf(result, child) + style.colon : "") + style.format(result, child, indent),
        );
        continue;
      }
      editor.keep(from, (patchChild) => {
        if (isObject) this.rename(olds[from], child, patchChild);
        this.revise(olds[from], child, style, patchChild);
      });
    }
    editor.keepAll(olds.length - trailing, trailing);
    editor.end();
  }

  private rename(old: Item, fresh: Item, patch: Patcher): void {
    const [before, after] = [nameOf(this.text, old), nameOf(this.result, fresh)];
    if (before !== after) patch(old.start, old.start + before.length, after);
  }

  /** Fills a container that holds nothing but comments. */
  private addAfterComments(old: Item, fresh: Item, style: Style, patch: Patcher): void {
    const { text } = this;
    let commentsEnd = old.end - 1;
    while (text.at(commentsEnd - 1) <= Ascii.Space) commentsEnd--;
    patch(commentsEnd, old.end, style.format(this.result, fresh, indentAt(text, old.start), true).slice(1));
  }
}
