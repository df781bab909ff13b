import { escapeControls } from "../../../base/wording";
import { appendPrintableText, byteSet, holdsAnyOf, textIn } from "../../../json/text";
import { Kind, kindOf } from "../../../json/value";
import { Ascii } from "../../../kernel/ascii";
import type { GridFormat } from "./grid-format";

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };
/** Every character that `escapeText` may act on, four at a time. */
const SPECIAL = ["\\|`*", "~$_(", "&<>"];
/** GitHub makes a link of this, up to the next space, and reads no escape or entity inside it. */
const AUTOLINK = /((?<![a-z])(?:https?:\/\/|www\.)[^ ]+)/i;
/** Such a link is taken whole, so nothing in it is read as markup. */
const TAME_LINK = /^(?:https?:\/\/|www\.)[a-z\d][a-z\d.:-]*(?:[/?#][^\\`<[\]]*)?$/i;

function escapeText(text: string): string {
  // Markup, an underscore that is not inside a word, and the parenthesis that would make brackets a link.
  const markup = /[\\|`*~$]|(?<![\p{L}\d])_|_(?![\p{L}\d])|(?<=\])\(/gu;
  return text.replace(markup, "\\$&").replace(/[&<>]/g, (character) => ENTITIES[character]);
}

function escapeLink(link: string, textBefore: string): string {
  const escaped = escapeText(link);
  if (escaped === link) return link;
  // A table reads `\|` before any link is looked for. No link is made after an open bracket, or in mid-word.
  if (TAME_LINK.test(link) && /^([^[]*[ (])?$/.test(textBefore)) return link.replaceAll("|", "\\|");
  // Any other stays text.
  return escaped.replace(/:(?=\/\/)|(?<=www)\./gi, "\\$&");
}

function escapeMarkdown(printable: string): string {
  let textBefore = "";
  const parts = printable.split(AUTOLINK).map((part, index) => {
    const escaped = index % 2 === 0 ? escapeText(part) : escapeLink(part, textBefore);
    textBefore = (textBefore.includes("[") ? "[" : "") + part;
    return escaped;
  });
  return parts.join("");
}

export function markdownFormat(): GridFormat {
  const special = SPECIAL.map(byteSet);
  const line = (cells: readonly string[]) => `| ${cells.join(" | ")} |`;
  return {
    separator: "\t",
    appendCell(row, value, end) {
      const before = row.length;
      appendPrintableText(row, value, end);
      if (kindOf(value) < Kind.String || !special.some((set) => holdsAnyOf(row.start + before, row.end, set))) return;
      const escaped = escapeMarkdown(textIn(row, before));
      row.truncate(before).text(escaped);
    },
    arrange: (columns) => ({
      header: [line(columns.map(({ name }) => escapeMarkdown(escapeControls(name)))), line(columns.map(() => "---"))],
      appendRow(target, { starts, ends }) {
        target.text("|");
        for (const { id } of columns) target.byte(Ascii.Space).copy(starts[id], ends[id]).text(" |");
      },
    }),
  };
}
