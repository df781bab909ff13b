// The records of `diff` as lines for a person to read.

import { escapeControls } from "../../base/wording";
import { membersOf } from "../../json/children";
import { compactJsonOf, rawTextOf } from "../../json/raw-text";
import { MISSING } from "../../json/value";
import type { RecordWriter, WriterSetup } from "./writer";

export function changeWriter({ outlet, style: { palette } }: WriterSetup): RecordWriter {
  return {
    write({ start }) {
      const members = membersOf(start);
      const shown = (name: string, textOf = compactJsonOf) => {
        const value = members.get(name) ?? MISSING;
        return value === MISSING ? "" : escapeControls(textOf(value));
      };
      const [old, current] = [shown("old"), shown("new")];
      const place = [shown("key"), shown("path", rawTextOf)].filter(Boolean).join(" ");
      const label = place && `${place}: `;
      if (!old) return outlet.line(palette.good(`+ ${label}${current}`));
      if (!current) return outlet.line(palette.bad(`- ${label}${old}`));
      return outlet.line(`${palette.doubtful(`~ ${label}`)}${palette.bad(old)} → ${palette.good(current)}`);
    },
  };
}
