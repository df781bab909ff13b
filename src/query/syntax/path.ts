import { UsageError } from "../../base/failure";
import { endOfQuoted, unquote } from "./quotes";
import { findOutsideBrackets } from "./splitting";
import { META_NAMES, type PathSegment, type PathSyntax } from "./tree";

export { unquote } from "./quotes";
export { findOutsideBrackets, splitList } from "./splitting";

export function isSingleSegment({ kind }: PathSegment): boolean {
  return kind === "name" || kind === "literal" || kind === "index";
}

/** Whether a step of a path goes on with several elements or members. */
function takesSeveral({ kind }: PathSegment): boolean {
  return kind === "each" || kind === "filter" || kind === "pattern";
}

/** The steps of a path up to its last that takes several, as a path of their own. */
export function upToLastFork(syntax: PathSyntax): PathSyntax | undefined {
  const length = syntax.segments.findLastIndex(takesSeveral) + 1;
  return length === 0 ? undefined : { ...syntax, segments: syntax.segments.slice(0, length) };
}

export function hasLiteralName({ segments }: PathSyntax): boolean {
  return segments.some(({ kind }) => kind === "literal");
}

/** `isFormula` tells whether a text in brackets that has no operator is a condition, and not a name. */
export function parsePath(text: string, isFormula = (_: string) => false): PathSyntax {
  if (text === "") throw new UsageError("a path is empty", "write a field's name, or . for the record itself");
  const meta = META_NAMES.find((name) => new RegExp(`^%${name}($|[.[])`).test(text));
  const segments: PathSegment[] = [];
  let at = meta ? meta.length + 1 : 0;
  while (at < text.length && text !== ".") {
    if (text[at] === ".") at++;
    const segment = text[at] === "[" ? parseBracket(text, at, isFormula) : parseName(text, at);
    if (segment.kind !== "anywhere" || segments.at(-1)?.kind !== "anywhere") segments.push(segment);
    at = segment.end;
  }
  if (segments.at(-1)?.kind === "anywhere") segments.push({ kind: "each", start: at, end: at });
  return { text, meta, segments };
}

function parseName(text: string, start: number): PathSegment {
  const quotedEnd = endOfQuoted(text, start);
  const end = quotedEnd ?? start + text.slice(start).search(/[.[]|$/);
  const name = text.slice(start, end);
  if (quotedEnd !== undefined) return { kind: "literal", name: unquote(name) ?? name, start, end };
  if (name === "**") return { kind: "anywhere", start, end };
  if (name === "*") return { kind: "each", name, start, end };
  return { kind: name.includes("*") ? "pattern" : "name", name, start, end };
}

function parseBracket(text: string, start: number, isFormula: (text: string) => boolean): PathSegment {
  const closer = findOutsideBrackets(text, (at) => text[at] === "]", start + 1);
  if (closer === -1) {
    throw new UsageError(
      `the path ${text} has a [ with no ]`,
      `for a name with a bracket, write [${JSON.stringify(text)}]`,
    );
  }
  const end = closer + 1;
  const inner = text.slice(start + 1, closer).trim();
  if (inner === "" || inner === "*") return { kind: "each", start, end };
  if (/^-?\d+$/.test(inner)) return { kind: "index", index: Number(inner), start, end };
  if (/^-?\d*:-?\d*$/.test(inner)) {
    throw new UsageError(`the path ${text} has a slice`, "choose elements by position with [%index=1..3]");
  }
  const literal = unquote(inner);
  if (literal !== undefined) return { kind: "literal", name: literal, start, end };
  return /[=<>~:]/.test(inner) || isFormula(inner)
    ? { kind: "filter", condition: inner, start, end }
    : { kind: "name", name: inner, start, end };
}

/** The field that a formula's text names. Inside its parentheses, * and [] are only characters of the name. */
export function parseFieldName(text: string): PathSyntax {
  const isPlainPath = !/[[*"]/.test(text.slice(text.indexOf("(")));
  return isPlainPath ? parsePath(text) : memberPath([text]);
}

/** The path through these members, whose names are taken whole. */
export function memberPath(names: readonly string[]): PathSyntax {
  let end = -1;
  const segments = names.map((name): PathSegment => {
    const start = end + 1;
    end = start + name.length;
    return { kind: "literal", name, start, end };
  });
  return { text: names.join("."), meta: undefined, segments };
}

/** `path` followed by a member's name, written so that it reads back as that name. */
export function appendName(path: string, name: string): string {
  if (!/^[^\s.[\]*"'=<>~!:,%][^[\]*"=<>~!:,]*$/.test(name) || /[\s.]$/.test(name))
    return `${path}[${JSON.stringify(name)}]`;
  return path === "" ? name : `${path}.${name}`;
}

/** A name with a dot is taken literally, so that it cannot be mistaken for two. */
export function appendUnambiguous(path: string, name: string): string {
  return name.includes(".") ? `${path}[${JSON.stringify(name)}]` : appendName(path, name);
}
