// --schema: JSON Schema, drafts 4 to 2020-12.

import { Failure } from "../../../base/failure";
import { shorten } from "../../../base/wording";
import { valuesOf } from "../../../json/children";
import type { JsonRecord } from "../../../json/record";
import { compactJsonOf } from "../../../json/text";
import { stringOf, type Value } from "../../../json/value";
import { pathFinder, pathTo } from "../../../query/paths/location";
import { appendName } from "../../../query/syntax/path";
import type { Context } from "../../command";
import type { Violation } from "../examiner";
import { Catalogue, parseMapping } from "./catalogue";
import type { SchemaFault } from "./check";
import { compileSchema } from "./compiler";
import { listOf } from "./shapes";
import type { Schema } from "./survey";

/** It remembers nothing from one record to the next. */
interface SchemaExaminer {
  /** The schema would pass, or fail, every value that is no array for that reason alone. */
  readonly isOnlyAboutArrays: boolean;
  passes(record: JsonRecord): boolean;
  /** What is wrong with a record that does not pass, and where. */
  failure(record: JsonRecord): SchemaFailure;
  violations(record: JsonRecord): Violation[];
}

export function schemaExaminer(file: string, context: Pick<Context, "args" | "readText" | "reporter">): SchemaExaminer {
  const catalogue = new Catalogue(file, context.args.values("ref").map(parseMapping), context.readText);
  const validate = compileSchema(catalogue, context.reporter);

  function faultOf(record: JsonRecord, findsAll = false): SchemaFault | undefined {
    try {
      return validate(record.start, findsAll);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw new Failure(`the schema ${file} cannot be applied: it goes too deep`, {
        place: record.place,
        hint: "look for a $ref that leads to itself",
      });
    }
  }

  function failure(record: JsonRecord): SchemaFailure {
    const fault = faultOf(record);
    if (!fault) throw new Error("a record that fits its schema has no failure");
    return explainFault(fault, record.start);
  }

  return {
    isOnlyAboutArrays: isOnlyAboutArrays(catalogue),
    passes: (record) => faultOf(record) === undefined,
    failure,
    violations(record) {
      const fault = faultOf(record, true);
      return fault ? violationsOf(fault, record.start) : [];
    },
  };
}

// Whether a schema says anything about values that are not arrays.

type Subject = "nothing" | "arrays" | "other values";

const ARRAY_KEYWORD = /^(items|contains|\w+(Items|Contains))$/;

function isOnlyAboutArrays(catalogue: Catalogue): boolean {
  const subjects = new Map<Schema, Subject>();

  function subjectOf(schema: Schema): Subject {
    const known = subjects.get(schema);
    if (known) return known;
    // A reference back to this schema adds nothing.
    subjects.set(schema, "nothing");
    const type = schema.keywords.get("type");
    const parts = type
      ? listOf(type).map(subjectOfType)
      : [...schema.keywords].flatMap(([name, value]) => subjectsOfKeyword(name, value, schema));
    const subject = parts.includes("other values") ? "other values" : parts.includes("arrays") ? "arrays" : "nothing";
    subjects.set(schema, subject);
    return subject;
  }

  function subjectsOfKeyword(name: string, value: Value, { resource }: Schema): Subject[] {
    if (resource.dialect.keywords.get(name)?.isInert) return [];
    if (name === "$ref") return [subjectOf(catalogue.resolve(value, resource))];
    if (/^(all|any|one)Of$/.test(name)) return valuesOf(value).map((each) => subjectOf(catalogue.schemaAt(each)));
    return [ARRAY_KEYWORD.test(name) ? "arrays" : "other values"];
  }

  return subjectOf(catalogue.root) === "arrays";
}

/** A list that may be null is still a list. */
function subjectOfType(type: Value): Subject {
  const name = stringOf(type);
  return name === "array" ? "arrays" : name === "null" ? "nothing" : "other values";
}

// Lists all that is wrong with a record, so that a baseline can know each fault by itself.

