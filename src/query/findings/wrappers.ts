// --allow-missing: whether an --at path that no record has is a likely typo, or the input an error body.

import { shellWord } from "../../base/wording";
import type { Batch } from "../../json/batch";
import { isEmptyContainer, membersOf, skipBlanks } from "../../json/children";
import { parseJson } from "../../json/literal";
import { JsonRecord } from "../../json/record";
import { nameText } from "../../json/text";
import { endOf, isContainer, isNil, Kind, kindOf, MISSING, sourceOf, type Value } from "../../json/value";
import { Tally } from "../../merging/tally";
import type { Route } from "../../scan/contract";
import type { Path } from "../paths/path";
import type { Scope } from "../scope";
import { appendName } from "../syntax/path";
import { withLiteralName } from "./absent-path";
import { errorBodyFinding } from "./error-body";
import type { Finding } from "./finding";
import { Outline } from "./outline";
import { repairPath } from "./repair";
import type { Watch } from "./watch";

/** How many values are looked at. Those right beside the path tell the most, so the others cannot use up their share. */
const MOST_BESIDE_PATH = 500_000;
const MOST_OFF_PATH = 20_000;
const MOST_PARTS = 2 * MOST_OFF_PATH;
const LONGEST_SCALAR = 1000;

/** All the values at one path. The elements of an array are one part. */
class Part {
  readonly members = new Map<string, Part>();
  element: Part | undefined;
  /** Its JSON if it has no children. */
  text = "null";

  get json(): string {
    const members = [...this.members].map(([name, part]) => `${JSON.stringify(name)}:${part.json}`);
    if (members.length > 0) return `{${members.join(",")}}`;
    return this.element ? `[${this.element.json}]` : this.text;
  }
}

/** Wrappers stream past and are never whole. Until a collection turns up, this keeps a small likeness of them. */
export class WrapperSketch {
  readonly route: Route;
  private readonly root = new Part();
  private parts = 0;
  private besidePath = 0;
  private offPath = 0;
  private isFound = false;

  constructor(
    route: Route,
    private readonly path: Path,
    private readonly ignoreCase: boolean,
  ) {
    this.route = this.sketching(route, this.root);
  }

  /** For input that had no collection. */
  findings(isOneWrapper: boolean): Finding[] {
    const { path, ignoreCase } = this;
    if (path.syntax.segments.some(({ kind }) => kind === "literal")) return [];
    const record = new JsonRecord();
    record.start = parseJson(this.root.json);
    const literalSpelling = `--at ${shellWord(withLiteralName(path.syntax))}`;
    const errorBody = isOneWrapper ? errorBodyFinding([{ path, isLiteral: false }], record) : undefined;
    if (errorBody) return [{ text: errorBody.text, hint: errorBody.hint, literalSpelling }];
    const outline = new Outline();
    outline.addRecord(record.start);
    const repair = repairPath(path.syntax, [outline.root], ignoreCase);
    return repair?.isLikelyTypo ? [{ text: `no record has ${path.text}`, hint: repair.hint, literalSpelling }] : [];
  }

  private sketching(route: Route | undefined, part: Part): Route {
    return {
      isCollection: route?.isCollection ?? false,
      needsValue: route?.needsValue ?? false,
      resolve: (value) => this.sketching(route?.resolve(value), part),
      child: (name, index) => {
        const onward = route?.child(name, index);
        this.isFound ||= onward?.isCollection === true && !onward.needsValue;
        const isWanted = route ? this.besidePath++ < MOST_BESIDE_PATH : this.offPath++ < MOST_OFF_PATH;
        return isWanted && !this.isFound ? this.enter(onward, part, name) : onward;
      },
    };
  }

  private enter(route: Route | undefined, parent: Part, name: Value): Route | undefined {
    const known = name === MISSING ? parent.element : parent.members.get(nameText(name));
    if (!known && this.parts++ >= MOST_PARTS) return route;
    const part = known ?? new Part();
    if (name === MISSING) {
      parent.element = part;
      return this.sketching(route, part);
    }
    parent.members.set(nameText(name), part);
    const value = skipBlanks(skipBlanks(endOf(name)) + 1);
    if (!isContainer(value)) return route ?? keepingScalar(part);
    part.text = kindOf(value) === Kind.Array ? "[]" : "{}";
    return this.sketching(route, part);
  }
}

function keepingScalar(part: Part): Route {
  return {
    isCollection: false,
    needsValue: true,
    resolve(value) {
      part.text = endOf(value) - value > LONGEST_SCALAR ? '"…"' : sourceOf(value);
      return undefined;
    },
    child: () => undefined,
  };
}

// `{"items":[…]}` is one record, which is seldom what someone who counts it wants to hear.

/** `isWholeInput` says, once the input has ended, whether it was one record. */
export function watchForLoneWrapper(isWholeInput: () => boolean): Watch {
  const clues = new Tally();
  let collection: string | undefined;
  return {
    clues,
    isSettledBy(record) {
      collection = clues.add() ? collectionIn(record.start) : undefined;
      return collection === undefined;
    },
    finding() {
      if (collection === undefined || !isWholeInput()) return undefined;
      return {
        text: "the input is one record, so the count is 1",
        hint: `to count the elements of ${collection}, add --at ${shellWord(collection)}`,
        isNote: true,
      };
    },
  };
}

/** The path of the first member that is an array of objects. */
function collectionIn(record: Value): string | undefined {
  if (kindOf(record) !== Kind.Object) return undefined;
  for (const [name, value] of membersOf(record)) {
    if (kindOf(value) === Kind.Array && kindOf(skipBlanks(value + 1)) === Kind.Object) return appendName("", name);
  }
  return undefined;
}

/** For --at with `**`, which does not look inside the records that it has found. */
export function notingNested(at: Path, scope: Scope): (batch: Batch) => void {
  const holders = scope.occurrences((_, example) => ({
    text: `--at ${at.text} stops at the outermost match, and there are more inside ${example}`,
    hint: `for those at every depth, leave out --at and begin with map ${shellWord(at.text.replace(/(?<!])$/, "[]"))} then …`,
    isNote: true,
  }));
  return (batch) => {
    for (let position = 0; position < batch.size && !holders.hasExample; position++) {
      const record = batch.record(position);
      if (at.all(record).some((value) => !isNil(value) && !isEmptyContainer(value))) holders.add(record, record.start);
    }
  };
}
