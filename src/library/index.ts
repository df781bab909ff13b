// The package's entry for programs. It holds no part of the engine, which runs on a thread of its own.

import { CallChain } from "./call-chain";
import type { InputOptions, RunOptions, Source, UnknownRecord } from "./options";
import { Query } from "./query";
import { inputOf, inputOfRecords, type OpenInput } from "./sources";
import { settingsOf } from "./steps";

export { JsonToolError, type Warning } from "./error";
export type {
  CheckOptions,
  CheckReport,
  InputOptions,
  Iteratee,
  Key,
  OutputOptions,
  Predicate,
  RuleReport,
  RunOptions,
  Source,
  UnknownRecord,
} from "./options";
export type { Query };

/** Begins a query on a file, directory, glob or URL, on a list of those, or on bytes. `T` is not checked. */
export function from<T = UnknownRecord>(source: Source, options?: InputOptions): Query<T> {
  return queryOf(inputOf(source), options);
}

/** Begins a query on values. They go to the engine as JSON, so the query gives copies of them. */
export function fromRecords<T>(records: Iterable<T> | AsyncIterable<T>, options?: RunOptions): Query<T> {
  return queryOf(inputOfRecords(records), options);
}

function queryOf<T>(open: OpenInput, options: InputOptions | undefined): Query<T> {
  return new Query(
    CallChain.from(() => {
      const { signal, onWarning, ...others } = options ?? {};
      return { open, signal, onWarning, input: settingsOf(others) };
    }),
  );
}
