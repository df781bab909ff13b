// Directories and globs, which stand for many files.

import { existsSync, readdirSync, statSync } from "node:fs";
import { sep } from "node:path";
import { loadTinyglobby } from "../../../base/libraries";
import { extensionOf, isUrl, STDIN } from "./names";

/**
 * The files that a name stands for, in name order. Of a directory, those are the ones with these extensions. A name
 * that gives no file stands for itself, so that reading reports it in its turn.
 */
export function filesOf(name: string, extensions: readonly string[]): string[] {
  if (name === STDIN || isUrl(name)) return [name];
  const files = isGlob(name) ? filesMatching(name) : isDirectory(name) ? filesUnder(name, extensions) : [];
  return files.length > 0 ? files.sort() : [name];
}

/** The files with these extensions, if the name is that of a directory. */
export function filesIn(name: string, extensions: readonly string[]): string[] {
  if (name === STDIN || !isDirectory(name)) return [];
  return filesUnder(name, extensions).filter((file) => extensions.includes(extensionOf(file)));
}

export function isFileSet(name: string): boolean {
  return !isUrl(name) && (isGlob(name) || isDirectory(name));
}

function isGlob(name: string): boolean {
  return name.includes("*") && !existsSync(name);
}

function isDirectory(name: string): boolean {
  // With a slash, the system refuses a file much sooner than stat could describe it. Windows does not refuse it.
  return name !== "" && existsSync(`${name}/`) && statSync(name).isDirectory();
}

/** Links to directories are not followed, so there are no circles. */
function filesUnder(directory: string, extensions: readonly string[]): string[] {
  const prefix = directory.endsWith("/") || directory.endsWith(sep) ? directory : directory + sep;
  try {
    return readdirSync(directory, { withFileTypes: true }).flatMap((entry) => {
      const { name } = entry;
      if (!entry.isDirectory()) return extensions.includes(extensionOf(name)) ? [prefix + name] : [];
      return name.startsWith(".") || name === "node_modules" ? [] : filesUnder(prefix + name, extensions);
    });
  } catch {
    // Reading will say why it cannot be opened.
    return [directory];
  }
}

function filesMatching(glob: string): string[] {
  const spelled = glob.replaceAll(sep, "/");
  // The folder in front stays as it was typed. If it exists, the brackets in its name are no pattern.
  const folders = [/^[^*]*\//, /^[^*?[{]*\//].map((pattern) => pattern.exec(spelled)?.[0] ?? "");
  const folder = folders.find(isDirectory) ?? "";
  // The library gives these a meaning that they do not have in a shell.
  const pattern = spelled.slice(folder.length).replace(/^!|[()|]/g, "\\$&");
  const matches = loadTinyglobby().globSync(pattern, { cwd: folder || ".", expandDirectories: false });
  return matches.map((match) => folder + match);
}
