// Guesses what a path that found nothing was meant to be.

import { editDistance, nearest } from "../../base/spelling";
import { shellWord, shorten } from "../../base/wording";
import { splitCondition } from "../conditions/syntax";
import { foldCase, keepCase, PatternMatcher } from "../text-matcher";
import type { Shape } from "./shape";
import { type PathSyntax, parsePath, type Segment } from "./syntax";

export interface Repair {
  readonly hint: string;
  /** The guess is good enough to withhold a verdict. */
  readonly isSlip: boolean;
}

/** Shorter names are too often one letter from an unrelated one. */
const LETTERS_FOR_A_SLIP = 4;

/** `write` puts a corrected path back into the text that the user typed around it. */
export function repairPath(
  path: PathSyntax,
  roots: readonly Shape[],
  ignoreCase: boolean,
  write: (text: string) => string = keepCase,
): Repair | undefined {
  const { text, segments } = path;
  let shapes = roots;
  for (const [position, segment] of segments.entries()) {
    const next = follow(shapes, segment, ignoreCase);
    const replace = (part: string) => write(text.slice(0, segment.start) + part + text.slice(segment.end));
    if (next.length === 0) {
      const reaches = (shape: Shape, from: number) => reachesEnd(shape, segments.slice(from), ignoreCase);
      const names = "name" in segment ? shapes.flatMap((shape) => [...shape.members.keys()]) : [];
      const typed = ("name" in segment && segment.name) || "";
      const slip = names.find((name) => isOneSlipAway(typed, name));
      if (slip !== undefined) return { hint: didYouMean(replace(slip), typed, slip), isSlip: true };

      const inside = shapes.flatMap(wrappedShapes).find((shape) => reaches(shape, position));
      if (inside) return reachDeeper(inside, text.slice(segment.start), position === 0);
      const deeper = descendants(roots, true).find((shape) => reaches(shape, 0));
      if (deeper) return reachDeeper(deeper, text.slice(segments[0].start), true);

      const guess = nearest(typed, names);
      if (guess !== undefined) return { hint: didYouMean(replace(guess), typed, guess), isSlip: false };
      const known = shorten([...new Set(names)].join(", "), 160);
      return known === ""
        ? undefined
        : { hint: `the fields ${position === 0 ? "" : "there "}are: ${known}`, isSlip: false };
    }
    if (segment.kind === "filter") {
      const inner = splitCondition(segment.condition).path;
      const rest = segment.condition.slice(inner.length);
      const repair = repairPath(parsePath(inner), next, ignoreCase, (fixed) => replace(`[${fixed}${rest}]`));
      if (repair && !inner.startsWith("%")) return repair;
    }
    shapes = next;
  }
  return undefined;
}

function isOneSlipAway(typed: string, name: string): boolean {
  if (foldCase(typed).normalize() === foldCase(name).normalize()) return true;
  return (
    typed.length >= LETTERS_FOR_A_SLIP && Math.abs(typed.length - name.length) <= 1 && editDistance(typed, name) === 1
  );
}

function didYouMean(path: string, typed: string, name: string): string {
  return `did you mean ${shellWord(path)}?${foldCase(typed) === foldCase(name) ? " (-i ignores letter case)" : ""}`;
}

function reachDeeper({ path, insideString }: Shape, rest: string, isWholePath: boolean): Repair {
  const longer = shellWord(path === "" || rest.startsWith("[") ? path + rest : `${path}.${rest}`);
  if (insideString !== undefined) {
    return {
      hint: `it is inside a string; put "parse ${shellWord(insideString)} then" first, and use ${longer}`,
      isSlip: true,
    };
  }
  const collection = isWholePath && path.endsWith("[]") ? path.slice(0, -2) : "";
  const orAt = collection === "" ? "" : `, or --at ${shellWord(collection)} to take those as the records`;
  return { hint: `it lies deeper: use ${longer}${orAt}`, isSlip: true };
}

/** What an array or a string hides at the same path. */
function wrappedShapes({ elements, parsed }: Shape): Shape[] {
  return [elements, parsed].flatMap((shape) => (shape ? [shape, ...wrappedShapes(shape)] : []));
}

/** The shapes and all below them, nearest first. */
function descendants(shapes: readonly Shape[], entersStrings: boolean): Shape[] {
  const all = [...shapes];
  for (const shape of all) {
    for (const child of shape.children) all.push(child);
    if (entersStrings && shape.parsed) all.push(shape.parsed);
  }
  return all;
}

function reachesEnd(start: Shape, segments: readonly Segment[], ignoreCase: boolean): boolean {
  return segments.reduce((shapes, segment) => follow(shapes, segment, ignoreCase), [start]).length > 0;
}

function follow(shapes: readonly Shape[], segment: Segment, ignoreCase: boolean): Shape[] {
  switch (segment.kind) {
    case "anywhere":
      return descendants(shapes, false);
    case "each":
    case "filter":
      return shapes.flatMap((shape) => shape.children);
    case "index":
      return shapes.flatMap((shape) => shape.elements ?? []);
    case "pattern": {
      const pattern = new PatternMatcher(segment.name, ignoreCase);
      return membersWhere(shapes, (name) => pattern.matchesText(name));
    }
    default: {
      const fold = ignoreCase ? foldCase : keepCase;
      const isIndex = /^\d+$/.test(segment.name);
      const elements = isIndex ? shapes.flatMap((shape) => shape.elements ?? []) : [];
      return [...elements, ...membersWhere(shapes, (name) => fold(name) === fold(segment.name))];
    }
  }
}

function membersWhere(shapes: readonly Shape[], isWanted: (name: string) => boolean): Shape[] {
  return shapes.flatMap((shape) => [...shape.members].flatMap(([name, member]) => (isWanted(name) ? member : [])));
}
