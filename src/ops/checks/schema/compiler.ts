// Turns schemas into functions that check values where they lie in the heap.

import type { Message, Reporter } from "../../../base/failure";
import { editDistance } from "../../../base/spelling";
import { isTrue, Kind, kindOf, MISSING, stringOf, type Value } from "../../../json/value";
import { type Catalogue, MissingDocument } from "./catalogue";
import { both, type Check, passAll, type SchemaFault, type SchemaSite } from "./check";
import { checksInSomeDraft, dialectOf, draftName } from "./dialect";
import { compileArrays } from "./keywords/arrays";
import { compileFormat } from "./keywords/formats";
import { compileLogic } from "./keywords/logic";
import { compileNumbers } from "./keywords/numbers";
import { compileObjects } from "./keywords/objects";
import { compileStrings } from "./keywords/strings";
import { withUnevaluated } from "./keywords/unevaluated";
import { compileValues } from "./keywords/values";
import { RECURSIVE_ANCHOR, type Resource, type Schema } from "./survey";
import { splitFragment } from "./uri";

/** A value's first fault is the one reported, so the plainest come first. */
const KEYWORD_COMPILERS = [compileValues, compileNumbers, compileStrings, compileFormat, compileArrays, compileObjects];
const REFERENCES = ["$ref", "$dynamicRef", "$recursiveRef"];
/** An outcome that took fewer references than this is found again, which saves memory and costs a constant factor. */
const WORK_WORTH_REMEMBERING = 16;

const refusing =
  (keyword: string): Check =>
  (value) => ({ value, keyword, text: "is not allowed" });
const refuseAll = refusing("false");

/** Gives the first fault of a record, or with `findsAll` one that holds them all. */
type Validator = (record: Value, findsAll: boolean) => SchemaFault | undefined;

export function compileSchema(catalogue: Catalogue, reporter: Reporter): Validator {
  return new Compiler(catalogue, reporter).compileAll();
}

class Compiler {
  private readonly checks = new Map<Schema, Check>();
  /** References are followed afterwards, so that they can form circles, and chains of any length. */
  private pending: (() => void)[] = [];
  private readonly dynamicAnchors = new Map<Resource, Map<string, Check>>();
  private readonly memos = new Map<Value, Memo>();
  private readonly said = new Set<string>();
  /** The rest changes while records are checked. */
  private records = 0;
  private findsAll = false;
  private dynamicScope = new DynamicScope();
  /** Counts the references that have been followed, less those under an outcome that is remembered. */
  private work = 0;

  constructor(
    private readonly catalogue: Catalogue,
    private readonly reporter: Reporter,
  ) {}

  compileAll(): Validator {
    const check = this.compile(this.catalogue.root);
    while (this.pending.length > 0) {
      const tasks = this.pending;
      const missing: MissingDocument[] = [];
      this.pending = [];
      for (const task of tasks) {
        try {
          task();
        } catch (error) {
          if (!(error instanceof MissingDocument)) throw error;
          missing.push(error);
          this.pending.push(task);
        }
      }
      if (missing.length === tasks.length) throw missing[0];
    }
    return (record, findsAll) => {
      this.records++;
      this.findsAll = findsAll;
      this.work = 0;
      return check(record);
    };
  }

  private compile(schema: Schema): Check {
    const { value, resource } = schema;
    if (kindOf(value) === Kind.Boolean) return isTrue(value) ? passAll : refuseAll;
    let check = this.checks.get(schema);
    if (!check) {
      check = this.compileKeywords(schema);
      if (value === resource.root) check = this.entering(resource, check);
      this.checks.set(schema, check);
    }
    return check;
  }

