// The functions that a program gives the library. They run on that program's thread, so each call costs a round trip.

import { Failure } from "../base/failure";
import type { Batch } from "../json/batch";
import type { JsonRecord } from "../json/record";
import { MISSING } from "../json/value";
import { valuesOnLines } from "../json/value-lines";
import { Ascii } from "../kernel/ascii";
import { Builder } from "../kernel/builder";
import { Lookahead } from "./batches/lookahead";
import type { Evaluate } from "./batches/vector";
import { Vector } from "./batches/vector";
import type { Selector } from "./paths/selector";
import type { Callback, Scope } from "./scope";
import type { Window } from "./windows/window";

/** The program knows the cause. */
export const PROGRAM_FAILED = "the program's own code has failed";

/** Stands for the results that a call has not given: after a throw, or after the last that the query needs. */
const FAILED = "failed";

export function compileCallback(callback: Callback, scope: Scope): Evaluate {
  // It reads all of the record.
  scope.optionalPath(".");
  const calls = new Calls(callback);
  const { windows } = scope;
  const read = callback.seesEveryRecord && "add" in windows ? windows.add(calls) : callingOneByOne(calls, scope);
  return (batch) => {
    const results = read(batch);
    // The records before the one that failed are then given their turn.
    if (results.hasComputed) throw new Failure(PROGRAM_FAILED);
    return results;
  };
}

export function callbackSelector(callback: Callback, scope: Scope): Selector {
  const evaluate = compileCallback(callback, scope);
  const lookahead = new Lookahead(evaluate, scope.cursor);
  const get = (record: JsonRecord) => lookahead.get(record);
  return { label: "key", isSingle: true, get, all: (record) => [get(record)], reader: () => evaluate };
}

/** A record may be tested again for a message, but the function has effects and must not hear of that. */
function callingOneByOne(calls: Calls, scope: Scope): Evaluate {
  scope.requireOrder();
  let last: { readonly position: number; readonly results: Vector } | undefined;
  return (batch) => {
    const { position } = scope;
    if (last?.position !== position) last = { position, results: calls.callFor(batch, position) };
    return last.results;
  };
}

/** As a window, it is computed once for each batch, in order and on the main thread. */
class Calls implements Window {
  private readonly json = new Builder();
  private readonly results = new Vector();
  private seen = 0;

  constructor(private readonly callback: Callback) {}

  advance(batch: Batch): Vector {
    this.seen += batch.size;
    return this.callFor(batch, this.seen - batch.size);
  }

  callFor(batch: Batch, firstIndex: number): Vector {
    const { json, results } = this;
    json.clear();
    for (let position = 0; position < batch.size; position++) {
      const { start, end, key } = batch.record(position);
      json.byte(Ascii.OpenBracket).compact(start, end).byte(Ascii.Comma);
      (key === MISSING ? json.text(String(firstIndex + position)) : json.value(key)).text("]\n");
    }
    const given = this.callback.call(json.view());
    json.clear().text(`${given.join("\n")}\n`);
    results.reset(batch.size).values.set(valuesOnLines(json).subarray(0, given.length));
    for (let position = given.length; position < batch.size; position++) results.setObject(position, FAILED);
    return results;
  }
}
