// All the schemas of one rule. It reads their files as references ask for them.

import { join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { Failure, UsageError } from "../../../base/failure";
import { membersOf, valuesOf } from "../../../json/children";
import { isTrue, Kind, kindOf, MISSING, stringOf, type Value } from "../../../json/value";
import { areIdentical } from "../../../query/keys/identity";
import { type Dialect, Draft, dialectOf, draftNamed, vocabularyNamed } from "./dialect";
import { parseDocument, type SchemaDocument } from "./document";
import { newResource, type Resource, type Schema, survey } from "./survey";
import { decodePercents, isRelative, resolveUri, splitFragment } from "./uri";

/** A reference to a document that is not there. A file that is read later may yet have it as an $id. */
export class MissingDocument extends Failure {}

export class Catalogue {
  private readonly schemas = new Map<Value, Schema>();
  private readonly resources = new Map<string, Resource>();
  private readonly byFileUrl = new Map<string, Resource>();
  private readonly members = new Map<Value, Map<string, Value>>();
  readonly root: Schema;

  constructor(
    file: string,
    private readonly mappings: readonly Mapping[],
    private readonly readText: (file: string) => string,
  ) {
    const { href } = pathToFileURL(file);
    this.root = this.schemaAt(this.add(parseDocument(file, readText(file)), href, href).root);
  }

  /** For a value that a keyword has as a subschema. */
  schemaAt(value: Value): Schema {
    const schema = this.schemas.get(value);
    if (!schema) throw new Error("a subschema was not surveyed");
    return schema;
  }

  /** The schema that the string `reference` leads to. */
  resolve(reference: Value, from: Resource): Schema {
    const [address, fragment] = splitFragment(stringOf(reference));
    const resource = address === "" ? from : this.resourceAt(address, reference, from);
    const anchor = resource.anchors.get(fragment);
    if (anchor) return this.schemaAt(anchor);
    const schema = fragment === "" || fragment.startsWith("/") ? this.follow(fragment, resource) : undefined;
    if (schema) return schema;
    throw new Failure(`the reference ${stringOf(reference)} leads to nothing`, {
      place: from.document.placeOf(reference),
    });
  }

  /** A JSON pointer may lead where no keyword does, as `#/components/schemas/User` does. */
  private follow(pointer: string, resource: Resource): Schema | undefined {
    let [value, around] = [resource.root, resource];
    for (const step of pointer.split("/").slice(1)) {
      const isElement = kindOf(value) === Kind.Array && /^\d+$/.test(step);
      const name = step.replaceAll("~1", "/").replaceAll("~0", "~");
      value = isElement ? (valuesOf(value)[Number(step)] ?? MISSING) : this.member(value, name);
      around = this.schemas.get(value)?.resource ?? around;
    }
    if (value === MISSING) return undefined;
    if (!this.schemas.has(value)) this.register(this.survey(value, around));
    return this.schemaAt(value);
  }

  private member(object: Value, name: string): Value {
    if (kindOf(object) !== Kind.Object) return MISSING;
    const members = this.members.get(object) ?? membersOf(object);
    this.members.set(object, members);
    return members.get(name) ?? MISSING;
  }

  private resourceAt(address: string, reference: Value, from: Resource): Resource {
    const uri = resolveUri(address, from.uri) ?? resolveUri(address, from.fileUrl) ?? address;
    const known = this.resources.get(uri);
    if (known) return known;
    const standard = metaSchemaText(uri);
    if (standard) return this.add(parseDocument(uri, standard), uri, undefined);

    const beside = filesBeside(address, uri, from, [from, this.root.resource]);
    let cause: string | undefined;
    for (const file of new Set([...mappedFiles(uri, this.mappings), ...beside])) {
      const fileUrl = pathToFileURL(file).href;
      const text = this.byFileUrl.get(fileUrl) ?? this.tryToRead(file);
      if (typeof text === "string") return this.add(parseDocument(file, text), uri, fileUrl, from.dialect);
      if (!(text instanceof Failure)) return text;
      cause ??= text.message;
    }
    throw new MissingDocument(`cannot follow the reference ${address}: ${cause ?? "schemas are never fetched"}`, {
      place: from.document.placeOf(reference),
      hint: isRelative(address) ? undefined : mappingHint(uri),
    });
  }

  private tryToRead(file: string): string | Failure {
    try {
      return this.readText(file);
    } catch (error) {
      if (error instanceof Failure) return error;
      throw error;
    }
  }

  /** A file that names no draft is read in the first that it is valid in: its referrer's, 2020-12, or 7. */
  private add(document: SchemaDocument, uri: string, fileUrl: string | undefined, inherited?: Dialect): Resource {
    const { root } = document;
    const named = this.readDialect(root, document);
    const dialects = named ? [named] : [inherited ?? [], dialectOf(Draft.Of2020), dialectOf(Draft.Seven)].flat();
    const failures: Failure[] = [];
    for (const dialect of dialects) {
      try {
        this.register(this.survey(root, newResource({ document, root, uri, fileUrl, dialect })));
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        failures.push(error);
        continue;
      }
      const { resource } = this.schemaAt(root);
      this.resources.set(uri, resource);
      if (fileUrl) this.byFileUrl.set(fileUrl, resource);
      return resource;
    }
    throw failures[0];
  }

  private survey(top: Value, around: Resource): Schema[] {
    return survey(top, around, (schema, document) => this.readDialect(schema, document));
  }

  private register(schemas: readonly Schema[]): void {
    for (const schema of schemas) {
      const { value, resource } = schema;
      this.schemas.set(value, schema);
      if (value !== resource.root) continue;
      const other = this.resources.get(resource.uri);
      if (!other) this.resources.set(resource.uri, resource);
      else if (other.document === resource.document && !areIdentical(other.root, value)) {
        throw new Failure(`two different schemas have the $id ${resource.uri}`, {
          place: resource.document.placeOf(value),
        });
      }
    }
  }

  /** A `$schema` that is no draft names a custom meta-schema, which gives its own draft and its vocabularies. */
  private readDialect(schema: Value, document: SchemaDocument, visited: string[] = []): Dialect | undefined {
    const declared = this.member(schema, "$schema");
    if (kindOf(declared) !== Kind.String) return undefined;
    const [uri] = splitFragment(stringOf(declared));
    const draft = draftNamed(uri);
    if (draft) return dialectOf(draft);

    const [file] = visited.includes(uri) ? [] : mappedFiles(uri, this.mappings);
    if (file === undefined) {
      throw new Failure(`the schema is written for ${uri}`, {
        place: document.placeOf(declared),
        hint: "drafts 4, 6, 7, 2019-09 and 2020-12 can be read, and a meta-schema that --ref URL=DIR finds",
      });
    }
    const meta = parseDocument(file, this.readText(file));
    const base = this.readDialect(meta.root, meta, [...visited, uri]) ?? dialectOf(Draft.Of2020);
    const listed = this.member(meta.root, "$vocabulary");
    return kindOf(listed) === Kind.Object ? dialectOf(base.draft, vocabulariesIn(listed, meta)) : base;
  }
}

function vocabulariesIn(listed: Value, meta: SchemaDocument): string[] {
  return [...membersOf(listed)].flatMap(([uri, isRequired]) => {
    const name = vocabularyNamed(uri);
    if (name !== undefined || !isTrue(isRequired)) return name ?? [];
    throw new Failure(`the vocabulary ${uri} is required, and is not known`, { place: meta.placeOf(isRequired) });
  });
}

function mappingHint(uri: string): string {
  return `keep a copy in a folder, and name it with --ref ${resolveUri(".", uri) ?? uri}=DIR`;
}

// The standard's own schemas, for a $ref that names one. They are loaded only then.

const LOADERS: Readonly<Record<string, () => unknown>> = {
  "draft-04/schema": () => require("ajv-draft-04/dist/refs/json-schema-draft-04.json"),
  "draft-06/schema": () => require("ajv/dist/refs/json-schema-draft-06.json"),
  "draft-07/schema": () => require("ajv/dist/refs/json-schema-draft-07.json"),
  "draft/2019-09/meta/applicator": () => require("ajv/dist/refs/json-schema-2019-09/meta/applicator.json"),
  "draft/2019-09/meta/content": () => require("ajv/dist/refs/json-schema-2019-09/meta/content.json"),
  "draft/2019-09/meta/core": () => require("ajv/dist/refs/json-schema-2019-09/meta/core.json"),
  "draft/2019-09/meta/format": () => require("ajv/dist/refs/json-schema-2019-09/meta/format.json"),
  "draft/2019-09/meta/meta-data": () => require("ajv/dist/refs/json-schema-2019-09/meta/meta-data.json"),
  "draft/2019-09/meta/validation": () => require("ajv/dist/refs/json-schema-2019-09/meta/validation.json"),
  "draft/2019-09/schema": () => require("ajv/dist/refs/json-schema-2019-09/schema.json"),
  "draft/2020-12/meta/applicator": () => require("ajv/dist/refs/json-schema-2020-12/meta/applicator.json"),
  "draft/2020-12/meta/content": () => require("ajv/dist/refs/json-schema-2020-12/meta/content.json"),
  "draft/2020-12/meta/core": () => require("ajv/dist/refs/json-schema-2020-12/meta/core.json"),
  "draft/2020-12/meta/format-annotation": () =>
    require("ajv/dist/refs/json-schema-2020-12/meta/format-annotation.json"),
  "draft/2020-12/meta/meta-data": () => require("ajv/dist/refs/json-schema-2020-12/meta/meta-data.json"),
  "draft/2020-12/meta/unevaluated": () => require("ajv/dist/refs/json-schema-2020-12/meta/unevaluated.json"),
  "draft/2020-12/meta/validation": () => require("ajv/dist/refs/json-schema-2020-12/meta/validation.json"),
  "draft/2020-12/schema": () => require("ajv/dist/refs/json-schema-2020-12/schema.json"),
};

/** The JSON of the meta-schema with this URL, if it is one. */
function metaSchemaText(uri: string): string | undefined {
  const path = /^https?:\/\/json-schema\.org\/(.+)/.exec(uri)?.[1] ?? "";
  const name = path === "schema" ? "draft/2020-12/schema" : path;
  return Object.hasOwn(LOADERS, name) ? JSON.stringify(LOADERS[name]()) : undefined;
}

// Which files a URL may stand for. Nothing is ever fetched.

/** One `--ref URL=DIR`. */
interface Mapping {
  readonly prefix: string;
  readonly folder: string;
}

export function parseMapping(text: string): Mapping {
  const [, url = "", folder] = /^(.+?)=(.+)$/s.exec(text) ?? [];
  const prefix = resolveUri(url);
  if (prefix !== undefined) return { prefix, folder };
  throw new UsageError(`--ref ${text} is not URL=DIR`, "write it as in --ref https://example.com/schemas/=schemas");
}

/** The files that `--ref` gives for a URL, by the longest prefix first. */
function mappedFiles(uri: string, mappings: readonly Mapping[]): string[] {
  return mappings
    .filter(({ prefix }) => uri.startsWith(prefix))
    .sort((left, right) => right.prefix.length - left.prefix.length)
    .map(({ prefix, folder }) => join(folder, decodePercents(uri.slice(prefix.length))));
}

/**
 * The files that lie where a reference points: seen from the file of `from`, and then from the file of each of the
 * `neighbours` whose $id is in a folder above `uri`.
 */
function filesBeside(address: string, uri: string, from: Resource, neighbours: readonly Resource[]): string[] {
  const urls = [isRelative(address) ? from.fileUrl && resolveUri(address, from.fileUrl) : uri];
  for (const neighbour of neighbours) {
    const folder = resolveUri(".", neighbour.uri);
    if (folder && uri.startsWith(folder)) urls.push(resolveUri(`./${uri.slice(folder.length)}`, neighbour.fileUrl));
  }
  return urls.flatMap((url) => pathOf(url) ?? []);
}

function pathOf(url = ""): string | undefined {
  try {
    return url.startsWith("file:///") ? relative(".", fileURLToPath(url)) || "." : undefined;
  } catch {
    return undefined;
  }
}
