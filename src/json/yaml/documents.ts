// Parses YAML, for inputs and for the files of checks alike.

import type { Document, YAMLError } from "yaml";
import { Failure } from "../../base/failure";
import { loadYaml } from "../../base/libraries";
import { expandAliases } from "./aliases";

export const NO_BREAK_SPACE = {
  text: "this line has a no-break space, which to YAML is text and not white space",
  hint: "replace it with a plain space; it often comes with text that was copied from a web page",
};

/** A whole file of YAML, or whole documents from the middle of one. */
export class YamlText {
  private readonly lineCounter = new (loadYaml().LineCounter)();

  constructor(
    private readonly file: string,
    private readonly text: string,
    private readonly firstLine = 1,
  ) {}

  /** They hold no aliases and no merge keys: what those stand for is in their place. Warnings are left to the caller. */
  *documents(options: { readonly intAsBigInt: boolean; readonly schema?: "core" }): Generator<Document> {
    const documents = loadYaml().parseAllDocuments(this.text, {
      ...options,
      lineCounter: this.lineCounter,
      merge: true,
      prettyErrors: false,
      resolveKnownTags: false,
      // The library compares each key with every other.
      uniqueKeys: false,
    });
    if ("empty" in documents && documents.errors.length > 0) throw this.explain(documents.errors[0]);
    for (const document of documents) {
      if (document.errors.length > 0) throw this.explain(document.errors[0]);
      expandAliases(document, this.placeAt);
      yield document;
    }
  }

  lineAt(offset: number): number {
    return this.lineCounter.linePos(offset).line + this.firstLine - 1;
  }

  /** The `file:line:column` of an offset in the text. */
  readonly placeAt = (offset: number): string =>
    `${this.file}:${this.lineAt(offset)}:${this.lineCounter.linePos(offset).col}`;

  explain({ code, message, pos: [at] }: YAMLError): Failure {
    const { file, text, firstLine } = this;
    const fence = codeFenceIn(file, text, firstLine);
    if (fence) return fence;
    const place = this.placeAt(at);
    const line = text.slice(text.lastIndexOf("\n", at - 1) + 1);
    if (/^( *|.*[:-])\u00a0/.test(line)) return Failure.from({ place, ...NO_BREAK_SPACE });
    if (code === "TAB_AS_INDENT" || /^ *\t/.test(line)) {
      return new Failure("this line is indented with a tab, which YAML does not allow", {
        place,
        hint: "indent with spaces",
      });
    }
    return new Failure(code === "RESOURCE_EXHAUSTION" ? "nesting is too deep to be read" : message, { place });
  }
}

/** The likely cause when a file that was copied from a page or a chat does not parse. */
export function codeFenceIn(file: string, text: string, firstLine = 1): Failure | undefined {
  const index = text.split("\n").findIndex((each) => each.startsWith("```"));
  if (index === -1) return undefined;
  return new Failure("this line is a Markdown code fence", {
    place: `${file}:${firstLine + index}:1`,
    hint: "remove the lines that start with ```",
  });
}
