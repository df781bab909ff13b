import { walkChildren } from "../../json/children";
import { nameText } from "../../json/name-text";
import { isContainer, MISSING, type Value } from "../../json/value";
import { pathTo } from "../../query/paths/location";
import type { Examiner } from "./examiner";

/** So few names are searched sooner in a list than in a set. */
const FEW_NAMES = 24;

/** The rule that no object, at any depth, has a name twice. Names are compared after unescaping. */
export function duplicateKeysExaminer(): Examiner {
  let repeated = MISSING;

  function walk(container: Value): number {
    const few: string[] = [];
    let many: Set<string> | undefined;
    return walkChildren(container, (name, child) => {
      if (name !== MISSING && repeated === MISSING) {
        const text = nameText(name);
        if (few.includes(text) || many?.has(text)) repeated = name;
        else if (few.length < FEW_NAMES) few.push(text);
        else many = (many ?? new Set<string>()).add(text);
      }
      return isContainer(child) && repeated === MISSING ? walk(child) : 0;
    });
  }

  return {
    passes({ start }) {
      repeated = MISSING;
      if (isContainer(start)) walk(start);
      return repeated === MISSING;
    },
    explain: ({ start }) => ({
      message: `${pathTo(start, repeated)} is in its object more than once`,
      value: repeated,
    }),
  };
}
