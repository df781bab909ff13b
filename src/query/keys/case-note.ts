import { shellWord, shorten } from "../../base/wording";
import { sourceOf } from "../../json/value";
import { Tally } from "../../merging/tally";
import type { Selector } from "../paths/selector";
import { foldCase } from "../scalars/normalising";
import type { Scope } from "../scope";
import type { GroupTable } from "./group-table";

/** Looking through more keys would cost more than the note is worth. */
const MOST_KEYS = 100_000;

/** -i does not join keys. Once all are known, this notes two that differ only in letter case. */
export function noteLetterCase(
  scope: Scope,
  label: string,
  count: () => number,
  jsonOf: (key: number) => string,
): void {
  if (!scope.ignoreCase) return;
  const finding = () => {
    const firsts = new Map<string, string>();
    for (let key = 0; key < Math.min(count(), MOST_KEYS); key++) {
      const json = jsonOf(key);
      if (!json.startsWith('"')) continue;
      const first = firsts.get(foldCase(json)) ?? json;
      firsts.set(foldCase(json), first);
      if (first === json) continue;
      return {
        text: `-i does not apply to keys, so ${shorten(first)} and ${shorten(json)} stay apart`,
        hint: `to join them, use the key ${shellWord(`toLower(${label})`)}`,
        isNote: true,
      };
    }
    return undefined;
  };
  // Keys are numbered ahead of their records' turns, so a command that can be stopped must have read to the end.
  scope.watch({ clues: new Tally(), finding: () => (scope.mayStop ? finding() : undefined) });
  scope.watchChosen({ clues: new Tally(), finding: () => (scope.mayStop ? undefined : finding()) });
}

export function noteLetterCaseOfGroups(scope: Scope, keys: readonly Selector[], table: GroupTable): void {
  for (const [depth, { label }] of keys.entries()) {
    noteLetterCase(
      scope,
      label,
      () => table.size,
      (group) => sourceOf(table.name(group, depth)),
    );
  }
}
