// type, nullable, const and enum.

import { shorten } from "../../../../base/wording";
import { valuesOf } from "../../../../json/children";
import { compactJsonOf } from "../../../../json/text";
import { isTrue, Kind, kindName, kindOf, stringOf, type Value } from "../../../../json/value";
import { Builder } from "../../../../kernel/builder";
import { appendIdentity } from "../../../../query/keys/identity";
import type { Check, SchemaSite } from "../check";
import { listOf } from "../shapes";
import { isInteger, isJsonNumber } from "./numbers";
import { StringTable } from "./string-table";

const KINDS = [Kind.Null, Kind.Boolean, Kind.Number, Kind.String, Kind.Array, Kind.Object];

export function compileValues(site: SchemaSite): void {
  if (site.get("type")) compileType(site);
  if (site.get("const")) compileChoices(site, "const", [site.get("const")]);
  if (site.get("enum")) compileChoices(site, "enum", valuesOf(site.get("enum")));
}

/** Returns a function that gives the same text exactly for equal values. */
export function identifier(): (value: Value) => string {
  const key = new Builder();
  return (value) => appendIdentity(key.clear(), value).view().toString("latin1");
}

function compileType({ get, add }: SchemaSite): void {
  const names = new Set(listOf(get("type")).map(stringOf));
  if (isTrue(get("nullable"))) names.add("null");
  const text = `must be ${[...names].map(withArticle).join(" or ")}`;
  const refuse: Check = (value) => ({ value, keyword: "type", text, mismatch: "type" });
  for (const kind of KINDS) {
    if (kind === Kind.Number && (names.has("number") || names.has("integer"))) {
      const fits = names.has("number") ? isJsonNumber : isInteger;
      add(kind, (value) => (fits(value) ? undefined : refuse(value)));
    } else if (!names.has(kindName(kind))) add(kind, refuse);
  }
}

function withArticle(type: string): string {
  return type === "null" ? type : `${/^[aio]/.test(type) ? "an" : "a"} ${type}`;
}

function compileChoices({ add }: SchemaSite, keyword: string, choices: readonly Value[]): void {
  const listed = shorten(choices.map(compactJsonOf).join(", "), 160);
  const text = `must be ${choices.length === 1 ? listed : `one of ${listed || "an empty list"}`}`;
  const mismatch = choices.length === 1 ? "constant" : "choice";
  const refuse: Check = (value) => ({ value, keyword, text, mismatch });
  for (const kind of KINDS) {
    const ofKind = choices.filter((choice) => kindOf(choice) === kind);
    if (ofKind.length === 0) add(kind, refuse);
    else if (kind === Kind.String) {
      const strings = new StringTable(new Map(ofKind.map((choice) => [stringOf(choice), true])));
      add(kind, (value) => (strings.get(value) ? undefined : refuse(value)));
    } else {
      const identify = identifier();
      const identities = new Set(ofKind.map(identify));
      add(kind, (value) => (identities.has(identify(value)) ? undefined : refuse(value)));
    }
  }
}
