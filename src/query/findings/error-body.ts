// A server's error, where data was expected, has none of the fields that a gate forbids. That is no pass.

import { shellWord } from "../../base/wording";
import { childrenOf, isEmptyContainer, membersOf } from "../../json/children";
import type { JsonRecord } from "../../json/record";
import { rawTextOf } from "../../json/text";
import { isContainer, isTruthy, Kind, kindOf, MISSING, type Value } from "../../json/value";
import { Tally, uncounted } from "../../merging/tally";
import type { Path } from "../paths/path";
import { withLiteralName } from "./absent-path";
import { type Finding, showExample, showValue } from "./finding";
import type { Watch } from "./watch";

/** A path that a condition names. */
export interface NamedPath {
  readonly path: Path;
  /** The user wrote a literal name in it, so it is meant as it stands. */
  readonly isLiteral: boolean;
}

const ERROR_FIELDS = ["error", "errors", "errorMessage"];
const STATUS_FIELDS = ["status", "statusCode", "code", "type", "documentation_url"];
const SUCCESS = /^(ok|[23]\d\d(\.0+)?)$/i;

/** Looks at the first record, in case it turns out to be the whole input. */
export function watchForErrorBody(named: readonly NamedPath[]): Watch {
  const clues = new Tally();
  let finding: Finding | undefined;
  return {
    clues,
    isSettledBy(record) {
      finding = clues.add() ? errorBodyFinding(named, record) : undefined;
      return finding === undefined;
    },
    finding: () => finding,
  };
}

/** It keeps nothing of the record. */
export function errorBodyFinding(named: readonly NamedPath[], record: JsonRecord): Finding | undefined {
  const fields = named.filter(({ path }) => !path.syntax.meta && path.steps.length > 0);
  const expected = fields.find(({ isLiteral }) => !isLiteral)?.path;
  if (!expected || kindOf(record.start) !== Kind.Object) return undefined;
  if (fields.some(({ path }) => hasFirstName(record, path)) || !isErrorBody(record.start)) return undefined;
  const shown = record.isComputed ? showValue(record.start) : showExample(record, record.start);
  return {
    text: `the input has no ${expected.text}, and looks like an error: ${shown}`,
    hint: "check the command or request that made the input",
    isErrorBody: true,
    literalSpelling: shellWord(withLiteralName(expected.syntax)),
  };
}

function hasFirstName(record: JsonRecord, path: Path): boolean {
  const { spellings, each, segment } = path.steps[0];
  if (each || segment.kind === "anywhere") return uncounted(() => path.isIn(record));
  const names = childrenOf(record.start).filter((_, at) => at % 2 === 0);
  return spellings.some(({ matcher }) => names.some((name) => matcher.matches(name)));
}

function isErrorBody(object: Value): boolean {
  const members = membersOf(object);
  const isFilled = (value: Value) => (isContainer(value) ? !isEmptyContainer(value) : isTruthy(value));
  if (ERROR_FIELDS.some((name) => isFilled(members.get(name) ?? MISSING))) return true;
  if (!members.delete("message")) return false;
  return [...members].every(([name, value]) => STATUS_FIELDS.includes(name) && !SUCCESS.test(rawTextOf(value)));
}
