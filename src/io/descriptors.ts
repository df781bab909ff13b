// Blocking I/O on file descriptors. It gives back-pressure for free, and nothing is left unwritten at exit.

import { openSync, readSync, unlinkSync, writeSync } from "node:fs";
import { join, sep } from "node:path";
import type { WriteStream } from "node:tty";
import { errorCode } from "../base/failure";
import { loadTty } from "../base/libraries";

const neverSignalled = new Int32Array(new SharedArrayBuffer(4));

const consoles = new Map<number, WriteStream | undefined>();

/**
 * A Windows console reads raw bytes in its own code page, which is seldom UTF-8. Node's terminal stream converts them,
 * and libuv has written them by the time it returns.
 */
function windowsConsole(fd: number): WriteStream | undefined {
  if (sep !== "\\" || fd > 2) return undefined;
  const tty = loadTty();
  if (!consoles.has(fd)) consoles.set(fd, tty.isatty(fd) ? new tty.WriteStream(fd) : undefined);
  return consoles.get(fd);
}

/** Writes all of `data`. Another program may have made the descriptor non-blocking, so it waits when told to. */
export function writeAll(fd: number, data: Uint8Array, position?: number): void {
  const terminal = windowsConsole(fd);
  if (terminal) terminal.write(Buffer.from(data));
  else writeRaw(fd, data, position);
}

function writeRaw(fd: number, data: Uint8Array, position: number | undefined): void {
  for (let written = 0, delay = 0.05; written < data.length; ) {
    try {
      written += writeSync(
        fd,
        data,
        written,
        data.length - written,
        position === undefined ? null : position + written,
      );
      delay = 0.05;
    } catch (error) {
      if (errorCode(error) !== "EAGAIN") throw error;
      Atomics.wait(neverSignalled, 0, 0, delay);
      delay = Math.min(delay * 2, 20);
    }
  }
}

/** Reads `length` bytes, or as many as the file has. Returns how many. */
export function readAt(fd: number, target: Uint8Array, start: number, length: number, position: number): number {
  let total = 0;
  while (total < length) {
    const count = readSync(fd, target, start + total, length - total, position + total);
    if (count === 0) break;
    total += count;
  }
  return total;
}

/** The process's own descriptor that a name stands for. Opening it by that name fails if it is a socket. */
export function descriptorNamed(path: string): number | undefined {
  const standard = ["/dev/stdin", "/dev/stdout", "/dev/stderr"].indexOf(path);
  if (standard !== -1) return standard;
  const number = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path)?.[1];
  return number === undefined ? undefined : Number(number);
}

export function temporaryName(folder: string): string {
  return join(folder, `.jsontool-${Math.random().toString(36).slice(2)}.tmp`);
}

/** Opens a private file that has no name, so that it is gone however the process ends. */
export function openAnonymous(folder: string): number {
  const path = temporaryName(folder);
  const fd = openSync(path, "wx+", 0o600);
  unlinkSync(path);
  return fd;
}
