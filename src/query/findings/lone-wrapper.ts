// `{"items":[…]}` is one record, which is seldom what someone who counts it wants to hear.

import { shellWord } from "../../base/wording";
import { membersOf, skipBlanks } from "../../json/children";
import { Kind, kindOf, type Value } from "../../json/value";
import { Tally } from "../../merging/tally";
import { appendName } from "../syntax/path";
import type { Watch } from "./watch";

/** `isWholeInput` says, once the input has ended, whether it was one record. */
export function watchForLoneWrapper(isWholeInput: () => boolean): Watch {
  const clues = new Tally();
  let collection: string | undefined;
  return {
    clues,
    isSettledBy(record) {
      collection = clues.add() ? collectionIn(record.start) : undefined;
      return collection === undefined;
    },
    finding() {
      if (collection === undefined || !isWholeInput()) return undefined;
      return {
        text: "the input is one record, so the count is 1",
        hint: `to count the elements of ${collection}, add --at ${shellWord(collection)}`,
        isNote: true,
      };
    },
  };
}

/** The path of the first member that is an array of objects. */
function collectionIn(record: Value): string | undefined {
  if (kindOf(record) !== Kind.Object) return undefined;
  for (const [name, value] of membersOf(record)) {
    if (kindOf(value) === Kind.Array && kindOf(skipBlanks(value + 1)) === Kind.Object) return appendName("", name);
  }
  return undefined;
}
