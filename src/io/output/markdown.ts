import { escapeControls } from "../../base/wording";
import { rawTextOf } from "../../json/raw-text";
import type { GridFormat } from "./grid-writer";

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };
/** Markup, an underscore that is not inside a word, and the parenthesis that would make brackets a link. */
const MARKUP = /[\\|`*~$]|(?<![\p{L}\d])_|_(?![\p{L}\d])|(?<=\])\(/gu;

function escapeMarkdown(text: string): string {
  return escapeControls(text)
    .replace(MARKUP, "\\$&")
    .replace(/[&<>]/g, (character) => ENTITIES[character]);
}

function row(cells: readonly string[]): string {
  return `| ${cells.join(" | ")} |`;
}

export const markdownFormat: GridFormat = {
  cell: (value) => escapeMarkdown(rawTextOf(value)),
  begin: (columns) => ({
    header: [row(columns.map(({ name }) => escapeMarkdown(name))), row(columns.map(() => "---"))],
    row,
  }),
};
