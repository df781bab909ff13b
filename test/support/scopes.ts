// Records and scopes made by hand, for tests of a part of a query without a run around it.
import { SingleBatch } from "../../src/json/batch";
import { parseJson } from "../../src/json/literal";
import { JsonRecord } from "../../src/json/record";
import { Condition } from "../../src/query/conditions/condition";
import { StageScope } from "../../src/query/stage-scope";

export function recordOf(json) {
  const record = new JsonRecord();
  record.start = parseJson(json);
  record.origin = { name: "in", label: "in", placesAreOffsets: false };
  record.line = 1;
  return record;
}

export const newScope = (ignoreCase = false) => new StageScope(undefined, ignoreCase);

export const where = (text, scope, quantifier = "some") =>
  new Condition({ kind: "where", text }, scope, { quantifier });

/** Shows the records to the scope, and then to `use`. Gives what the scope has found by then. */
export function findingsAfter(scope, jsons, use = (_record) => {}) {
  for (const record of jsons.map(recordOf)) {
    scope.observe(record);
    scope.observeChosen(new SingleBatch().of(record));
    use(record);
  }
  return scope.findings(true);
}
