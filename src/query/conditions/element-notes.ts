// A condition through `a[]` holds for a whole record as soon as one element passes. People often mean that element.

import { shellWord } from "../../base/wording";
import type { JsonRecord } from "../../json/record";
import { MISSING, type Value } from "../../json/value";
import type { Path } from "../paths/path";
import type { Scope } from "../scope";
import { upToLastFork } from "../syntax/path";
import { note, type Observer } from "./advice";
import type { Condition } from "./condition";

/** A `--where` such as `items[].type=book`. */
export interface OnElements {
  readonly text: string;
  readonly condition: Condition;
  /** `items[]` */
  readonly elements: Path;
  readonly start: string;
  /** `.type`, and with the rest `.type=book` */
  readonly field: string;
  readonly test: string;
}

export function onElements(text: string, condition: Condition, scope: Scope): OnElements | undefined {
  const path = condition.paths.length === 1 ? condition.paths[0].path : undefined;
  if (!path || !text.startsWith(path.text)) return undefined;
  const forked = upToLastFork(path.syntax);
  const start = path.text.slice(0, forked?.segments.at(-1)?.end);
  if (!forked || !start.endsWith("[]")) return undefined;
  const elements = scope.optionalPath(forked);
  return { text, condition, elements, start, field: path.text.slice(start.length), test: text.slice(start.length) };
}

/** `operands` are those of the command that the conditions belong to. */
export function elementNotes(all: readonly OnElements[], operands: readonly string[], scope: Scope): Observer[] {
  return all.flatMap((one, index) => {
    const other = all.slice(index + 1).find(({ start, field }) => start === one.start && field !== one.field);
    const operand = operands.find((text) => text.split(/[\s,(=]/).some((word) => word.startsWith(one.start)));
    return [
      ...(other ? [notingDifferentElements(one, other, scope)] : []),
      ...(operand === undefined ? [] : [notingAllElements(one, operand, scope)]),
    ];
  });
}

function notingDifferentElements(one: OnElements, other: OnElements, scope: Scope): Observer {
  const examples = note(
    scope,
    (example) => `${one.text} and ${other.text} may hold for different elements; the first held for ${example}`,
    `for one element that meets both, write --where ${shellWord(narrowed(one) + other.test)}`,
  );
  return (record) => {
    const element = examples.hasExample ? MISSING : passingElement(one, record);
    if (element !== MISSING && element !== passingElement(other, record)) examples.add(record, element);
  };
}

function notingAllElements(one: OnElements, operand: string, scope: Scope): Observer {
  const examples = note(
    scope,
    (example) => `${one.text} chooses whole records, so ${operand} takes every element, not only ${example}`,
    `to choose elements, write ${shellWord(operand.replaceAll(one.start, () => narrowed(one)))}`,
  );
  return (record) => {
    if (examples.hasExample || one.elements.all(record).length < 2) return;
    const element = passingElement(one, record);
    if (element !== MISSING) examples.add(record, element);
  };
}

/** `items[type=book]` */
function narrowed({ start, field, test }: OnElements): string {
  const inner = field === "" ? `.${test}` : test.replace(/^\./, "");
  return `${start.slice(0, -"[]".length)}[${inner}]`;
}

/** The first element for which the condition has just held. */
function passingElement({ condition, elements }: OnElements, record: JsonRecord): Value {
  const witness = condition.explain(record).culprit;
  if (!record.contains(witness)) return MISSING;
  return elements.all(record).findLast((element) => element !== MISSING && element <= witness) ?? MISSING;
}
