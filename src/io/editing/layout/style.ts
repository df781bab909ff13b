import { KIB } from "../../../base/units";
import { Ascii, isOpener } from "../../../kernel/ascii";
import type { Text } from "../storage/text";
import type { Item } from "./syntax";
import { childrenOf, isBreak, nameOf, skipSpaces, startsLine } from "./syntax";

const SAMPLE_SIZE = 4 * KIB;
const STRING_OR_COMMENT = /(")[^"\\]*(?:\\.[^"\\]*)*"?|\/\/[^\r\n]*|\/\*.*?\*\//gs;
/** So many of a container's last children are looked at for one like the value that is added. */
const MOST_MODELS = 32;

/** How a stretch of a document is spaced. What it does not show is taken from the stretch around it. */
export class Style {
  private sample: string | undefined;

  constructor(
    private readonly text: Text,
    private readonly start = 0,
    private readonly end = text.size,
    /** Those that it shows the layout of. */
    private readonly children: readonly Item[] = [],
    private readonly outer?: Style,
  ) {}

  inside({ valueStart, end }: Item, children: readonly Item[]): Style {
    return new Style(this.text, valueStart, end, children, this);
  }

  get newline(): string {
    return this.find(/(\r\n?|\n)/) ?? this.lastLineBreak();
  }

  get colon(): string {
    return this.find(/"( ?: ?)/) ?? (this.find(/(, |[[{,][\r\n])/) ? ": " : ":");
  }

  /** What follows a comma within a line. */
  get gap(): string {
    return this.find(/,( ?)[^\s\]}]/) ?? (this.colon.endsWith(" ") ? " " : "");
  }

  /** One level of indentation. */
  get step(): string {
    return this.find(/^(?=([ \t]*))\1\S.*?(?<=[[{])[ \t]*[\r\n]+\1([ \t]+)[^\s\]}]/m) ?? "  ";
  }

  /** Spaces a compact value as a child here, on a line with this indentation. */
  format(source: Text, value: Item, indent: string, isSpread = this.spreads(source, value)): string {
    const opener = source.at(value.valueStart);
    const children = isOpener(opener) ? childrenOf(source, value.valueStart) : [];
    if (children.length === 0) return source.slice(value.valueStart, value.end);
    const isObject = opener === Ascii.OpenBrace;
    const inner = isSpread ? indent + this.step : indent;
    const parts = children.map(
      (child) => (isObject ? nameOf(source, child) + this.colon : "") + this.format(source, child, inner, isSpread),
    );
    const padding = isSpread ? "" : (this.find(isObject ? /\{( ?)"/ : /\[( ?)[^\s\]]/) ?? "");
    const [first, between, last] = isSpread
      ? [this.newline + inner, this.newline + inner, this.newline + indent]
      : [padding, this.gap, padding];
    return (isObject ? "{" : "[") + first + parts.join(`,${between}`) + last + (isObject ? "}" : "]");
  }

  /** Whether a new container gives its children a line each: as its like among its siblings do, or else its parent. */
  private spreads(source: Text, { valueStart }: Item): boolean {
    const { text, children } = this;
    const opener = source.at(valueStart);
    if (!isOpener(opener)) return false;
    const model = children
      .slice(-MOST_MODELS)
      .findLast((child) => text.at(child.valueStart) === opener && child.end - child.valueStart > 2);
    if (model) return /[\r\n]/.test(text.slice(model.valueStart, Math.min(model.end, model.valueStart + SAMPLE_SIZE)));
    return this.outer !== undefined && children.length > 0 && startsLine(text, children[children.length - 1].start);
  }

  /** The last group of the pattern's first match. */
  private find(pattern: RegExp): string | undefined {
    const { text, start, end } = this;
    this.sample ??=
      indentAt(text, start) + text.slice(start, Math.min(end, start + SAMPLE_SIZE)).replace(STRING_OR_COMMENT, "$1$1");
    return pattern.exec(this.sample)?.at(-1) ?? this.outer?.find(pattern);
  }

  /** For a file whose first line is longer than a sample. */
  private lastLineBreak(): string {
    return this.text.at(this.text.size - 2) === Ascii.CarriageReturn ? "\r\n" : "\n";
  }
}

/** The indentation of the line that holds `offset`. A very long line counts as having none. */
export function indentAt(text: Text, offset: number): string {
  let start = offset;
  while (start > 0 && !isBreak(text.at(start - 1))) if (offset - --start > SAMPLE_SIZE) return "";
  return text.slice(start, skipSpaces(text, start));
}
