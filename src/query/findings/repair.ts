// Guesses what a path that found nothing was meant to be.

import { editDistance, nearest } from "../../base/spelling";
import { shellWord, shorten } from "../../base/wording";
import { foldCase } from "../scalars/normalising";
import { keepCase, PatternMatcher } from "../scalars/text-matcher";
import { hasOperator, splitCondition } from "../syntax/condition";
import { parsePath } from "../syntax/path";
import { mayBeFormula } from "../syntax/splitting";
import type { PathSegment, PathSyntax } from "../syntax/tree";
import type { Shape } from "./outline";

interface Repair {
  readonly hint: string;
  /** The guess is good enough to withhold a verdict. */
  readonly isLikelyTypo: boolean;
}

/** Shorter names are too often one letter from an unrelated one. */
const LETTERS_FOR_A_TYPO = 4;

/** The step at which a path stops fitting the records. */
interface DeadEnd {
  readonly path: PathSyntax;
  readonly position: number;
  readonly roots: readonly Shape[];
  /** What the steps before it lead to. */
  readonly shapes: readonly Shape[];
  readonly ignoreCase: boolean;
  /** The user's text with another name at this step. */
  readonly withName: (name: string) => string;
}

/** `write` puts a corrected path back into the text that the user typed around it. */
export function repairPath(
  path: PathSyntax,
  roots: readonly Shape[],
  ignoreCase: boolean,
  write = (text: string) => text,
): Repair | undefined {
  const { text, segments } = path;
  let shapes = roots;
  for (const [position, segment] of segments.entries()) {
    const next = follow(shapes, segment, ignoreCase);
    const isInBrackets = text[segment.start] === "[";
    const withName = (name: string) =>
      write(text.slice(0, segment.start) + (isInBrackets ? `[${name}]` : name) + text.slice(segment.end));
    if (next.length === 0) {
      const deadEnd = { path, position, roots, shapes, ignoreCase, withName };
      return repairTypo(deadEnd) ?? repairDepth(deadEnd) ?? repairHabit(deadEnd) ?? listNames(deadEnd);
    }
    if (segment.kind === "filter" && startsWithPath(segment.condition)) {
      const inner = parsePath(splitCondition(segment.condition).path);
      const rest = segment.condition.slice(inner.text.length);
      const repair = inner.meta ? undefined : repairPath(inner, next, ignoreCase, (fixed) => withName(fixed + rest));
      if (repair) return repair;
    }
    shapes = next;
  }
  return undefined;
}

function startsWithPath(condition: string): boolean {
  return hasOperator(condition) && !mayBeFormula(splitCondition(condition).path);
}

function namesAt({ path, position, shapes }: DeadEnd): { typed: string; names: string[] } {
  const segment = path.segments[position];
  const names = shapes.flatMap(({ members, elements }) => [...members.keys(), ...(elements ? ["length"] : [])]);
  return "name" in segment && segment.name
    ? { typed: segment.name, names: [...new Set(names)] }
    : { typed: "", names: [] };
}

function repairTypo(deadEnd: DeadEnd): Repair | undefined {
  const { typed, names } = namesAt(deadEnd);
  const meant = names.find((name) => name !== typed && isOneTypoAway(typed, name));
  return meant === undefined
    ? undefined
    : { hint: didYouMean(deadEnd.withName(meant), typed, meant), isLikelyTypo: true };
}

function repairDepth({ path: { text, segments }, position, roots, shapes, ignoreCase }: DeadEnd): Repair | undefined {
  const reachesFrom = (from: number) => (shape: Shape) => reachesEnd(shape, segments.slice(from), ignoreCase);
  const rest = text.slice(segments[position].start);
  const inside = shapes.flatMap(wrappedShapes).find(reachesFrom(position));
  if (inside) return reachDeeper(inside, rest, position === 0);
  const deeper = descendants(roots, true).find(reachesFrom(0));
  if (deeper) return reachDeeper(deeper, text.slice(segments[0].start), true);
  const further = descendants(shapes, true).find(reachesFrom(position));
  return further && { ...reachDeeper(further, rest, false), isLikelyTypo: false };
}

/** What is right in jq or JSONPath, or for another option. */
function repairHabit({ path: { text, segments }, position }: DeadEnd): Repair | undefined {
  const rest = /^(?:\$|\.?\[\])\.(.+)/s.exec(text)?.[1];
  if (rest !== undefined)
    return {
      hint: `paths start at the record, and an array's elements are the records: use ${shellWord(rest)}`,
      isLikelyTypo: false,
    };
  const [, key, direction] = /^(.+?) +(asc|desc)$/i.exec(text) ?? [];
  if (key !== undefined)
    return {
      hint: `a direction follows a colon: ${shellWord(`${key}:${direction.toLowerCase()}`)}`,
      isLikelyTypo: false,
    };
  const isCondition = /[=<>~]/.test(text.slice(segments[position].start, segments[position].end));
  return isCondition && segments[position].kind === "name"
    ? { hint: `if this is a condition, write --where ${shellWord(text)}`, isLikelyTypo: false }
    : undefined;
}

function listNames(deadEnd: DeadEnd): Repair | undefined {
  const { typed, names } = namesAt(deadEnd);
  const guess = names.includes(typed) ? undefined : nearest(typed, names);
  if (guess !== undefined) return { hint: didYouMean(deadEnd.withName(guess), typed, guess), isLikelyTypo: false };
  if (names.length === 0) return undefined;
  return {
    hint: `the fields ${deadEnd.position === 0 ? "" : "there "}are: ${shorten(names.join(", "), 160)}`,
    isLikelyTypo: false,
  };
}

function isOneTypoAway(typed: string, name: string): boolean {
  if (foldCase(typed).normalize() === foldCase(name).normalize()) return true;
  return (
    typed.length >= LETTERS_FOR_A_TYPO && Math.abs(typed.length - name.length) <= 1 && editDistance(typed, name) === 1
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
      isLikelyTypo: true,
    };
  }
  const collection = isWholePath && path.endsWith("[]") ? path.slice(0, -2) : "";
  const at = collection === "" ? "" : `--at ${shellWord(collection)} to take those as the records, or `;
  return { hint: `it lies deeper: use ${at}${longer}`, isLikelyTypo: true };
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

function reachesEnd(start: Shape, segments: readonly PathSegment[], ignoreCase: boolean): boolean {
  return segments.reduce((shapes, segment) => follow(shapes, segment, ignoreCase), [start]).length > 0;
}

function follow(shapes: readonly Shape[], segment: PathSegment, ignoreCase: boolean): Shape[] {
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
