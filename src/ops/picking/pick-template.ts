import type { JsonRecord } from "../../json/record";
import { endOf, MISSING, type Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { words } from "../../kernel/heap";
import { Trait } from "../../kernel/layout";
import type { Path } from "../../query/paths/path";

/** A leaf is a slot, or the complement of a position among the named values. */
type Tree = Map<string, Tree | number>;

/**
 * For plain paths and a record that has them all, the result of `pick` is known but for the values. Returns a function
 * that writes it and says whether it could, or undefined if the paths are not all plain. A string among the items
 * is a new name, whose value stands at the same position in `named`.
 */
export function pickTemplate(
  items: readonly (Path | string)[],
  named: readonly Value[],
): ((record: JsonRecord, json: Builder) => boolean) | undefined {
  const tree: Tree = new Map();
  const otherSlots: number[] = [];
  for (const [index, item] of items.entries()) {
    const slots = typeof item === "string" ? { names: [item], nested: ~index, dotted: [] } : item.slots;
    if (!slots || !plant(tree, slots.names, slots.nested)) return undefined;
    otherSlots.push(...slots.dotted);
  }
  const [texts, valueSlots]: [Builder[], number[]] = [[new Builder()], []];
  layOut(tree, texts, valueSlots);

  return ({ row, traits, isComputed }, json) => {
    if (row === 0 || isComputed) return false;
    for (const slot of otherSlots) if (words[(row + slot) >> 2] !== MISSING) return false;
    for (let index = 0; index < valueSlots.length; index++) {
      const slot = valueSlots[index];
      const value = slot < 0 ? named[~slot] : words[(row + slot) >> 2];
      if (value === MISSING) return false;
      json.copy(texts[index].start, texts[index].end);
      if (traits & Trait.Spaced) json.value(value);
      else json.copy(value, endOf(value));
    }
    json.copy(texts[valueSlots.length].start, texts[valueSlots.length].end);
    return true;
  };
}

/** Returns false if the path lies inside another, or another inside it. */
function plant(tree: Tree, [name, ...rest]: readonly string[], slot: number): boolean {
  const known = tree.get(name);
  if (known !== undefined && (rest.length === 0 || typeof known === "number")) return false;
  const branch = rest.length === 0 ? slot : (known ?? new Map());
  tree.set(name, branch);
  return typeof branch === "number" || plant(branch, rest, slot);
}

/** Adds the slots of the values, and the texts before, between and after them. */
function layOut(tree: Tree, texts: Builder[], valueSlots: number[]): void {
  for (const [index, [name, branch]] of [...tree].entries()) {
    texts[texts.length - 1].text(index === 0 ? "{" : ",").name(name);
    if (typeof branch !== "number") layOut(branch, texts, valueSlots);
    else {
      valueSlots.push(branch);
      texts.push(new Builder());
    }
  }
  texts[texts.length - 1].text("}");
}
