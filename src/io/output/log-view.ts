// -o log: one readable line for each record.

import type { Palette } from "../../base/palette";
import { escapeControls } from "../../base/wording";
import { rawTextOf } from "../../json/raw-text";
import type { JsonRecord } from "../../json/record";
import { isContainer, Kind, kindOf, MISSING, sourceOf, type Value } from "../../json/value";
import type { Builder } from "../../kernel/builder";
import { firstField, LEVELS, LevelReader, MESSAGE_FIELDS, UNKNOWN_LEVEL } from "../../query/logs/fields";
import { timeField } from "../../query/logs/filter";
import type { Scope } from "../../query/scope";
import { formatMillis } from "../../query/time/instant";
import { timeOf, writtenTimeOf } from "../../query/time/reading";
import { flatten } from "./flatten";

const LEVEL_WIDTH = 5;

export function logView(
  scope: Scope,
  timePath: string | undefined,
  palette: Palette,
): (record: JsonRecord, line: Builder) => void {
  const timeIn = timeField(timePath, scope);
  const messageIn = firstField(MESSAGE_FIELDS, scope);
  const levels = new LevelReader(scope);
  const levelPaints = [palette.faint, palette.faint, palette.good, palette.doubtful, palette.bad, palette.bad];

  return (record, line) => {
    if (kindOf(record.start) !== Kind.Object) {
      line.text(plain(record.start));
      return;
    }
    const level = levels.levelOf(record);
    // An object in one of these places is shown among the other fields.
    const [time, levelValue, message] = [timeIn(record), levels.source, messageIn(record)].map((value) =>
      isContainer(value) ? MISSING : value,
    );
    const parts: string[] = [];
    if (record.prefix !== MISSING) parts.push(palette.faint(plain(record.prefix).trim()));
    if (time !== MISSING) parts.push(palette.faint(readableTime(time)));
    if (levelValue !== MISSING) {
      const name = level !== UNKNOWN_LEVEL && /^\d+$/.test(plain(levelValue)) ? LEVELS[level] : rawTextOf(levelValue);
      parts.push((levelPaints[level] ?? palette.strong)(escapeControls(name.toUpperCase()).padEnd(LEVEL_WIDTH)));
    }
    if (message !== MISSING) parts.push(palette.strong(plain(message)));
    for (const [name, value] of flatten(record.start)) {
      if (value === time || value === levelValue || value === message) continue;
      parts.push(`${palette.number(`${escapeControls(name)}=`)}${fieldText(value)}`);
    }
    line.text(parts.join(" ").trimEnd());
  };
}

function plain(value: Value): string {
  return escapeControls(rawTextOf(value));
}

/** A written time stays as it came, and an epoch number becomes one. */
function readableTime(value: Value): string {
  const epoch = writtenTimeOf(value) ? undefined : timeOf(value);
  return epoch ? formatMillis(epoch.seconds * 1000 + Math.floor(epoch.nanos / 1e6), true) : plain(value);
}

/** Quoted where it could otherwise pass for more than one field. */
function fieldText(value: Value): string {
  const text = rawTextOf(value);
  return escapeControls(kindOf(value) === Kind.String && /^$|[\s"=]/.test(text) ? sourceOf(value) : text);
}
