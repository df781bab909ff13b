// Where lists, `new=`, CONDs and templates split: never inside brackets, quotes or the parentheses of a formula.

import { UsageError } from "../../base/failure";
import { endOfGroup } from "./formula/parser";
import { endOfQuoted, findOutside, unquote } from "./quotes";

/** Whether the text has a ( outside brackets and quotes. Where a path may stand, only such a text is a formula. */
export function mayBeFormula(text: string): boolean {
  return text.includes("(") && findOutside(text, (at) => text[at] === "(", 0) !== -1;
}

/** The end of the part of a formula that opens at `at`. The parentheses of `Size (w,h)` belong to a name. */
function endOfFormulaPart(text: string, at: number): number | undefined {
  if (!"({`".includes(text[at]) || !text.includes("(", at)) return undefined;
  const lastWord = /(\w+) +$/.exec(text.slice(0, at))?.[1];
  if (lastWord !== undefined && !["and", "or", "not"].includes(lastWord)) return undefined;
  const end = endOfGroup(text, at);
  return end !== undefined && text.slice(at, end).includes("(") ? end : undefined;
}

/** The first position from `start` that `isWanted` and at which the text may be split, or -1. */
export function findOutsideBrackets(text: string, isWanted: (at: number) => boolean, start = 0): number {
  let isInFormula = false;
  return findOutside(text, isWanted, start, (_, at) => {
    // In a name, an apostrophe opens nothing.
    if (isInFormula && text[at] === "'") return text.indexOf("'", at + 1) + 1 || undefined;
    const end = endOfFormulaPart(text, at);
    isInFormula ||= end !== undefined;
    return end ?? endOfQuoted(text, at);
  });
}

/** Splits PATHS or KEYS at its commas. */
export function splitList(text: string): string[] {
  const comma = findOutsideBrackets(text, (at) => text[at] === ",");
  return comma === -1 ? [text] : [text.slice(0, comma).trim(), ...splitList(text.slice(comma + 1).trim())];
}

/** Splits `new=path`, an item of `pick` or `aggregate`. */
export function splitNamed(item: string): { name: string | undefined; text: string } {
  const equals = findOutsideBrackets(item, (at) => item[at] === "=");
  if (equals === 0) throw new UsageError(`${item} has no new name`, "write it as new=path");
  const name = equals === -1 ? undefined : item.slice(0, equals).trim();
  return { name: name && (unquote(name.replace(/^\[(.*)\]$/s, "$1")) ?? name), text: item.slice(equals + 1).trim() };
}
