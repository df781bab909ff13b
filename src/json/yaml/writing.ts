// Writes JSON values as YAML that versions 1.1 and 1.2 both read as the same.

import type { Document, Node, Scalar, ScalarTag, YAMLSeq } from "yaml";
import { loadYaml } from "../../base/libraries";
import { unicodeEscape } from "../../base/wording";
import { membersOf, valuesOf } from "../children";
import { compareCodePoints } from "../tree";
import type { Value } from "../value";
import { Kind, kindOf, sourceOf, stringOf } from "../value";

/** A scalar that is written as it is spelt here. */
class Spelt {
  constructor(readonly text: string) {}
}

const SPELT: ScalarTag = {
  tag: "tag:jsontool,spelt",
  default: true,
  identify: (value) => value instanceof Spelt,
  resolve: (text) => text,
  stringify: ({ value }) => (value as Spelt).text,
};

/** YAML allows these only as escapes, or 1.1 takes them for line breaks. JSON does not escape them. */
const UNPRINTABLE = /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g;

/** What the library would leave plain, though some reader of 1.1 takes it for a merge, a value, a number or a time. */
const DOUBTFUL = /^(<<|=|[-+]?[\d.][\d_.:]*([eE][-+]?\d+)?|[-+]?0[box][\da-fA-F_]+|\d{4}-\d\d?-\d\d?([Tt\s].*)?)$|\t/;

/** Between brackets or braces, PyYAML or libyaml takes these for indicators. */
const DOUBTFUL_IN_FLOW = /^:|\?/;

export interface YamlStyle {
  readonly indent?: number;
  readonly indentsLists?: boolean;
  readonly sortsKeys?: boolean;
  /** All of it is written on one line, with brackets and braces. */
  readonly isFlow?: boolean;
  /** How to write the value, if it is a string that can be written so. */
  readonly stringType?: Scalar.Type;
}

/** What holds the value: a mapping with this one key, a list with this one item, or the document. */
export type Holder = { readonly key: string } | "list" | "document";

/** Making one takes longer than writing a record does. */
let document: Document | undefined;

/** The text ends with a line break. */
export function yamlOf(value: Value, holder: Holder, style: YamlStyle = {}): string {
  const { Document, Pair, YAMLMap, YAMLSeq } = loadYaml();
  const node = nodeOf(value, style, style.stringType);
  const outer = holder === "list" ? new YAMLSeq() : new YAMLMap();
  if (holder === "list") (outer as YAMLSeq).items.push(node);
  else if (holder !== "document") outer.items.push(new Pair(stringNode(holder.key, style, true), node));
  outer.flow = style.isFlow;

  document ??= new Document(null, { compat: "yaml-1.1", customTags: [SPELT] });
  document.contents = holder === "document" ? node : outer;
  return document.toString({
    indent: style.indent ?? 2,
    indentSeq: style.indentsLists ?? true,
    lineWidth: 0,
    flowCollectionPadding: false,
    doubleQuotedMinMultiLineLength: Infinity,
    singleQuote: style.stringType === "QUOTE_SINGLE" ? null : false,
  });
}

function nodeOf(value: Value, style: YamlStyle, stringType?: Scalar.Type): Node {
  const { Pair, Scalar, YAMLMap, YAMLSeq } = loadYaml();
  switch (kindOf(value)) {
    case Kind.String:
      return stringNode(stringOf(value), style, false, stringType);
    case Kind.Array:
      return Object.assign(new YAMLSeq(), { items: valuesOf(value).map((item) => nodeOf(item, style)) });
    case Kind.Object: {
      const members = [...membersOf(value)];
      if (style.sortsKeys) members.sort(([left], [right]) => compareCodePoints(left, right));
      const items = members.map(([name, member]) => new Pair(stringNode(name, style, true), nodeOf(member, style)));
      return Object.assign(new YAMLMap(), { items });
    }
    default:
      return new Scalar(new Spelt(kindOf(value) === Kind.Number ? numberText(sourceOf(value)) : sourceOf(value)));
  }
}

function stringNode(text: string, { isFlow }: YamlStyle, isKey: boolean, wanted?: Scalar.Type): Node {
  const { Scalar } = loadYaml();
  const isLines = text.includes("\n");
  // The library's block scalars do not all read back the same if they begin with white space, or have nothing else.
  const fitsBlock = !isFlow && !isKey && /^\S/.test(text) && !text.includes("\r");
  const isBlock = wanted === "BLOCK_LITERAL" || wanted === "BLOCK_FOLDED";
  const needsEscapes = text.search(UNPRINTABLE) !== -1 || !text.isWellFormed() || /[^\t\n -\uffff]/.test(text);
  if (needsEscapes || wanted === "QUOTE_DOUBLE" || (isLines && !fitsBlock)) {
    return new Scalar(new Spelt(JSON.stringify(text).replace(UNPRINTABLE, unicodeEscape)));
  }
  const node = new Scalar(text);
  if (isLines || (isBlock && fitsBlock))
    node.type = wanted === "BLOCK_FOLDED" && !text.trimEnd().includes("\n") ? wanted : "BLOCK_LITERAL";
  else if (wanted === "QUOTE_SINGLE") node.type = wanted;
  else if ((DOUBTFUL.test(text) && !isVersion(text)) || (isFlow && DOUBTFUL_IN_FLOW.test(text)))
    node.type = "QUOTE_DOUBLE";
  return node;
}

/** With two points it is no number to any reader. */
function isVersion(text: string): boolean {
  return /^\d+(\.\d+){2,}$/.test(text);
}

/** YAML 1.1 knows an exponent only after a point, and with a sign. */
function numberText(json: string): string {
  if (/NaN|Infinity/.test(json)) return json.replace("NaN", ".nan").replace("Infinity", ".inf");
  return json.replace(
    /^(-?\d+)(\.\d+)?([eE])([-+]?)/,
    (_, whole, fraction = ".0", e, sign) => whole + fraction + e + (sign || "+"),
  );
}
