// In SQL, `age > mean(age)` goes over all rows. Here a list function sees only its own record.

import type { Located } from "../../../json/batch";
import { Kind } from "../../../json/value";
import { FirstTime } from "../../../merging/tally";
import { counting } from "../../findings/watch";
import type { Scope } from "../../scope";
import { type Datum, isNothing, kindOfDatum } from "../values/datum";

/** Is shown the argument of a call such as `mean(age)`, and gives a note if that was never an array. */
export function notingLoneValue(name: string, scope: Scope): (at: Located, argument: Datum) => void {
  const arrays = new FirstTime(0);
  const loneValues = new FirstTime();
  let place = "";
  const note = () => ({
    text: `${name} goes over the values of one record, and never had more than one, as at ${place}`,
    hint: `for a figure over all records, use aggregate '${name}(…)'`,
    isNote: true,
  });
  scope.watch(counting(arrays));
  scope.watch({ clues: loneValues, finding: () => (arrays.count === 0 && loneValues.count > 0 ? note() : undefined) });
  return (at, argument) => {
    if (isNothing(argument)) return;
    if (kindOfDatum(argument) === Kind.Array) arrays.add();
    else if (loneValues.add()) place = at.place;
  };
}
