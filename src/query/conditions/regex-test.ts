// `~`. Most strings are settled by the pattern's plain texts, without being decoded.

import { Kind, kindOf, sourceOf, stringOf } from "../../json/value";
import { Sighting } from "../../kernel/needles-layout";
import { compileRegex } from "../regex/regex";
import { Needles, needleIn } from "../scalars/needles";
import { normalise } from "../scalars/normalise";
import type { Search } from "./prefilter";
import { orAnElement } from "./value-test";

export function regexSearch(source: string, takesOnlyStrings: boolean, ignoreCase: boolean): Search {
  const regex = compileRegex(normalise(source), ignoreCase);
  const { literals } = regex;
  const needles = literals && Needles.for(literals.texts, ignoreCase);
  const needlesSuffice = literals?.areExact && literals.texts.every((text) => needleIn(text) === text);
  const test = orAnElement((value) => {
    const kind = kindOf(value);
    const hasText = kind === Kind.String || (!takesOnlyStrings && (kind === Kind.Number || kind === Kind.Boolean));
    if (!hasText) return false;
    const sighting = needles ? needles.inValue(value) : Sighting.Unsure;
    if (sighting === Sighting.Absent) return false;
    if (sighting !== Sighting.Unsure && needlesSuffice) return true;
    return regex.test(kind === Kind.String ? normalise(stringOf(value)) : sourceOf(value));
  });
  return { test, needles };
}
