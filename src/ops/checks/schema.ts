// --schema: JSON Schema, by ajv.

import { dirname, relative, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { AnySchema, ErrorObject, Options, ValidateFunction } from "ajv";
import type AjvCore from "ajv/dist/core";
import { causeOf, Failure } from "../../base/failure";
import { loadAjv, loadAjv2019, loadAjv2020, loadAjvFormats } from "../../base/libraries";
import { editDistance } from "../../base/spelling";
import { shorten } from "../../base/wording";
import { faultPosition } from "../../json/literal";
import { toJavaScript } from "../../query/javascript/values";
import { compileRegex } from "../../query/regex/regex";
import type { Context } from "../command";
import type { Examiner } from "./examiner";
import { completeKeywords } from "./schema-keywords";
import { parseYamlFile } from "./yaml-file";

const DRAFT_7 = (options: Options) => new (loadAjv().Ajv)({ ...options, ignoreKeywordsWithRef: true });
const DRAFT_2019 = (options: Options) => new (loadAjv2019().Ajv2019)(options);
const DRAFT_2020 = (options: Options) => new (loadAjv2020().Ajv2020)(options);
type Draft = (options: Options) => AjvCore;

export function schemaExaminer(file: string, context: Context): Examiner {
  const validate = compileSchema(file, context);
  let checked: unknown;
  return {
    passes(record) {
      checked = toJavaScript(record);
      try {
        return validate(checked);
      } catch (error) {
        throw new Failure(`the schema ${file} cannot be applied: ${causeOf(error)}`, {
          place: record.place,
          hint: "look for a $ref that leads to itself",
        });
      }
    },
    explain: () =>
      (validate.errors ?? [])
        .slice(-1)
        .map((error) => describeError(error, checked))
        .join(),
  };
}

function readSchema(file: string, { readText }: Context): AnySchema {
  const text = readText(file);
  if (/\.ya?ml$/i.test(file)) return parseYamlFile(file, text, false).dataOf() as AnySchema;
  try {
    return JSON.parse(text);
  } catch {
    throw new Failure("the schema is not valid JSON", { place: `${file}:${faultPosition(text)}` });
  }
}

/** A schema that names no draft is read as the newest that it is valid in. */
function draftsOf(schema: AnySchema, file: string): Draft[] {
  const uri = typeof schema === "object" ? schema?.$schema : undefined;
  if (uri === undefined) return [DRAFT_2020, DRAFT_7];
  if (/draft-0[67]\//.test(uri)) return [DRAFT_7];
  if (/2019-09/.test(uri)) return [DRAFT_2019];
  if (/2020-12|json-schema\.org\/schema/.test(uri)) return [DRAFT_2020];
  throw new Failure(`the schema is written for ${uri}`, {
    place: file,
    hint: "drafts 7, 2019-09 and 2020-12 can be read",
  });
}

function compileSchema(file: string, context: Context): ValidateFunction {
  const schema = readSchema(file, context);
  let firstError: unknown;
  for (const draft of draftsOf(schema, file)) {
    const remarks = new Set<string>();
    const ajv = createAjv(draft, remarks);
    let validate: ValidateFunction;
    try {
      validate = compileWithReferences(ajv, schema, file, context);
    } catch (error) {
      if (error instanceof Failure) throw Failure.from({ place: file, ...error.detail });
      firstError ??= error;
      continue;
    }
    for (const remark of remarks) warnOfSlip(remark, Object.keys(ajv.RULES.keywords), file, context);
    return validate;
  }
  throw new Failure(causeOf(firstError).replace(/\bdata\//g, "#/"), { place: file });
}

function createAjv(draft: Draft, remarks: Set<string>): AjvCore {
  const remark = (text: unknown) => remarks.add(String(text));
  const safeRegExp = (source: string) => {
    const regex = compileRegex(source, false, isValidInUnicodeMode(source));
    // ajv tells patterns apart by this string.
    return { test: (text: string) => regex.test(text), toString: () => source };
  };
  const ajv = draft({
    strict: false,
    strictSchema: "log",
    strictNumbers: true,
    ownProperties: true,
    logger: { log: remark, warn: remark, error: remark },
    code: { regExp: Object.assign(safeRegExp, { code: "safeRegExp" }) },
  });
  return completeKeywords(loadAjvFormats().default(ajv));
}

/** Patterns work on code points. Many schemas have escapes such as `\\_` that only the older mode allows. */
function isValidInUnicodeMode(source: string): boolean {
  try {
    return new RegExp(source, "u").unicode;
  } catch {
    return false;
  }
}

/** Reads the files that `$ref` names as they are found missing. Nothing is fetched from the network. */
function compileWithReferences(ajv: AjvCore, schema: AnySchema, file: string, context: Context): ValidateFunction {
  const add = (added: AnySchema, uri: string) => {
    if (typeof added !== "boolean" && (typeof added !== "object" || added === null || Array.isArray(added))) {
      throw new Failure("a schema must be an object or a boolean");
    }
    if (typeof added === "object" && added.$async) throw new Failure("a schema cannot be $async");
    // The draft has been chosen, and ajv knows each under only one of its spellings.
    ajv.addSchema(typeof added === "object" ? { ...added, $schema: undefined } : added, uri);
  };
  const rootUri = pathToFileURL(file).href;
  const rootId = typeof schema === "object" && typeof schema?.$id === "string" ? schema.$id : rootUri;
  const base = rootId.slice(0, rootId.lastIndexOf("/") + 1);
  add(schema, rootUri);
  for (const loaded = new Set([rootUri, rootId]); ; ) {
    try {
      return ajv.compile({ $ref: rootUri });
    } catch (error) {
      const format = /^unknown format "(.*?)" ignored/.exec(causeOf(error))?.[1];
      if (format !== undefined && !(format in ajv.formats)) {
        ajv.addFormat(format, true);
        context.reporter.warn({ place: file, text: `the format ${format} is unknown, and ignored` });
        continue;
      }
      const uri = error instanceof Error && "missingSchema" in error ? String(error.missingSchema) : "";
      const isBeside = uri.startsWith("file:") || uri.startsWith(base);
      if (uri === "" || loaded.has(uri) || !isBeside) throw error;
      loaded.add(uri);
      const path = uri.startsWith("file:") ? fileURLToPath(uri) : resolve(dirname(file), uri.slice(base.length));
      add(readSchema(relative(".", path), context), uri);
    }
  }
}

/** JSON Schema ignores what it does not know, so a mistyped keyword would check nothing. */
function warnOfSlip(remark: string, keywords: readonly string[], file: string, { reporter }: Context): void {
  const unknown = /unknown keyword: "(.*)"/.exec(remark)?.[1];
  const meant = unknown && keywords.find((keyword) => editDistance(keyword.toLowerCase(), unknown.toLowerCase()) <= 1);
  if (meant)
    reporter.warn({
      place: file,
      text: `the keyword ${unknown} is unknown, and ignored`,
      hint: `did you mean ${meant}?`,
    });
}

function describeError({ instancePath, message, params }: ErrorObject, record: unknown): string {
  const names = instancePath
    .split("/")
    .slice(1)
    .map((name) => name.replaceAll("~1", "/").replaceAll("~0", "~"));
  const value = names.reduce((parent, name) => Reflect.get(Object(parent), name), record);
  const extra: unknown = params.additionalProperty ?? params.unevaluatedProperty;
  return `${names.join(".") || "the record"} ${message}; found ${shorten(typeof value === "number" ? String(value) : JSON.stringify(extra ?? value))}`;
}
