// What an input's name says about it.

import type { InputFormat } from "../../scan/contract";

export const STDIN = "-";

export function isUrl(name: string): boolean {
  return /^https?:\/\//i.test(name);
}

/** The name for messages. A URL loses its password. */
export function labelOf(name: string): string {
  if (name === STDIN) return "<stdin>";
  return isUrl(name) ? name.replace(/^(\w+:\/\/)[^/?#]*@/, "$1") : name;
}

export function formatByName(name: string): InputFormat {
  const path = isUrl(name) ? name.replace(/[?#].*/s, "") : name;
  const extension = /\.(ndjson|jsonl|jsonc)(\.(gz|gzip|zst|zstd))?$/i.exec(path)?.[1].toLowerCase();
  if (extension === undefined) return "auto";
  return extension === "jsonc" ? "jsonc" : "ndjson";
}
