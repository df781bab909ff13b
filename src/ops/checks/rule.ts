import { atPlace } from "../../base/failure";
import { requireInteger } from "../../base/units";
import { counted } from "../../base/wording";
import { walkChildren } from "../../json/children";
import type { JsonRecord } from "../../json/record";
import { nameText } from "../../json/text";
import { isContainer, isNil, Kind, kindOf, MISSING, type Value } from "../../json/value";
import { Count } from "../../merging/mergeable";
import { Tally, uncounted } from "../../merging/tally";
import { Condition, explainCondition } from "../../query/conditions/condition";
import type { Watch } from "../../query/findings/watch";
import { pathTo } from "../../query/paths/location";
import type { Path } from "../../query/paths/path";
import { locate } from "../../query/second-input";
import type { Context } from "../command";
import type { Examiner } from "./examiner";
import { sortedExaminer, uniqueExaminer } from "./keys";
import { schemaExaminer } from "./schema/index";
import type { RuleSpec } from "./spec";

/** A compiled rule: which records it is about, and its test. */
export class Rule {
  readonly examiner: Examiner;
  private readonly when: Condition | undefined;
  /** The paths of its test that some record should have. */
  private readonly expected: readonly Path[];

  constructor(
    readonly spec: RuleSpec,
    context: Context,
  ) {
    const { scope } = context;
    const { source, when, ifUntested } = spec;
    const compile = <Compiled>(work: () => Compiled) =>
      scope.collectingExpected(
        () => (source ? atPlace(source.place, () => scope.withoutEnvironment(work)) : work()),
        ifUntested === "skip quietly",
      );
    const { windows } = scope;
    scope.windows = {
      problem: "looks at other records, which a rule's when may not",
      hint: "move it into the rule's test",
    };
    [this.when] = compile(() =>
      when === undefined ? undefined : new Condition({ kind: "where", text: when }, scope, { quantifier: "some" }),
    );
    scope.windows = windows;
    [this.examiner, this.expected] = compile(() => examinerFor(spec, context));
  }

  appliesTo(record: JsonRecord): boolean {
    return this.when === undefined || this.when.holds(record);
  }

  /** A test for absence expects no path, and so has something to test in every record. */
  findsValueIn(record: JsonRecord): boolean {
    const { examiner, expected } = this;
    return uncounted(
      () => examiner.findsValueIn?.(record) ?? (expected.length === 0 || expected.some((path) => path.isIn(record))),
    );
  }
}

function examinerFor({ kind, text, source }: RuleSpec, context: Context): Examiner {
  const { scope } = context;
  switch (kind) {
    case "unique":
      return uniqueExaminer(text, scope);
    case "sorted":
      return sortedExaminer(text, scope);
    case "schema": {
      const file = locate(text, source);
      const { isOnlyAboutArrays, passes, failure, violations } = schemaExaminer(file, context);
      if (isOnlyAboutArrays) scope.watch(watchForMisappliedSchema(file, context));
      return { passes, explain: failure, violations };
    }
    case "no-duplicate-keys":
      return duplicateKeysExaminer();
    case "in":
    case "not-in":
      return membershipExaminer(new Condition({ kind, text, source }, scope, { quantifier: "every", skipsNil: true }));
    case "min-records":
      return countExaminer(requireInteger(text, kind, 0), Infinity);
    case "max-records":
      return countExaminer(0, requireInteger(text, kind, 0));
    default: {
      const examiner = conditionExaminer(new Condition({ kind, text, source }, scope, { quantifier: "every" }));
      return kind === "not" && /:\s*present\s*$/.test(text) ? { ...examiner, findsValueIn: () => true } : examiner;
    }
  }
}

function conditionExaminer(condition: Condition): Examiner {
  return {
    paths: condition.paths,
    passes: (record) => condition.holds(record),
    test: condition.test,
    explain: (record) => explainCondition(condition, record),
  };
}

/** It passes over null, as over a missing value. */
function membershipExaminer(condition: Condition): Examiner {
  const findsValueIn = (record: JsonRecord) => condition.paths.some(({ path }) => !path.all(record).every(isNil));
  return { ...conditionExaminer(condition), findsValueIn };
}

function countExaminer(least: number, most: number): Examiner {
  const count = new Count();
  return {
    state: {
      save: () => count.save(),
      // Only the main thread can tell which records are past the limit.
      accepts: (added: number) => count.value + added <= most,
      merge: (added: number) => count.merge(added),
    },
    passes: () => ++count.value <= most,
    explain: () => ({ message: `record ${count.value} is past the limit of ${most}`, value: MISSING }),
    conclude: () =>
      count.value < least ? `found ${counted(count.value, "record")}, but at least ${least} must be there` : undefined,
  };
}

/** A schema that is only about arrays says nothing of an array's elements, unless some of those are arrays too. */
function watchForMisappliedSchema(file: string, { inputFacts }: Context): Watch {
  const clues = new Tally();
  return {
    clues,
    isSettledBy(record) {
      clues.add();
      return record.isComputed || kindOf(record.start) === Kind.Array;
    },
    finding() {
      if (clues.count === 0 || !inputFacts().givesElements) return undefined;
      return {
        text: `the schema ${file} is about arrays, but the records are the elements of the input's array`,
        hint: "to apply it to the array itself, add --whole",
        withholdsVerdict: true,
      };
    },
  };
}

/** So few names are searched sooner in a list than in a set. */
const FEW_NAMES = 24;

/** The rule that no object, at any depth, has a name twice. Names are compared after unescaping. */
function duplicateKeysExaminer(): Examiner {
  let repeated = MISSING;

  function walk(container: Value): number {
    const few: string[] = [];
    let many: Set<string> | undefined;
    return walkChildren(container, (name, child) => {
      if (name !== MISSING && repeated === MISSING) {
        const text = nameText(name);
        if (few.includes(text) || many?.has(text)) repeated = name;
        else if (few.length < FEW_NAMES) few.push(text);
        else many = (many ?? new Set<string>()).add(text);
      }
      return isContainer(child) && repeated === MISSING ? walk(child) : 0;
    });
  }

  return {
    passes({ start }) {
      repeated = MISSING;
      if (isContainer(start)) walk(start);
      return repeated === MISSING;
    },
    explain: ({ start }) => ({
      message: `${pathTo(start, repeated)} is in its object more than once`,
      value: repeated,
    }),
  };
}
