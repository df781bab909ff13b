// Turns the arguments of a query's methods into the operands and options of commands.

import { isDate } from "node:util/types";
import { hasJsonForm, isNonArrayObject } from "../base/javascript-values";
import { JsonToolError } from "./error";
import type { QueryStep, Setting } from "./protocol";
import { inputName } from "./sources";
import type { Enough, FunctionUse } from "./user-function";
import { UserFunction } from "./user-function";
import { jsonOfGiven, patternOf } from "./values";

/** As a `Setting`, but it may still hold a function. */
export interface Argument {
  readonly name: string;
  readonly value: Setting["value"] | FunctionUse;
}

export interface Call {
  readonly command: string;
  readonly operands: readonly string[];
  readonly arguments: readonly Argument[];
}

function refuse(what: string, wanted: string): never {
  throw new JsonToolError(`${what} must be ${wanted}`);
}

function isFunction(value: unknown): value is FunctionUse["run"] {
  return typeof value === "function";
}

export function callOf(
  command: string,
  given: readonly Argument[],
  options: unknown,
  operands: readonly string[] = [],
): Call {
  return { command, operands, arguments: [...given, ...settingsOf(options)] };
}

/** One of lodash's four forms. */
export function testArguments(predicate: unknown): Argument[] {
  if (predicate === undefined) return [];
  if (isFunction(predicate)) return [{ name: "fn", value: { run: predicate, isTest: true } }];
  if (typeof predicate === "string") return [{ name: "prop", value: predicate }];
  if (isNonArrayObject(predicate) || (Array.isArray(predicate) && predicate.length === 2))
    return [{ name: "match", value: patternOf(predicate) }];
  return refuse("a predicate", "a function, an object to match, [path, value], or a path");
}

/** Paths or functions, alone or in a list. As in lodash, without any the key is the record itself. */
export function keyArguments(keys: unknown): Argument[] {
  const all: unknown[] = [keys ?? []].flat(2);
  return (all.length > 0 ? all : ["."]).map((key) => {
    if (isFunction(key)) return { name: "fn", value: { run: key, isTest: false } };
    return { name: "prop", value: requireText(key, "a key", "a path or a function") };
  });
}

export function pathArguments(paths: unknown): Argument[] {
  const all: unknown[] = [paths].flat(2);
  if (all.length === 0) refuse("the list of paths", "not empty");
  return all.map((path) => ({ name: "prop", value: requireText(path, "a path") }));
}

export function requireText(text: unknown, what: string, wanted = "a string"): string {
  return typeof text === "string" ? text : refuse(what, wanted);
}

/** Divides the arguments of a method that takes any number of them, and then options. */
export function withLastOptions(all: readonly unknown[]): [items: unknown[], options: unknown] {
  const last = all.at(-1);
  return last === undefined || isNonArrayObject(last) ? [all.slice(0, -1), last] : [[...all], undefined];
}

/** For a command whose value is an operand, or else computed by a function or the option `expr`. */
export function withValue(command: string, given: readonly Argument[], value: unknown, options: unknown): Call {
  if (isFunction(value)) return callOf(command, [...given, ...keyArguments(value)], options);
  if (!isNonArrayObject(options) || options.expr === undefined)
    return callOf(command, given, options, [valueAsJson(value)]);
  return value === undefined ? callOf(command, given, options) : refuse("beside expr, the value", "undefined");
}

export function valueAsJson(value: unknown): string {
  return hasJsonForm(value) ? jsonOfGiven(value, "the value") : refuse("the value", "something that JSON can hold");
}

/** `{ a: "b" }` as `a=b`. `spell` quotes the side that is a plain name. */
export function pairsOf(pairs: unknown, spell: (left: string, right: string) => string): string {
  if (!isNonArrayObject(pairs)) return requireText(pairs, "the first argument", "a string or an object");
  return Object.entries(pairs)
    .map(([left, right]) => spell(left, requireText(right, left)))
    .join(",");
}

export function settingsOf(options: unknown): Setting[] {
  if (options === undefined) return [];
  if (!isNonArrayObject(options)) refuse("the options", "an object");
  return Object.entries(options).flatMap(([name, value]) => (value === undefined ? [] : settingOf(name, value)));
}

function settingOf(name: string, value: unknown): Setting {
  if (name === "match") return { name, value: patternOf(value) };
  if ((name === "header" || name === "headers") && isNonArrayObject(value))
    return { name: "header", value: [...headersOf(value)].map((header) => header.join(": ")) };
  if (Array.isArray(value)) return { name, value: value.map((item) => requireText(item, `each item of ${name}`)) };
  if (typeof value === "string" || typeof value === "number" || typeof value === "boolean") return { name, value };
  if (value instanceof URL) return { name, value: inputName(value) };
  if (isDate(value) && !Number.isNaN(value.getTime())) return { name, value: value.toISOString() };
  return refuse(`the option ${name}`, "a string, a number, a boolean, a valid Date or a list of strings");
}

function headersOf(headers: object): Headers {
  if (headers instanceof Headers) return headers;
  return new Headers(Object.entries(headers).filter(([, value]) => value !== undefined));
}

/** The steps for one run, and the functions that their names stand for. */
export function stepsOf(calls: readonly Call[]): { steps: QueryStep[]; functions: Map<string, UserFunction> } {
  const functions = new Map<string, UserFunction>();
  const steps = calls.map((call, position) => {
    const settings = call.arguments.map(({ name, value }) => {
      if (typeof value !== "object" || !("run" in value)) return { name, value };
      const label = `function ${functions.size + 1}`;
      functions.set(label, new UserFunction(value, enoughFor(call, calls.at(position + 1))));
      return { name, value: label };
    });
    return { command: call.command, operands: call.operands, settings };
  });
  return { steps, functions };
}

/** As in lodash, a function is not called for the records after the one that decides. */
function enoughFor({ command, arguments: { length } }: Call, next: Call | undefined): Enough | undefined {
  if (length > 1) return undefined;
  const truth = command !== "every" && command !== "reject";
  if (["every", "some", "none", "find"].includes(command)) return { count: 1, truth };
  const count = next?.command === "take" && next.arguments.length === 0 ? Number(next.operands[0]) : 0;
  return count > 0 && ["filter", "reject", "map"].includes(command) ? { count, truth } : undefined;
}