/** A failure of `anyOf` or `oneOf` stands for the faults of the branches that the value may have been meant for. */
function violationsOf(whole: SchemaFault, record: Value): Violation[] {
  const pathOf = pathFinder(record);
  const violations = new Map<string, Violation>();
  // A set is iterated while it grows, and takes a fault that several branches share only once.
  const faults = new Set([whole]);
  for (const fault of faults) {
    const parts = fault.both ?? likelyBranches(fault);
    for (const part of parts) faults.add(part);
    if (parts.length > 0) continue;
    const { value, keyword, lacking, text } = fault;
    const path = lacking === undefined ? pathOf(value) : appendName(pathOf(value), lacking);
    violations.set(`${value} ${text}`, { path, keyword, explain: () => explainFault(fault, record) });
  }
  return [...violations.values()];
}

/** As for a message, but by all the faults of each branch, so the order of members does not count. */
function likelyBranches({ value, branches = [] }: SchemaFault): SchemaFault[] {
  const rivals = branches.map((branch) => {
    const faults = partsOf(branch).map((part) => (part.value === value ? mostTelling(part) : part));
    return { branch, mismatches: faults.filter(({ mismatch }) => mismatch) };
  });
  const near = rivals.filter(({ mismatches }) => mismatches.every((fault) => fault.value !== value));
  const meant = near.filter(({ mismatches }) => mismatches.every(({ mismatch }) => mismatch !== "constant"));
  return (meant.length > 0 ? meant : near).map(({ branch }) => branch);
}

function partsOf(whole: SchemaFault): SchemaFault[] {
  const faults = new Set([whole]);
  for (const { both = [] } of faults) for (const part of both) faults.add(part);
  return [...faults].filter(({ both }) => !both);
}

// Turns a fault into what a report shows.

interface SchemaFailure {
  /** As `items[2].price`. It is empty for the record itself. */
  readonly path: string;
  /** The value at that path. */
  readonly value: Value;
  /** A whole sentence, which starts with the path. */
  readonly message: string;
}

const MOST_COMBINED = 3;
/** Texts that are combined at every level of a recursive schema would double each time. */
const LONGEST_COMBINED = 10_000;

/** Branches share the faults of their children, so each is worked out once. */
const telling = new WeakMap<SchemaFault, SchemaFault>();

function explainFault(fault: SchemaFault, record: Value): SchemaFailure {
  const { value, text, found } = mostTelling(fault);
  const path = pathTo(record, value);
  return { path, value, message: `${path || "the record"} ${text}; found ${found ?? shorten(compactJsonOf(value))}` };
}

/** Of the branches that a value does not fit, the one that it was meant for, if the others are plainly not. */
function mostTelling(fault: SchemaFault): SchemaFault {
  if (!fault.branches) return fault;
  const known = telling.get(fault);
  if (known) return known;
  const branches = fault.branches.map(mostTelling);
  const near = branches.filter(({ value, mismatch }) => !mismatch || value !== fault.value);
  // A member with another constant, as in "kind": "circle", marks a branch for other objects.
  const meant = near.filter(({ mismatch }) => mismatch !== "constant");
  const result = combine([meant, near].find((rivals) => rivals.length > 0) ?? branches) ?? fault;
  telling.set(fault, result);
  return result;
}

/** One fault that says what each of these wants, if they are about the same value and that stays readable. */
function combine(faults: readonly SchemaFault[]): SchemaFault | undefined {
  const [first] = faults;
  if (faults.some(({ value }) => value !== first.value)) return undefined;
  const texts = [...new Set(faults.map(({ text }) => text))];
  if (texts.length === 1) return first;
  if (faults.every(({ mismatch }) => mismatch)) {
    const wanted = texts.map((text) => text.replace("must be ", "")).join(" or ");
    return { ...first, text: `must be ${shorten(wanted, 160)}` };
  }
  const text = texts.join(", or ");
  return texts.length <= MOST_COMBINED && text.length <= LONGEST_COMBINED
    ? { value: first.value, keyword: first.keyword, text }
    : undefined;
}
