import type { Document, Node, Scalar } from "yaml";
import { Failure, type Message } from "../../../../base/failure";
import { loadYaml } from "../../../../base/libraries";
import { shorten } from "../../../../base/wording";
import { NO_BREAK_SPACE, type YamlText } from "../../../../json/yaml/documents";
import { Limit } from "../../../../kernel/layout";
import { type ConversionSetup, quoted } from "../conversion";

const DECIMAL = /^(?:\+|(-))?0*(\d*)(?:\.(\d*))?([eE][-+]?\d+)?$/;

/** Writes the documents of one YAML stream as JSON, with each value on the line where it stands there. */
export class JsonWriter {
  private readonly library = loadYaml();
  private readonly told = new Set<string>();
  private json = "";
  private line = 1;

  constructor(private readonly setup: ConversionSetup) {}

  write({ contents, warnings }: Document, yaml: YamlText): string {
    for (const { code, message, pos } of warnings) {
      const hint = code === "TAG_RESOLVE_FAILED" ? "JSON has no tags, so a value is read without its tag" : undefined;
      this.tellOnce("warn", code, { place: yaml.placeAt(pos[0]), text: message, hint });
    }
    const isEmpty = !contents || (this.library.isScalar(contents) && contents.value === null && !contents.source);
    if (isEmpty) return "";
    this.json = "";
    this.value(contents, yaml, 0);
    // The next document starts on a later line, and only a line that has ended gives its records.
    this.line++;
    return `${this.json}\n`;
  }

  private value(node: unknown, yaml: YamlText, depth: number, followsKey = false): void {
    const { isMap, isNode, isScalar, isSeq } = this.library;
    if (!isNode(node)) {
      this.json += "null";
      return;
    }
    if (depth > Limit.Depth) throw refusal("nesting is deeper than the limit of 1,024 levels", node, yaml);
    // A block below its key starts where the key stands, as it would in indented JSON.
    if (isScalar(node) || !followsKey) this.moveTo(node, yaml);
    if (isScalar(node)) this.json += this.scalar(node, yaml);
    else if (isSeq(node)) this.children("[]", node.items, (item) => this.value(item, yaml, depth + 1));
    else if (isMap(node)) {
      this.children("{}", node.items, ({ key, value }) => {
        this.name(key, yaml);
        this.value(value, yaml, depth + 1, true);
      });
    }
  }

  private children<Child>([open, close]: string, children: readonly Child[], write: (child: Child) => void): void {
    this.json += open;
    for (const [index, child] of children.entries()) {
      if (index > 0) this.json += ",";
      write(child);
    }
    this.json += close;
  }

  /** A key is the text that was written, so `1.10` and `on` stay as they are. */
  private name(key: unknown, yaml: YamlText): void {
    const { isCollection, isScalar } = this.library;
    if (isCollection(key)) {
      const hint = "if this is a template, render it first; text that starts with {{ needs quotes";
      throw refusal("this key is a mapping or a list, and JSON has no such keys", key, yaml, hint);
    }
    if (isScalar(key)) this.moveTo(key, yaml);
    if (isScalar(key) && key.type === "PLAIN" && key.source?.startsWith("\u00a0")) {
      this.tellOnce("warn", "no-break space", { place: yaml.placeAt(key.range?.[0] ?? 0), ...NO_BREAK_SPACE });
    }
    this.json += `${quoted((isScalar(key) && key.source) || "")}:`;
  }

  private scalar(node: Scalar, yaml: YamlText): string {
    const { value, source = "" } = node;
    if (typeof value === "string") return quoted(value);
    const parts = typeof value === "number" || typeof value === "bigint" ? DECIMAL.exec(source) : null;
    // JavaScript spells the rest as JSON does: null, booleans, hexadecimal and octal integers, NaN and Infinity.
    if (!parts) return String(value);
    const [, sign = "", whole, fraction, exponent = ""] = parts;
    const number = sign + (whole || "0") + (fraction ? `.${fraction}` : "") + exponent;
    if (/^[-+]?0\d/.test(source)) {
      this.tellOnce("advise", "leading zero", {
        place: yaml.placeAt(node.range?.[0] ?? 0),
        text: `${shorten(source)} is read as the number ${shorten(number)}, as YAML 1.2 says`,
        hint: "put it in quotes to keep its zeros, or start it with 0o if it is octal",
      });
    }
    return number;
  }

  /** What an alias repeats stands on earlier lines, and so stays on the alias's line. */
  private moveTo({ range }: Node, yaml: YamlText): void {
    const line = yaml.lineAt(range?.[0] ?? 0);
    if (line <= this.line) return;
    this.json += "\n".repeat(line - this.line);
    this.line = line;
  }

  private tellOnce(severity: "advise" | "warn", kind: string, message: Message): void {
    if (!this.told.has(kind)) this.setup.remark(severity, message);
    this.told.add(kind);
  }
}

function refusal(text: string, { range }: Node, yaml: YamlText, hint?: string): Failure {
  return new Failure(text, { place: yaml.placeAt(range?.[0] ?? 0), hint });
}
