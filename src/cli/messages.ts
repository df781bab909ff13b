import { displayWidth } from "../base/display-width";
import { allHints, type Excerpt, type Message } from "../base/failure";
import type { Palette } from "../base/palette";
import { escapeControls } from "../base/wording";
import type { Severity } from "../run/host";

/** The lines for stderr. Any part may hold users' text, so all are escaped. */
export function formatMessage(severity: Severity, { place, text, excerpt, hint }: Message, palette: Palette): string {
  const paint = { error: palette.bad, warning: palette.doubtful, note: palette.faint }[severity];
  const heading = [paint("jsontool:")];
  if (severity === "warning") heading.push(paint("warning:"));
  if (place !== undefined) heading.push(palette.strong(`${escapeControls(place)}:`));
  const lines = [`${heading.join(" ")} ${escapeControls(text)}`];
  if (excerpt) lines.push(...formatExcerpt(excerpt, palette));
  for (const each of allHints(hint)) lines.push(`  ${palette.number("hint:")} ${escapeControls(each)}`);
  return `${lines.join("\n")}\n`;
}

function formatExcerpt({ line, before, after }: Excerpt, palette: Palette): string[] {
  const printable = (text: string) =>
    escapeControls(text.replaceAll("\t", " ").replaceAll("\ufeff", "").toWellFormed());
  const number = String(line ?? "");
  return [
    `  ${palette.faint(`${number} |`)} ${printable(before)}${printable(after)}`,
    `  ${palette.faint(`${" ".repeat(number.length)} |`)} ${" ".repeat(displayWidth(printable(before)))}${palette.bad("^")}`,
  ];
}
