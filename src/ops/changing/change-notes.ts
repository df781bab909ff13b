// Notes about changes that were probably not meant.

import { shellWord } from "../../base/wording";
import { childrenOf } from "../../json/children";
import type { JsonRecord } from "../../json/record";
import { nameText } from "../../json/text";
import { isContainer, isNil, Kind, kindOf, type Value } from "../../json/value";
import type { Finding } from "../../query/findings/finding";
import type { Path } from "../../query/paths/path";
import type { Scope } from "../../query/scope";
import type { PathSyntax } from "../../query/syntax/tree";

type Note = (record: JsonRecord, example: Value) => void;

/** Notes the first value whose change was probably not meant. */
export function changeNote(scope: Scope, describe: (example: string) => Finding): Note {
  const examples = scope.occurrences((_, example) => ({ ...describe(example), isNote: true, stopsEdit: true }));
  return (record, old) => {
    if (!examples.hasExample) examples.add(record, old);
  };
}

/** For each step of a path: the notes about creating the path from there, in a value that the record has. */
export function shapeNotes(path: Path, scope: Scope): Note[] {
  const paddingNotes = path.steps.map((_, depth) => paddingNote(path, depth, scope));
  return path.steps.map((_, depth) => {
    const [noteScalar, noteNesting] = [scalarNote(path, depth, scope), nestingNote(path, depth, scope)];
    return (record, parent) => {
      if (!isContainer(parent) && !isNil(parent)) noteScalar(record, parent);
      if (kindOf(parent) === Kind.Object) noteNesting?.(record, parent);
      for (let step = isContainer(parent) ? depth + 1 : depth; step < paddingNotes.length; step++) {
        paddingNotes[step]?.(record, parent);
      }
    };
  });
}

/** The scalar's name and the names after it may be one name with dots in it. */
function scalarNote({ syntax, text }: Path, depth: number, scope: Scope): Note {
  return changeNote(scope, (example) => {
    const names = namesFrom(syntax, depth - 1);
    const dotted = names.length > 1 ? `for a name with dots in it, write ${asOneName(syntax, depth - 1, names)}; ` : "";
    return {
      text: `${text} goes through ${example}, which was replaced`,
      hint: `${dotted}if it is meant, remove the old value first with omit`,
    };
  });
}

/** For `editor.fontSize` beside `"editor.tabSize"`. */
function nestingNote({ syntax, text }: Path, depth: number, scope: Scope): Note | undefined {
  const names = namesFrom(syntax, depth);
  if (names.length < 2) return undefined;
  const note = changeNote(scope, (example) => ({
    text: `${text} made a nested object, beside the name ${example}`,
    hint: `for a name with dots in it, write ${asOneName(syntax, depth, names)}; if it is meant, write ${asOneName(syntax, depth, [names[0]])}`,
  }));
  const beginning = `${names[0]}.`;
  return (record, object) => {
    const children = childrenOf(object);
    for (let pair = 0; pair < children.length; pair += 2) {
      if (nameText(children[pair]).startsWith(beginning)) note(record, children[pair]);
    }
  };
}

/** For `ports.8080`, where the number goes into a new array. */
function paddingNote({ syntax, text, steps }: Path, depth: number, scope: Scope): Note | undefined {
  const { segment, index } = steps[depth];
  if (segment.kind !== "name" || !index) return undefined;
  return changeNote(scope, (example) => ({
    text: `${text} made an array that is padded with nulls, in ${example}`,
    hint: `for a member, write ${asOneName(syntax, depth, [segment.name])}; if it is meant, write ${respelt(syntax, depth, 1, index)}`,
  }));
}

/** The bare names in a row that begin at this segment. */
function namesFrom({ segments }: PathSyntax, first: number): string[] {
  const names: string[] = [];
  for (const segment of segments.slice(first)) {
    if (segment.kind !== "name") break;
    names.push(segment.name);
  }
  return names;
}

function asOneName(syntax: PathSyntax, first: number, names: readonly string[]): string {
  return respelt(syntax, first, names.length, names.join("."));
}

/** The path for a shell, with one name or index in brackets in the place of some segments. */
function respelt({ text, segments }: PathSyntax, first: number, count: number, key: string | number): string {
  const before = text.slice(0, segments[first].start).replace(/\.$/, "");
  return shellWord(`${before}[${JSON.stringify(key)}]${text.slice(segments[first + count - 1].end)}`);
}
