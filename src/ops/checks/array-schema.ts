import { Kind, kindOf } from "../../json/value";
import { Tally } from "../../merging/tally";
import type { Watch } from "../../query/findings/watch";
import type { Context } from "../command";

/** A schema that is only about arrays says nothing of an array's elements, unless some of those are arrays too. */
export function watchForMisappliedSchema(file: string, { inputFacts }: Context): Watch {
  const clues = new Tally();
  return {
    clues,
    isSettledBy(record) {
      clues.add();
      return record.isComputed || kindOf(record.start) === Kind.Array;
    },
    finding() {
      if (clues.count === 0 || !inputFacts().givesElements) return undefined;
      return {
        text: `the schema ${file} is about arrays, but the records are the elements of the input's array`,
        hint: "to apply it to the array itself, add --whole",
        withholdsVerdict: true,
      };
    },
  };
}
