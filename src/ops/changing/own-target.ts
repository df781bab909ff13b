// Whether a formula reads the target that it is set at.

import type { Path } from "../../query/paths/path";
import { foldCase } from "../../query/scalars/text-matcher";

/** A name, or else all children or those that meet a condition. */
type Part = string | { readonly condition?: string };

/** Whether the path names the target or a part of it, however each is spelt. No target means the record itself. */
export function leadsInto(path: Path, target: Path | undefined, ignoreCase: boolean): boolean {
  if (path.syntax.meta) return false;
  const parts = partsOf(path, ignoreCase);
  return !target || partsOf(target, ignoreCase).every((part, at) => at < parts.length && agree(part, parts[at]));
}

function partsOf({ syntax }: Path, ignoreCase: boolean): Part[] {
  return syntax.segments.flatMap((segment): Part[] => {
    if (segment.kind === "each") return [{}];
    if (segment.kind === "filter") return [{ condition: segment.condition }];
    if (segment.kind === "index") return [String(segment.index)];
    if (segment.kind === "anywhere") return ["**"];
    return (ignoreCase ? foldCase(segment.name) : segment.name).split(".");
  });
}

/** Beside `a[k=1]`, `a[]` means the same elements. */
function agree(left: Part, right: Part): boolean {
  if (typeof left === "string" || typeof right === "string") return left === right;
  return !left.condition || !right.condition || left.condition === right.condition;
}
