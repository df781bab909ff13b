import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { jsontool } from "./in-process";
import { scratch } from "./scratch";

/** Gives a function that runs a command with --in-place on a file with these contents. */
export function editor() {
  const folder = scratch();
  return async (command, contents, name = "in.json") => {
    const result = await jsontool(`${command} --in-place`, contents, { name, directory: folder });
    return { ...result, edited: readFileSync(join(folder, name)) };
  };
}

/** The file after an edit that must succeed in silence. */
export async function edited(command, contents, name = undefined) {
  const result = await editor()(command, contents, name);
  expect(result).toMatchObject({ stdout: "", stderr: "", status: 0 });
  return result.edited.toString();
}
