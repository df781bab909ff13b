// Which files a URL may stand for. Nothing is ever fetched.

import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { UsageError } from "../../../base/failure";
import type { Resource } from "./survey";
import { decodePercents, isRelative, resolveUri } from "./uri";

/** One `--ref URL=DIR`. */
export interface Mapping {
  readonly prefix: string;
  readonly folder: string;
}

export function parseMapping(text: string): Mapping {
  const [, url = "", folder] = /^(.+?)=(.+)$/s.exec(text) ?? [];
  const prefix = resolveUri(url);
  if (prefix !== undefined) return { prefix, folder };
  throw new UsageError(`--ref ${text} is not URL=DIR`, "write it as in --ref https://example.com/schemas/=schemas");
}

/** The files that `--ref` gives for a URL, by the longest prefix first. */
export function mappedFiles(uri: string, mappings: readonly Mapping[]): string[] {
  return mappings
    .filter(({ prefix }) => uri.startsWith(prefix))
    .sort((left, right) => right.prefix.length - left.prefix.length)
    .map(({ prefix, folder }) => join(folder, decodePercents(uri.slice(prefix.length))));
}

/**
 * The files that lie where a reference points: seen from the file of `from`, and then from the file of each of the
 * `neighbours` whose $id is in a folder above `uri`.
 */
export function filesBeside(address: string, uri: string, from: Resource, neighbours: readonly Resource[]): string[] {
  const urls = [isRelative(address) ? from.fileUrl && resolveUri(address, from.fileUrl) : uri];
  for (const neighbour of neighbours) {
    const folder = resolveUri(".", neighbour.uri);
    if (folder && uri.startsWith(folder)) urls.push(resolveUri(`./${uri.slice(folder.length)}`, neighbour.fileUrl));
  }
  return urls.flatMap((url) => pathOf(url) ?? []);
}

function pathOf(url = ""): string | undefined {
  try {
    return url.startsWith("file:///") ? relative(".", fileURLToPath(url)) || "." : undefined;
  } catch {
    return undefined;
  }
}
