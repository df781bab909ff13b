import { hasJsonForm } from "../base/javascript-values";
import type { Chunk } from "./protocol";
import { ValueReader } from "./results";
import { isThenable, jsonOfGiven } from "./values";

/** What the engine wants of a function. */
export interface FunctionUse {
  readonly run: (record: never, index: never) => unknown;
  /** Only the truth of its results counts. */
  readonly isTest: boolean;
}

/** The results after which a query has enough: this many, and for a test only those with this truth. */
export interface Enough {
  readonly count: number;
  readonly truth?: boolean;
}

/** A function of the program, for one run. */
export class UserFunction {
  private missing: number;

  /** The engine asks for a batch at a time, and without `enough` the function is called for all of it. */
  constructor(
    private readonly use: FunctionUse,
    private readonly enough?: Enough,
  ) {
    this.missing = enough?.count ?? Infinity;
  }

  /** Adds the JSON of each result to `results`, which keeps them if a later call throws. */
  async callAll(argumentLists: Chunk, results: string[], isStopped: () => boolean): Promise<void> {
    const { run, isTest } = this.use;
    const reader = new ValueReader().add(argumentLists);
    for (let list = reader.next(); list !== undefined; list = reader.next()) {
      if (this.missing === 0 || isStopped()) return;
      const returned = run(...(list as Parameters<typeof run>));
      const value: unknown = isThenable(returned) ? await returned : returned;
      const result = isTest ? Boolean(value) : value;
      results.push(hasJsonForm(result) ? jsonOfGiven(result, "the result of a function") : "");
      if (!isTest || result === this.enough?.truth) this.missing--;
    }
  }
}
