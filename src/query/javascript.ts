// --fn: JavaScript that the user wrote, run with the user's own rights.

import { causeOf, Failure, UsageError } from "../base/failure";
import { fromJson, hasJsonForm, toJson } from "../base/javascript-values";
import { shellWord, shorten } from "../base/wording";
import type { JsonRecord } from "../json/record";
import { MISSING, stringOf } from "../json/value";
import { Builder } from "../kernel/builder";
import { bytes } from "../kernel/heap";
import { decode } from "../kernel/utf8";
import { testingEach } from "./batches/evaluation";
import type { Evaluate } from "./batches/vector";
import { callbackSelector, compileCallback } from "./callbacks";
import type { Trace } from "./formula/compiling/context";
import type { Selector } from "./paths/selector";
import type { Scope } from "./scope";

const NOT_ASYNC = "write a plain function that returns its result, such as 'r => r.age >= 18'";

const MENTIONS_LODASH = /(?<![\w$])_(?![\w$])/;

const loadLodash = (): unknown => require("lodash");

function compile(source: string): (record: unknown, index: number | string) => unknown {
  let compiled: unknown;
  try {
    compiled = new Function("_", `return (${source}\n);`)(MENTIONS_LODASH.test(source) ? loadLodash() : undefined);
  } catch (error) {
    throw new UsageError(`--fn ${source} is not a function: ${causeOf(error)}`, "write it as 'r => r.age >= 18'");
  }
  if (typeof compiled !== "function") {
    throw new UsageError(`--fn ${source} is not a function`, `write it as ${shellWord(`r => ${source}`)}`);
  }
  if (compiled.constructor !== Function) throw new UsageError("--fn cannot be async or a generator", NOT_ASYNC);
  return (record, index) => compiled(record, index);
}

/** Runs the function on a record and hands its result to `use`, which may throw as well. */
function caller<Result>(
  source: string,
  scope: Scope,
  use: (result: unknown) => Result,
): (record: JsonRecord) => Result {
  const run = compile(source);
  scope.requireOrder();
  return (record) => {
    const argument = fromJson(decode(bytes, record.start, record.end));
    try {
      const result = run(argument, record.key === MISSING ? scope.position : stringOf(record.key));
      if (!(result instanceof Promise)) return use(result);
      // Its rejection would otherwise end the process with a stack trace.
      result.catch(() => {});
    } catch (error) {
      const cause = error instanceof Error ? `${error.name}: ${error.message}` : String(error);
      throw new Failure(`--fn threw ${cause}`, { place: record.place });
    }
    throw new UsageError("--fn returned a promise, and cannot be async", NOT_ASYNC);
  };
}

export function compileUserTest(source: string, scope: Scope, trace: Trace): Evaluate {
  const callback = scope.callbacks.get(source);
  if (callback) return compileCallback(callback, scope);
  const run = caller(source, scope, (result) => result);
  let last: unknown;
  return testingEach((record) => {
    // The function may have effects, so it does not run again for a message. Its stage takes one record at a time.
    if (!trace.isOn) last = run(record);
    else {
      const shown = typeof last === "object" && last !== null ? "an object" : shorten(String(last));
      trace.evidence = { text: `it returned ${shown}`, culprit: MISSING };
    }
    return Boolean(last);
  });
}

export function functionSelector(source: string, scope: Scope): Selector {
  const callback = scope.callbacks.get(source);
  if (callback) return callbackSelector(callback, scope);
  const json = new Builder();
  const get = caller(source, scope, (result) => {
    if (!hasJsonForm(result)) return MISSING;
    return json.clear().text(toJson(result)).seal();
  });
  return { label: "key", isSingle: true, get, all: (record) => [get(record)] };
}
