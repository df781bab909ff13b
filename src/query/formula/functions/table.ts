// Every function of formulas. The compiler, help and completion all read this table.

import { encodingFunctions } from "./encodings";
import type { FunctionEntry } from "./entry";
import { listFunctions } from "./lists";
import { numberFunctions } from "./numbers";
import { objectFunctions, otherFunctions } from "./other";
import { textFunctions } from "./text";
import { timeFunctions } from "./times";
import { windowFunctions } from "./windows";

export function functionsByKind(): Record<string, readonly FunctionEntry[]> {
  return {
    text: textFunctions(),
    numbers: numberFunctions(),
    lists: listFunctions(),
    windows: windowFunctions(),
    objects: objectFunctions(),
    times: timeFunctions(),
    encodings: encodingFunctions(),
    other: otherFunctions(),
  };
}

let byName: ReadonlyMap<string, FunctionEntry> | undefined;

/** Under their names and aliases. It is built when the first formula needs it. */
export function functionsByName(): ReadonlyMap<string, FunctionEntry> {
  byName ??= new Map(
    Object.values(functionsByKind())
      .flat()
      .flatMap((entry) => [entry.name, ...(entry.aliases ?? [])].map((name) => [name, entry])),
  );
  return byName;
}
