// Walks a schema once: checks the shape of each keyword, and notes every subschema, $id and anchor.

import { Failure } from "../../../base/failure";
import { shorten } from "../../../base/wording";
import { membersOf } from "../../../json/children";
import { compactJsonOf } from "../../../json/text";
import { isTrue, Kind, kindOf, MISSING, stringOf, type Value } from "../../../json/value";
import { pathTo } from "../../../query/paths/location";
import { type Dialect, Draft } from "./dialect";
import type { SchemaDocument } from "./document";
import { SHAPES } from "./shapes";
import { isRelative, resolveUri, splitFragment } from "./uri";

/** A file's schema, or a subschema with an $id: what references inside it are relative to. */
export interface Resource {
  readonly document: SchemaDocument;
  readonly root: Value;
  readonly uri: string;
  /** Its place on disk, as a URL. The standard's meta-schemas have none. */
  readonly fileUrl: string | undefined;
  readonly dialect: Dialect;
  readonly anchors: Map<string, Value>;
  readonly dynamicAnchors: Map<string, Value>;
}

export interface Schema {
  /** An object or a boolean. */
  readonly value: Value;
  readonly resource: Resource;
  /** The members that count in its dialect. */
  readonly keywords: ReadonlyMap<string, Value>;
  /** The members that its dialect does not know. */
  readonly unknown: ReadonlyMap<string, Value>;
}

/** `$recursiveAnchor` is a dynamic anchor without a name. */
export const RECURSIVE_ANCHOR = "";

/** The dialect that a schema's `$schema` names, if it has one. */
type DialectReader = (schema: Value, document: SchemaDocument) => Dialect | undefined;

export function newResource(fields: Omit<Resource, "anchors" | "dynamicAnchors">): Resource {
  return { ...fields, anchors: new Map(), dynamicAnchors: new Map() };
}

/** The schema at `top`, and then all the schemas inside it. */
export function survey(top: Value, around: Resource, readDialect: DialectReader): Schema[] {
  const { document } = around;
  const schemas: Schema[] = [];

  function refuse(value: Value, wanted: string, hint?: string): never {
    const text = `${pathTo(document.root, value) || "the schema"} must be ${wanted}`;
    throw new Failure(`${text}; found ${shorten(compactJsonOf(value))}`, { place: document.placeOf(value), hint });
  }

  function visit(value: Value, parent: Resource): void {
    const kind = kindOf(value);
    if (kind !== Kind.Object && kind !== Kind.Boolean) refuse(value, "an object or a boolean");
    const members = kind === Kind.Object ? membersOf(value) : new Map<string, Value>();
    const isEmbedded = value !== document.root && members.has("$schema") && (members.has("$id") || members.has("id"));
    const dialect = (isEmbedded && readDialect(value, document)) || parent.dialect;
    // Up to draft 7, whatever stands beside a $ref is ignored.
    const isOnlyRef = dialect.draft <= Draft.Seven && members.has("$ref");
    const id = isOnlyRef && value !== document.root ? undefined : members.get(idKeyword(dialect));
    const resource = identify(value, textOf(id), parent, dialect);
    const [keywords, unknown] = [new Map<string, Value>(), new Map<string, Value>()];
    schemas.push({ value, resource, keywords, unknown });

    const inspection = { refuse, subschema: (child: Value) => visit(child, resource) };
    for (const [name, member] of members) {
      const keyword = dialect.keywords.get(name);
      if (keyword) SHAPES[keyword.shape](member, inspection);
      if (!keyword) unknown.set(name, member);
      else if (!isOnlyRef || name === "$ref") keywords.set(name, member);
    }
    noteAnchors(value, keywords, resource);
  }

  visit(top, around);
  return schemas;
}

const idKeyword = ({ draft }: Dialect) => (draft === Draft.Four ? "id" : "$id");
const textOf = (value = MISSING) => (kindOf(value) === Kind.String ? stringOf(value) : "");

/** The resource that a schema with this $id belongs to. Up to draft 7, the fragment of an $id is an anchor. */
function identify(value: Value, id: string, parent: Resource, dialect: Dialect): Resource {
  if (id === "") return parent;
  const [address, anchor] = splitFragment(id);
  const uri = resolveUri(address, parent.uri) ?? parent.uri;
  const isMoved = value !== parent.document.root && isRelative(address);
  const fileUrl = isMoved && parent.fileUrl ? resolveUri(address, parent.fileUrl) : parent.fileUrl;
  const resource = uri === parent.uri ? parent : newResource({ ...parent, root: value, uri, fileUrl, dialect });
  if (anchor !== "") resource.anchors.set(anchor, value);
  return resource;
}

function noteAnchors(value: Value, keywords: Schema["keywords"], { root, anchors, dynamicAnchors }: Resource): void {
  const [anchor, dynamicAnchor] = [textOf(keywords.get("$anchor")), textOf(keywords.get("$dynamicAnchor"))];
  if (anchor !== "") anchors.set(anchor, value);
  if (dynamicAnchor !== "") {
    anchors.set(dynamicAnchor, value);
    dynamicAnchors.set(dynamicAnchor, value);
  }
  if (value === root && isTrue(keywords.get("$recursiveAnchor") ?? MISSING))
    dynamicAnchors.set(RECURSIVE_ANCHOR, value);
}
