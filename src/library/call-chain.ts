import type { QueryRequest } from "./protocol";
import type { RunSetup } from "./run-stream";
import { RunStream } from "./run-stream";
import type { OpenInput } from "./sources";
import type { Call } from "./steps";
import { callOf, stepsOf } from "./steps";
import { ValueBuilder } from "./values";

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

/** An input with the commands that follow it, and the ways to run those. */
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
    return new RunStream(() => {
      const { open, ...beginning } = this.beginning();
      const calls = this.calls.map((call) => call());
      return { ...beginning, ...stepsOf(calls.length > 0 ? calls : [VIEW]), output: outputOf?.(), given: open() };
    });
  }

  async *values(): AsyncGenerator<unknown, void, undefined> {
    const [stream, builder] = [this.open(), new ValueBuilder()];
    for await (const text of textOfStream(stream)) {
      for (const value of builder.add(text)) {
        // After an abort, the stream has the error.
        if (stream.errored) throw stream.errored;
        yield value;
      }
    }
  }

  async collect(output?: () => QueryRequest["output"]): Promise<{ values: unknown[]; isList: boolean }> {
    const [stream, builder] = [this.open(output), new ValueBuilder()];
    const values: unknown[] = [];
    for await (const text of textOfStream(stream)) for (const value of builder.add(text)) values.push(value);
    return { values, isList: stream.ending?.isList ?? false };
  }
}

/** However the loop over it ends, it ends only when the run has. */
async function* textOfStream(stream: RunStream): AsyncIterable<string> {
  const closed = new Promise((resolve) => stream.once("close", resolve));
  try {
    yield* stream.setEncoding("utf8");
  } finally {
    stream.destroy();
    await closed;
  }
}
