import type { QueryRequest } from "./protocol";
import type { RunSetup } from "./run-stream";
import { RunStream } from "./run-stream";
import type { OpenInput } from "./sources";
import { GivenBytes } from "./sources";
import type { Call } from "./steps";
import { callOf, stepsOf } from "./steps";

/** What `from` was given. */
interface Beginning extends Pick<RunSetup, "input" | "signal" | "onWarning"> {
  readonly open: OpenInput;
}

const VIEW = callOf("view", [], undefined);

/** Does some work now, since the program may change its arguments later. Its error comes when the result is asked for. */
function settled<Result>(work: () => Result): () => Result {
  try {
    const result = work();
    return () => result;
  } catch (error) {
    return () => {
      throw error;
    };
  }
}

/** An input with the commands that follow it. */
export class CallChain {
  private constructor(
    private readonly beginning: () => Beginning,
    private readonly calls: readonly (() => Call)[],
  ) {}

  static from(beginning: () => Beginning): CallChain {
    return new CallChain(settled(beginning), []);
  }

  with(call: () => Call): CallChain {
    return new CallChain(this.beginning, [...this.calls, settled(call)]);
  }

  /** Without an `output`, the stream has the lines of `ValueStep`. */
  open(output?: () => QueryRequest["output"]): RunStream {
    const outputOf = output && settled(output);
    const prepare = () => {
      const { open, ...beginning } = this.beginning();
      const given = open();
      try {
        const calls = this.calls.map((call) => call());
        return { ...beginning, ...stepsOf(calls.length > 0 ? calls : [VIEW]), output: outputOf?.(), given };
      } catch (error) {
        if (given instanceof GivenBytes) given.close();
        throw error;
      }
    };
    return new RunStream(prepare, output === undefined);
  }
}
