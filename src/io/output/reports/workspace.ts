// GitHub finds an annotation's file only by its path from the top of the repository.

import { realpathSync } from "node:fs";
import { isAbsolute, relative, sep } from "node:path";
import type { Example, Report } from "../../../results/report";
import { isUrl, STDIN } from "../../input/names";

/** The same report, with the paths that GitHub knows. */
export function withWorkspacePaths(report: Report, workspace: string | undefined): Report {
  const paths = new Map<string, string>();
  const renamed = (example: Example): Example => {
    const { origin, place } = example;
    if (!origin || origin.name === STDIN || isUrl(origin.name)) return example;
    const label = paths.get(origin.name) ?? pathFor(origin.name, workspace);
    paths.set(origin.name, label);
    return { ...example, origin: { ...origin, label }, place: place?.replace(origin.label, () => label) };
  };
  return {
    ...report,
    results: report.results.map((result) => ({ ...result, examples: result.examples.map(renamed) })),
  };
}

function pathFor(file: string, workspace: string | undefined): string {
  // The current folder has its links resolved, while the workspace may be named through one.
  const inside = workspace && (pathInside(workspace, file) ?? pathInside(resolved(workspace), resolved(file)));
  return (inside || file).replaceAll(sep, "/").replace(/(?<=^|\/)\.\/+/g, "");
}

function pathInside(folder: string, file: string): string | undefined {
  const path = relative(folder, file);
  return path.split(sep)[0] === ".." || isAbsolute(path) ? undefined : path;
}

function resolved(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    // Under --whole, a file that is not there is a failure too.
    return path;
  }
}
