import { SingleBatch } from "../../src/json/batch";
import { parseJson } from "../../src/json/literal";
import { JsonRecord } from "../../src/json/record";
import { compactJsonOf } from "../../src/json/text";
import { endOf, MISSING } from "../../src/json/value";
import { Builder } from "../../src/kernel/builder";
import { inBriefArena } from "../../src/kernel/heap";
import { StageScope } from "../../src/query/stage-scope";

const builder = new Builder();

export const shown = (value) => (value === MISSING ? "missing" : compactJsonOf(value));

export function scopeWith({ ignoreCase = false, ...settings } = {}) {
  return new StageScope(undefined, ignoreCase, settings);
}

/** Shows JSON text to a scope as a record, which lasts until the next call. */
export function observed(scope, json) {
  const record = new JsonRecord();
  record.start = parseJson(json, builder);
  if (record.start === MISSING) throw new Error(`${json} is not JSON`);
  record.end = endOf(record.start);
  record.origin = { name: "input", label: "input", placesAreOffsets: false };
  record.line = scope.position + 2;
  scope.observe(record);
  scope.observeChosen(new SingleBatch().of(record));
  return record;
}

/** The values of a formula as JSON, with spaces between them, and what its scope then has to say. */
export function run(formula, json = "{}", { as = "formula", ...settings } = {}) {
  let outcome = { result: "", findings: [] };
  // Test files share a heap, which thousands of compiled formulas would fill.
  inBriefArena(() => {
    const scope = scopeWith(settings);
    const selector = scope[as](formula);
    const values = [json].flat().flatMap((text) => selector.all(observed(scope, text)).map(shown));
    outcome = { result: values.join(" "), findings: scope.findings(true) };
  });
  return outcome;
}

export const evaluate = (formula, json, settings) => run(formula, json, settings).result;

/** The value of a formula on a JavaScript value, as a JavaScript value. */
export function compute(formula, record, settings) {
  const result = evaluate(formula, JSON.stringify(record), settings);
  return result === "missing" ? undefined : JSON.parse(result);
}

export function refusal(action) {
  try {
    action();
  } catch (error) {
    if (error.detail) return error.detail;
    throw error;
  }
  throw new Error("it was not refused");
}
