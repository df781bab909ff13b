// `~`. Most strings are settled by the pattern's plain texts, without being decoded.

import { Kind, kindOf, sourceOf, stringOf } from "../../json/value";
import { Sighting } from "../../kernel/needles-layout";
import { compileRegex } from "../regex/regex";
import { Needles, needleIn } from "../scalars/needles";
import { normalise } from "../scalars/normalise";
import { unquote } from "../syntax/quotes";
import { orAnElement } from "./elements";
import type { Search } from "./prefilter";

export function regexSearch(operand: string, ignoreCase: boolean): Search {
  const quoted = unquote(operand);
  const regex = compileRegex(normalise(quoted ?? operand), ignoreCase);
  const { literals } = regex;
  const needles = literals && Needles.for(literals.texts, ignoreCase);
  const needlesSuffice = literals?.areExact && literals.texts.every((text) => needleIn(text) === text);
  const test = orAnElement((value) => {
    const kind = kindOf(value);
    const hasText = kind === Kind.String || (quoted === undefined && (kind === Kind.Number || kind === Kind.Boolean));
    if (!hasText) return false;
    const sighting = needles ? needles.inValue(value) : Sighting.Unsure;
    if (sighting === Sighting.Absent) return false;
    if (sighting !== Sighting.Unsure && needlesSuffice) return true;
    return regex.test(kind === Kind.String ? normalise(stringOf(value)) : sourceOf(value));
  });
  return { test, needles };
}
