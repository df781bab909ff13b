// What a condition names and finds, for messages.

import { MISSING, type Value } from "../../json/value";
import type { NamedPath } from "../findings/error-body";
import { showValue } from "../findings/finding";
import type { Evidence } from "../formula/compiling/context";
import type { Formula } from "../formula/contract";
import { Path } from "../paths/path";
import type { Selector } from "../paths/selector";
import { hasLiteralName } from "../syntax/path";

/** A path as the user typed it. With a literal name in it, the user has said that it is no typo. */
export function namedPath(path: Path): NamedPath {
  return { path, isLiteral: hasLiteralName(path.syntax) };
}

/** The paths that a path or formula reads. */
export function namedPaths(selector: Selector & Partial<Pick<Formula, "paths">>): NamedPath[] {
  return (selector instanceof Path ? [selector] : (selector.paths ?? [])).map(namedPath);
}

export function describeWitness(witness: Value, selector: Selector, remark = ""): Evidence {
  return {
    text: witness === MISSING ? `${selector.label} is missing` : `found ${showValue(witness)}${remark}`,
    culprit: witness,
  };
}
