// --fn: JavaScript that the user wrote, run with the user's own rights.

import { causeOf, Failure, UsageError } from "../base/failure";
import { shellWord, shorten } from "../base/wording";
import type { JsonRecord } from "../json/record";
import { forEachElement, type Node, treeOf } from "../json/tree";
import { isTrue, Kind, kindOf, MISSING, type Numeric, numberOf, stringOf } from "../json/value";
import { Ascii } from "../kernel/ascii";
import { Builder } from "../kernel/builder";
import { bytes } from "../kernel/heap";
import { decode } from "../kernel/utf8";
import { testingEach } from "./batches/evaluation";
import type { Evaluate } from "./batches/vector";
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
    const argument = toJavaScript(record, (integer) => integer);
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
  const json = new Builder();
  const get = caller(source, scope, (result) => {
    if (!hasJsonForm(result)) return MISSING;
    appendJavaScript(json.clear(), result);
    return json.seal();
  });
  return { label: "key", isSingle: true, get, all: (record) => [get(record)] };
}

// Converts between values in the heap and JavaScript's, for --fn and --schema.

/** `onBigInteger` decides what an integer beyond 2^53 becomes. Without it, it is rounded as JSON.parse does. */
function toJavaScript(record: JsonRecord, onBigInteger?: (integer: bigint) => Numeric): unknown {
  const text = decode(bytes, record.start, record.end);
  if (!onBigInteger || !/(?:^|[\s:,[-])\d{16}/.test(text)) {
    try {
      return JSON.parse(text);
    } catch {
      // The record is valid, so it holds NaN or Infinity.
    }
  }
  return convert(treeOf(record.start), onBigInteger ?? Number);
}

function convert(node: Node, onBigInteger: (integer: bigint) => Numeric): unknown {
  const { value, children } = node;
  switch (kindOf(value)) {
    case Kind.Object:
      // Unlike assignment, this makes __proto__ an ordinary name.
      return Object.fromEntries(children.map((child) => [stringOf(child.name), convert(child, onBigInteger)]));
    case Kind.Array: {
      const elements: unknown[] = [];
      forEachElement(node, (element) => elements.push(convert(element, onBigInteger)));
      return elements;
    }
    case Kind.String:
      return stringOf(value);
    case Kind.Number: {
      const number = numberOf(value);
      return typeof number === "bigint" ? onBigInteger(number) : number;
    }
    default:
      return kindOf(value) === Kind.Boolean ? isTrue(value) : null;
  }
}

function hasJsonForm(value: unknown): boolean {
  return value !== undefined && typeof value !== "function" && typeof value !== "symbol";
}

/** As JSON.stringify, but BigInts, NaN and Infinity stay numbers, and a Set or Map keeps its contents. */
export function appendJavaScript(builder: Builder, value: unknown): void {
  if (typeof value === "string") builder.string(value);
  else if (typeof value !== "object" || value === null) builder.text(hasJsonForm(value) ? String(value) : "null");
  else if ("toJSON" in value && typeof value.toJSON === "function") appendJavaScript(builder, value.toJSON());
  else if (Array.isArray(value) || value instanceof Set) {
    builder.byte(Ascii.OpenBracket);
    for (const element of value) appendJavaScript(builder.separate(), element);
    builder.byte(Ascii.CloseBracket);
  } else {
    builder.byte(Ascii.OpenBrace);
    for (const [name, member] of value instanceof Map ? value : Object.entries(value)) {
      if (hasJsonForm(member)) appendJavaScript(builder.separate().name(String(name)), member);
    }
    builder.byte(Ascii.CloseBrace);
  }
}
