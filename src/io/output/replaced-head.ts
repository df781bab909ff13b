import { loadZlib } from "../../base/libraries";
import { KIB } from "../../base/units";
import { isGzip } from "../input/gzip";
import { readHead, unreadable } from "../input/local";
import { isGzipName } from "./gzip";

/** Deflate can pack a thousand bytes into one, so little of it is read. */
const COMPRESSED_HEAD_SIZE = 64 * KIB;

/** The first bytes of an input that is being replaced, without the compression that its replacement will have too. */
export function readReplacedHead(path: string, length: number): Buffer {
  const head = readHead(path, length);
  if (!isGzipName(path) || !isGzip(head)) return head;
  const { constants, gunzipSync } = loadZlib();
  try {
    const start = head.subarray(0, COMPRESSED_HEAD_SIZE);
    return gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH }).subarray(0, length);
  } catch (error) {
    throw unreadable(path, error);
  }
}
