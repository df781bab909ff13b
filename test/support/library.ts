// The built package, as a program loads it.
import { createRequire } from "node:module";
import { lines, ROOT } from "./scratch";

export const { from, fromRecords, JsonToolError } = createRequire(import.meta.url)(ROOT);

export const bytesOf = (records) => Buffer.from(lines(records));

/** What a promise rejects with. */
export const failureOf = (promise) =>
  promise.then(
    (value) => Promise.reject(new Error(`it gave ${String(value)}`)),
    (error) => error,
  );

/** A source of `{ n }` without an end. `ended` settles once it has been told to stop. */
export function endless() {
  const source = { given: 0 };
  source.ended = new Promise((resolve) => {
    source[Symbol.asyncIterator] = async function* () {
      try {
        while (true) yield Array.from({ length: 100 }, () => `{"n":${source.given++}}\n`).join("");
      } finally {
        resolve();
      }
    };
  });
  return source;
}