  private compileKeywords(schema: Schema): Check {
    const byKind = Array.from({ length: Kind.Object + 1 }, (): Check[] => []);
    const site = this.siteOf(schema, byKind);
    remarkOnUnknown(schema, (severity, value, message) => this.say(severity, schema, value, message));
    for (const compile of KEYWORD_COMPILERS) compile(site);
    for (const keyword of REFERENCES) if (site.get(keyword)) site.add("all", this.reference(keyword, site));
    compileLogic(site);

    const [first] = byKind[Kind.Null];
    // Each call that is saved here lets a recursive schema go deeper before the stack ends.
    if (byKind.every((checks) => checks.length === 1 && checks[0] === first)) return withUnevaluated(site, first);
    return withUnevaluated(site, (value, evaluated) => {
      const checks = byKind[kindOf(value)];
      let fault: SchemaFault | undefined;
      for (let index = 0; index < checks.length && (!fault || this.findsAll); index++) {
        const found = checks[index](value, evaluated);
        fault = both(fault, found);
      }
      return fault;
    });
  }

  private siteOf(schema: Schema, byKind: Check[][]): SchemaSite {
    const get = (keyword: string) => schema.keywords.get(keyword) ?? MISSING;
    const compile = (subschema: Value) => this.compile(this.catalogue.schemaAt(subschema));
    return {
      schema,
      get,
      compile,
      add(kind, check) {
        for (const checks of kind === "all" ? byKind : [byKind[kind]]) checks.push(check);
      },
      subschema(keyword) {
        const check = get(keyword) ? compile(get(keyword)) : undefined;
        return check === refuseAll ? refusing(keyword) : check;
      },
      findsAll: () => this.findsAll,
      placeOf: (value) => schema.resource.document.placeOf(value),
      warn: (value, message) => this.say("warn", schema, value, message),
    };
  }

  private say(severity: "note" | "warn", { resource }: Schema, value: Value, message: Message): void {
    if (this.said.has(message.text)) return;
    this.said.add(message.text);
    this.reporter[severity]({ ...message, place: resource.document.placeOf(value) });
  }

  private reference(keyword: string, { schema, get }: SchemaSite): Check {
    let target = passAll;
    let memo = new Memo();
    this.pending.push(() => {
      const { resource, value } = this.catalogue.resolve(get(keyword), schema.resource);
      target = this.compile(this.catalogue.schemaAt(value));
      if (resource !== schema.resource && value !== resource.root) target = this.entering(resource, target);
      const anchor = keyword === "$recursiveRef" ? RECURSIVE_ANCHOR : splitFragment(stringOf(get(keyword)))[1];
      if (keyword !== "$ref" && resource.dynamicAnchors.get(anchor) === value) target = this.outermost(anchor, target);
      else memo = this.memoOf(value);
    });
    // This is on the stack at every level of a record, so what is rare stands apart.
    return (value, evaluated) => {
      this.work++;
      return memo.mayHaveMet(this.records, value)
        ? this.recall(memo, target, value, evaluated)
        : target(value, evaluated);
    };
  }

  private recall(memo: Memo, check: Check, value: Value, evaluated: Value[] | undefined): SchemaFault | undefined {
    const known = memo.get(this.dynamicScope, value);
    if (known && (known.evaluated || !evaluated)) return replay(known, evaluated);
    const before = this.work;
    const own: Value[] | undefined = evaluated && [];
    const outcome = { fault: check(value, own), evaluated: own && new Set(own) };
    if (this.work - before >= WORK_WORTH_REMEMBERING) {
      memo.set(this.dynamicScope, value, outcome);
      this.work = before;
    }
    return replay(outcome, evaluated);
  }

  private memoOf(schema: Value): Memo {
    const memo = this.memos.get(schema) ?? new Memo();
    this.memos.set(schema, memo);
    return memo;
  }

  private outermost(anchor: string, otherwise: Check): Check {
    return (value, evaluated) => (this.dynamicScope.anchors.get(anchor) ?? otherwise)(value, evaluated);
  }

  /** Keeps a resource in the dynamic scope while `check` runs. */
  private entering(resource: Resource, check: Check): Check {
    if (resource.dynamicAnchors.size === 0) return check;
    const anchors = this.dynamicAnchorsOf(resource);
    return (value, evaluated) => {
      const outer = this.dynamicScope;
      this.dynamicScope = outer.entering(anchors);
      const fault = check(value, evaluated);
      this.dynamicScope = outer;
      return fault;
    };
  }

