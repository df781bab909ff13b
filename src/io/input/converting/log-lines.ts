// Reads logfmt, access logs and plain lines as NDJSON.

import { Failure } from "../../../base/failure";
import { KIB, MIB } from "../../../base/units";
import { shorten } from "../../../base/wording";
import { Ascii } from "../../../kernel/ascii";
import type { Builder } from "../../../kernel/builder";
import { allocateForGood, bytes, kernel } from "../../../kernel/heap";
import { AccessTexts, LineFormat, LineRoom } from "../../../kernel/line-layout";
import { badRow } from "../../../scan/contract";
import type { ConversionSetup, LineReader, OpenLines, SourceText } from "./conversion";
import { withoutByteOrderMark } from "./conversion";

/** About this much text is converted at a time. */
const STEP = 256 * KIB;

/** Room is kept for the most that a line can grow to, and the heap has no more for a longer one. */
const LONGEST_LINE = 64 * MIB;

const KEEP_TEXT = "--keep-text keeps such lines, and --lenient skips them";

export const openLogfmt: OpenLines = (setup) =>
  new LogLines(setup, setup.infers ? LineFormat.TypedLogfmt : LineFormat.Logfmt, (line) => ({
    text: /[^\s=]="([^"\\]|\\.)*\\?$/.test(line)
      ? "a quote in this line is never closed"
      : "this line is not made of key=value pairs",
    hint: KEEP_TEXT,
  }));

export const openAccess: OpenLines = (setup) =>
  new LogLines(setup, LineFormat.Access, () => ({
    text: "this line is not in the common or the combined format of an access log",
    hint: `${KEEP_TEXT}; for another format, use --from lines with capture(., /regex/)`,
  }));

export const openPlainLines: OpenLines = (setup) => new LogLines(setup, LineFormat.Text);

/** In the order of AccessField. */
const ACCESS_NAMES = "ip ident user time method path protocol request status bytes referer agent extra";

let texts: number | undefined;

function accessTexts(): number {
  if (texts !== undefined) return texts;
  const labels = ACCESS_NAMES.split(" ").map((name) => `,"${name}":`);
  const all =
    "[00/???/0000:00:00:00 ?0000] ".padEnd(AccessTexts.Months) +
    "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec " +
    labels.map((label) => label.padEnd(AccessTexts.LabelSize - 1) + String.fromCharCode(label.length)).join("");
  texts = allocateForGood(all.length);
  bytes.write(all, texts, "latin1");
  return texts;
}

class LogLines implements LineReader {
  /** A line depends on none before it. */
  readonly state = true;

  constructor(
    private readonly setup: ConversionSetup,
    private readonly format: LineFormat,
    private readonly complain?: (line: string) => { text: string; hint: string },
  ) {}

  convert({ start, end, line, isLast }: SourceText, json: Builder): number {
    const mark = line === 1 ? end - start - withoutByteOrderMark(bytes.subarray(start, end)).length : 0;
    if (mark > 0) return mark;
    // The line break that is added to the last text makes no line of its own.
    if (isLast && end - start === 1) return 1;

    const reach = kernel.findLineEnd(Math.min(start + STEP, end - 1), end);
    const isBeforeAdded = isLast && reach === end - 1 && bytes[end - 2] === Ascii.LineFeed;
    const stop = isBeforeAdded ? reach : kernel.findLineStart(start, Math.min(reach + 1, end));
    if ((stop || end) - start > LONGEST_LINE) {
      throw new Failure("a line is longer than the limit of 64 MiB", {
        place: `${this.setup.label}:${line + kernel.countLines(start + 1, Math.min(start + STEP, end))}`,
      });
    }
    for (let at = start; at < stop; ) {
      json.reserve(LineRoom.Growth * (stop - at) + LineRoom.Slack);
      at = kernel.convertLines(this.format, at, stop, json.end, this.format === LineFormat.Access ? accessTexts() : 0);
      json.end = kernel.endOfConverted();
      if (at < stop) at = this.passBadLine(at, stop, json);
    }
    return Math.max(0, stop - start);
  }

  /** Returns where the next line begins. */
  private passBadLine(start: number, stop: number, json: Builder): number {
    const end = kernel.findLineEnd(start, stop);
    if (this.setup.keepsText) json.copy(start, end);
    else {
      const line = bytes.toString("utf8", start, Math.min(end, start + 4 * KIB));
      const { text = "", hint = "" } = this.complain?.(line) ?? {};
      json.text(badRow(text, shorten(line, 96), hint));
    }
    json.byte(Ascii.LineFeed);
    const isPair = bytes[end] === Ascii.CarriageReturn && end + 1 < stop && bytes[end + 1] === Ascii.LineFeed;
    return end + (isPair ? 2 : 1);
  }
}
