// How `set` and `fill` put a value in, and what they notice about the one that it replaces.

import { shellWord } from "../../base/wording";
import type { JsonRecord } from "../../json/record";
import { isContainer, isNil, Kind, kindName, kindOf, MISSING, type Value } from "../../json/value";
import type { Path } from "../../query/paths/path";
import type { Scope } from "../../query/scope";
import type { Context } from "../command";
import type { Put } from "./assigner";
import { changeNote } from "./change-notes";
import type { Placing } from "./filling";

const IF_MEANT = "if it is meant, give the value as a formula with -e";

/** `mayMeanPush` is for a command whose name does not say that it replaces every element. */
export function setting(context: Context, { mayMeanPush }: { mayMeanPush: boolean }): Placing {
  return {
    creates: context.args.has("create"),
    replaces: true,
    putAt: (path) => replacing(context, path, mayMeanPush),
  };
}

function replacing({ args, scope }: Context, path: Path | undefined, mayMeanPush: boolean): Put {
  // What a formula or a function gives has the type that was asked for.
  if (args.has("expr") || args.has("fn")) return computing(path, scope);

  let newKind = Kind.Missing;
  const noteType = changeNote(scope, (example) => ({
    text: `a string became a ${kindName(newKind)}: ${example}`,
    hint: `to keep it a string, add --string; ${IF_MEANT}`,
  }));
  const notePush = mayMeanPush && path ? pushNote(path, scope) : undefined;
  return (json, value, old, record) => {
    newKind = kindOf(value);
    if (kindOf(old) === Kind.String && (newKind === Kind.Number || newKind === Kind.Boolean)) noteType(record, old);
    if (kindOf(old) === Kind.String || kindOf(old) === Kind.Number) notePush?.(record, old);
    json.value(value);
  };
}

function computing(path: Path | undefined, scope: Scope): Put {
  const noteLoss = changeNote(scope, (example) => ({
    text: `the formula gave nothing for ${path?.text ?? "a record"}, so null took the place of ${example}`,
    hint: `to keep such a value, end the formula with ?? ${path?.text ?? "."}; if null is meant, with ?? null`,
    stopsEveryEdit: true,
  }));
  return (json, value, old, record, tracer) => {
    if (value === MISSING && !isNil(old)) noteLoss(record, old);
    if (value === MISSING) json.text("null");
    else json.value(value);
    return isContainer(old) ? tracer?.replaced(old, value, true) : undefined;
  };
}

function pushNote({ syntax, text }: Path, scope: Scope): ((record: JsonRecord, old: Value) => void) | undefined {
  const last = syntax.segments.at(-1);
  if (last?.kind !== "each" || last.name !== undefined) return undefined;
  return changeNote(scope, (example) => ({
    text: `${text} replaced every element, such as ${example}`,
    hint: `to append one, use push ${shellWord(text.slice(0, last.start) || ".")} VALUE; if it is meant, use fill VALUE --prop ${shellWord(text)}`,
  }));
}
