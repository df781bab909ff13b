// What an input's name says about it.

import { BrokenInput, Failure } from "../../../base/failure";

export const STDIN = "-";

/** Stands for the bytes or records that a program gives the library. */
export const GIVEN = "<input>";

export function isUrl(name: string): boolean {
  return /^https?:\/\//i.test(name);
}

/** The name for messages. A URL loses its password. */
export function labelOf(name: string): string {
  if (name === STDIN) return "<stdin>";
  return isUrl(name) ? name.replace(/^(\w+:\/\/)[^/?#]*@/, "$1") : name;
}

export function withoutCompression(name: string): string {
  return name.replace(/\.(gz|gzip|zst|zstd)$/i, "");
}

/** In lower case, with its dot. The extension of a compression does not count. */
export function extensionOf(name: string): string {
  const path = isUrl(name) ? name.replace(/[?#].*/s, "") : name;
  return /\.[a-z]+$/i.exec(withoutCompression(path))?.[0].toLowerCase() ?? "";
}

/** Decoders and converters do not know their input's name. */
export function placed(error: unknown, name: string): never {
  if (!(error instanceof Failure)) throw error;
  throw BrokenInput.from({ ...error.detail, place: error.detail.place ?? labelOf(name) });
}
