import { CUT_OFF_HINT, causeOf, errorCode, Failure } from "../../base/failure";
import { loadZlib } from "../../base/libraries";
import { MIB } from "../../base/units";
import { Doorbell, type Pieces } from "./pieces";

const CHUNK_SIZE = MIB;
/** Node's thread pool inflates this far ahead of the scan. */
const CHUNKS_AHEAD = 3;
const TRAILING_DATA = "there is more data after the end of the gzip stream";

/** Inflates all members. What came out before a fault is given first, so the fault has one place however it was cut. */
export async function* gunzip(compressed: Pieces): Pieces {
  const inflater = loadZlib().createGunzip({ chunkSize: CHUNK_SIZE });
  const ready: Buffer[] = [];
  const doorbell = new Doorbell();
  const state: { isDone: boolean; error?: unknown } = { isDone: false };
  const finish = (error?: unknown) => {
    if (!state.isDone) Object.assign(state, { isDone: true, error });
    doorbell.ring();
  };
  inflater.on("data", (chunk: Buffer) => {
    if (ready.push(chunk) >= CHUNKS_AHEAD) inflater.pause();
    doorbell.ring();
  });
  const closed = new Promise((resolve) => inflater.on("close", resolve));
  inflater.on("error", (error) => finish(describe(error)));

  // After a fault, zlib never calls back for the write that was under way.
  const write = (piece: Buffer) =>
    new Promise<void>((resolve) => {
      inflater.once("close", resolve).write(piece, () => {
        inflater.off("close", resolve);
        resolve();
      });
    });
  const feed = async () => {
    let [fed, isInPadding] = [0, false];
    for await (const piece of compressed) {
      if (state.isDone) return;
      if (!isInPadding) await write(piece);
      // zlib stops at a zero after a member, and would drop whatever follows without a word.
      const unused = isInPadding ? piece : piece.subarray(inflater.bytesWritten - fed);
      if (!inflater.errored && unused.some((byte) => byte !== 0)) throw new Failure(TRAILING_DATA);
      isInPadding ||= unused.length > 0;
      fed += piece.length;
    }
    inflater.end();
    await closed;
  };
  feed().then(() => finish(), finish);

  try {
    while (true) {
      const chunk = ready.shift();
      inflater.resume();
      if (chunk) yield chunk;
      else if (state.isDone) break;
      else await doorbell.rung();
    }
    if (state.error) throw state.error;
  } finally {
    state.isDone = true;
    inflater.destroy();
  }
}

function describe(error: Error): Failure {
  if (error.message === "incorrect header check") return new Failure(TRAILING_DATA);
  if (errorCode(error) !== "Z_BUF_ERROR") return new Failure(`the gzip data is damaged: ${causeOf(error)}`);
  return new Failure("the gzip data is cut off", { hint: CUT_OFF_HINT });
}
