// Opens files, pipes and stdin.

import { closeSync, constants, fstatSync, openSync, readSync, type Stats, statSync } from "node:fs";
import type { SocketConstructorOpts, TcpSocketConnectOpts } from "node:net";
import { causeOf, errorCode, UnreadableInput } from "../../../base/failure";
import { loadNet, loadOs, loadTty } from "../../../base/libraries";
import { KIB, MIB } from "../../../base/units";
import { descriptorNamed, readAt } from "../../descriptors";
import { Notifier, type Pieces } from "../streams/pieces";
import { isUrl, labelOf, STDIN } from "./names";

const PIECE_SIZE = MIB;
/** What a pipe holds on Linux. */
const PIPE_SIZE = 64 * KIB;
/** In milliseconds. */
const LONGEST_GATHERING = 2;
const FIFO_MODE = 0o010000;

export interface LocalInput {
  readonly fd: number;
  /** The size of a file that can be read at any offset. Stdin is not one: its offset is shared with other programs. */
  readonly size: number | undefined;
  /** Takes the descriptor over, and closes it in the end. */
  pieces(): Pieces;
}

export function unreadable(name: string, error: unknown): UnreadableInput {
  const isMissing = errorCode(error) === "ENOENT";
  const cause = isMissing && name.includes("*") ? "it is a glob that matches no file" : causeOf(error);
  return new UnreadableInput(`cannot read ${labelOf(name)}: ${cause}`, {
    hint: isMissing ? hintForMissing(name) : undefined,
  });
}

function hintForMissing(name: string): string | undefined {
  if (/^\s*[[{]/.test(name)) return "to read JSON from the command line, pipe it in: echo '…' | jsontool …";
  if (name === "desc" || name === "asc") return `write the direction after its key: KEY:${name}`;
  return undefined;
}

export function statsOf(name: string): Stats | undefined {
  try {
    if (isUrl(name)) return undefined;
    return name === STDIN ? fstatSync(0) : statSync(name);
  } catch {
    // Reading reports an input that is not there, in its turn.
    return undefined;
  }
}

export function isSameFile(left: string, right: string): boolean {
  const [one, other] = [statsOf(left), statsOf(right)];
  return one?.isFile() === true && one.dev === other?.dev && one.ino === other.ino;
}

export function openLocal(name: string): LocalInput {
  let fd = 0;
  try {
    const known = name === STDIN ? undefined : statSync(name);
    // Opening a named pipe blocks until it has a writer. Linux lets the first read do the waiting, which can time out.
    const waitsLater = known?.isFIFO() && loadOs().platform() === "linux";
    const socket = known?.isSocket() ? descriptorNamed(name) : undefined;
    if (known) fd = socket ?? openSync(name, constants.O_RDONLY | (waitsLater ? constants.O_NONBLOCK : 0));
    const stats = known ?? fstatSync(fd);
    if (stats.isDirectory()) throw new Error("it is a directory with no file to read in it");
    const size = stats.isFile() && name !== STDIN && stats.size > 0 ? stats.size : undefined;
    // On Windows, isFIFO() is false for a pipe, although its mode says that it is one.
    if ((stats.mode & constants.S_IFMT) === FIFO_MODE || stats.isSocket())
      return { fd, size, pieces: () => pipePieces(fd) };
    const isTerminal = stats.isCharacterDevice() && loadTty().isatty(fd);
    return {
      fd,
      size,
      pieces: () => (isTerminal ? new (loadTty().ReadStream)(fd)[Symbol.asyncIterator]() : filePieces(fd)),
    };
  } catch (error) {
    if (fd !== 0) closeSync(fd);
    throw unreadable(name, error);
  }
}

async function* filePieces(fd: number): Pieces {
  const buffer = Buffer.allocUnsafeSlow(PIECE_SIZE);
  try {
    for (let count = readSync(fd, buffer); count > 0; count = readSync(fd, buffer)) yield buffer.subarray(0, count);
  } finally {
    if (fd !== 0) closeSync(fd);
  }
}

/**
 * Reads into one buffer, where a stream would allocate for each piece. It does not block, so timers and signals work. A
 * pipe gives little at a time, so what follows at once is gathered into one piece.
 */
async function* pipePieces(fd: number): Pieces {
  const buffer = Buffer.allocUnsafeSlow(PIECE_SIZE);
  const notifier = new Notifier();
  const state: { end: number; hasEnded: boolean; error?: Error } = { end: 0, hasEnded: false };
  const isFull = () => buffer.length - state.end < PIPE_SIZE;
  let timer: NodeJS.Timeout | undefined;
  const callback = (count: number) => {
    state.end += count;
    if (isFull() || count < PIPE_SIZE / 2) notifier.notify();
    else timer ??= setTimeout(notifier.notify, LONGEST_GATHERING);
    return !isFull();
  };
  const options: SocketConstructorOpts & Pick<TcpSocketConnectOpts, "onread"> = {
    fd,
    writable: false,
    // Node asks for the next read's room right after each read.
    onread: { buffer: () => (isFull() ? buffer : buffer.subarray(state.end)), callback },
  };
  const socket = new (loadNet().Socket)(options);
  socket.on("error", (error) => Object.assign(state, { error }));
  socket.on("close", () => {
    state.hasEnded = true;
    notifier.notify();
  });
  try {
    while (!state.hasEnded) {
      if (isFull()) state.end = 0;
      const start = state.end;
      socket.resume();
      await notifier.notified();
      socket.pause();
      clearTimeout(timer);
      timer = undefined;
      if (state.end > start) yield buffer.subarray(start, state.end);
    }
    if (state.error) throw state.error;
  } finally {
    socket.destroy();
  }
}

/** The size of all inputs together, if they are all files. */
export function totalSize(sources: readonly { readonly name: string }[]): number | undefined {
  let total = 0;
  for (const { name } of sources) {
    const stats = statsOf(name);
    if (!stats?.isFile()) return undefined;
    total += stats.size;
  }
  return total;
}

/** The first bytes of a file. */
export function readHead(path: string, length: number): Buffer {
  const head = Buffer.allocUnsafe(length);
  const fd = openSync(path, "r");
  try {
    return head.subarray(0, readAt(fd, head, 0, length, 0));
  } finally {
    closeSync(fd);
  }
}
