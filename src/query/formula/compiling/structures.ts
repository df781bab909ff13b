// Object literals, template strings, and `.name` or `[n]` after a value.

import { Kind } from "../../../json/value";
import { foldCase } from "../../scalars/text-matcher";
import type { Expression, ExpressionOf, Member } from "../../syntax/formula/tree";
import { type Datum, type Evaluate, isNothing, kindOfDatum, numberIn, plainOf, Wrong } from "../values/datum";
import { limitText } from "../values/limits";
import { textOf } from "../values/writing";
import type { Compiling, Context } from "./context";

export function compileObject(compiling: Compiling, members: readonly Member[], context: Context): Evaluate {
  const fillers = members.map(({ name, value }) => {
    const evaluate = compiling.compile(value, context);
    return { name, evaluate, site: name === undefined ? compiling.siteOf(value) : undefined };
  });
  return (record) => {
    const object = new Map<string, Datum>();
    for (const { name, evaluate, site } of fillers) {
      const datum = evaluate(record);
      const spread = name === undefined ? plainOf(datum) : undefined;
      if (name !== undefined) object.set(name, datum);
      else if (spread instanceof Map) for (const member of spread) object.set(...member);
      else if (!isNothing(spread)) site?.refuse(record, new Wrong(datum, "only an object can be spread in an object"));
    }
    return object;
  };
}

export function compileTemplateString(compiling: Compiling, parts: readonly Expression[], context: Context): Evaluate {
  const evaluators = parts.map((part) => compiling.compile(part, context));
  return (record) => {
    let text = "";
    for (const evaluate of evaluators) {
      text += textOf(evaluate(record));
      limitText(text.length);
    }
    return text;
  };
}

/** As in a path, what is not there is missing, and no mistake. */
function childOf(owner: Datum, key: Datum, ignoreCase: boolean): Datum {
  if (isNothing(key) || kindOfDatum(key) >= Kind.Array) return undefined;
  const plain = plainOf(owner);
  const name = textOf(key);
  if (plain instanceof Map) {
    if (!ignoreCase) return plain.get(name);
    return [...plain].findLast(([member]) => foldCase(member) === foldCase(name))?.[1];
  }
  if (typeof plain !== "string" && !Array.isArray(plain)) return undefined;
  if (name === "length") return plain.length;
  const index = Number(numberIn(key));
  return Number.isInteger(index) ? plain.at(index) : undefined;
}

export function compileAccess(compiling: Compiling, access: ExpressionOf<"access">, context: Context): Evaluate {
  const [owner, key] = [compiling.compile(access.owner, context), compiling.compile(access.key, context)];
  const { ignoreCase } = compiling.scope;
  return (record) => childOf(owner(record), key(record), ignoreCase);
}