  private dynamicAnchorsOf(resource: Resource): Map<string, Check> {
    const known = this.dynamicAnchors.get(resource);
    if (known) return known;
    const anchors = new Map<string, Check>();
    this.dynamicAnchors.set(resource, anchors);
    for (const [name, value] of resource.dynamicAnchors) {
      this.pending.push(() => anchors.set(name, this.compile(this.catalogue.schemaAt(value))));
    }
    return anchors;
  }
}

// Only through references can one schema meet one value twice. Where several branches lead to the same child, that
// would multiply the work at every level, so the outcomes of references are remembered.

interface Outcome {
  readonly fault: SchemaFault | undefined;
  /** The children that were evaluated, if they were asked for. */
  readonly evaluated: ReadonlySet<Value> | undefined;
}

/** Does what the check did that had this outcome. */
function replay(outcome: Outcome, evaluated: Value[] | undefined): SchemaFault | undefined {
  if (evaluated) for (const child of outcome.evaluated ?? []) evaluated.push(child);
  return outcome.fault;
}

/** The outcomes of one schema within one record. */
class Memo {
  private record = -1;
  private furthest = MISSING;
  private outcomes: Map<DynamicScope, Map<Value, Outcome>> | undefined;

  /** Notes a visit. Most schemas meet their values in the order of the text, and so need to remember nothing. */
  mayHaveMet(record: number, value: Value): boolean {
    if (record !== this.record) {
      this.record = record;
      this.outcomes = undefined;
    } else if (value <= this.furthest) return true;
    this.furthest = value;
    return false;
  }

  get(scope: DynamicScope, value: Value): Outcome | undefined {
    return this.outcomes?.get(scope)?.get(value);
  }

  set(scope: DynamicScope, value: Value, outcome: Outcome): void {
    this.outcomes ??= new Map();
    this.outcomes.set(scope, (this.outcomes.get(scope) ?? new Map<Value, Outcome>()).set(value, outcome));
  }
}

type Anchors = ReadonlyMap<string, Check>;

/** What each dynamic anchor stands for, by the outermost resource that has it. */
class DynamicScope {
  private readonly inner = new Map<Anchors, DynamicScope>();

  constructor(readonly anchors: Anchors = new Map()) {}

  /** The scope inside a resource with these anchors. It is the same object each time, so it can be a key. */
  entering(added: Anchors): DynamicScope {
    let scope = this.inner.get(added);
    if (!scope) {
      const all = new Map([...added, ...this.anchors]);
      scope = all.size === this.anchors.size ? this : new DynamicScope(all);
      this.inner.set(added, scope);
    }
    return scope;
  }
}

// JSON Schema ignores what it does not know, so a mistyped keyword would silently check nothing.

type Say = (severity: "note" | "warn", value: Value, message: Message) => void;

function remarkOnUnknown({ unknown, resource: { dialect } }: Schema, say: Say): void {
  for (const [name, value] of unknown) {
    if (checksInSomeDraft(name)) {
      // A custom meta-schema has left its vocabulary out on purpose.
      if (dialectOf(dialect.draft).keywords.has(name)) continue;
      say("note", value, {
        text: `the keyword ${name} is ignored, since the schema is read as draft ${draftName(dialect.draft)}`,
        hint: "$schema names the draft",
      });
      continue;
    }
    const meant = [...dialect.keywords.keys()].find((keyword) => isTypoFor(name, keyword));
    if (meant)
      say("warn", value, { text: `the keyword ${name} is unknown, and ignored`, hint: `did you mean ${meant}?` });
  }
}

function isTypoFor(typed: string, keyword: string): boolean {
  return Math.abs(typed.length - keyword.length) <= 1 && editDistance(typed.toLowerCase(), keyword.toLowerCase()) <= 1;
}
