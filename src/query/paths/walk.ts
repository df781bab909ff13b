import { type Children, childrenOf, countChildren, skipBlanks, walkChildren } from "../../json/children";
import { nameText } from "../../json/text";
import { endOf, isContainer, Kind, kindOf, MISSING, stringOf, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { bytes } from "../../kernel/heap";
import type { Spelling, Step } from "./steps";

export enum Purpose {
  /** Of duplicate names the last counts, the longest spelling wins, and `length` is computed. */
  Read,
  /** Every duplicate and every spelling, and only what is really in the record. */
  Edit,
}

/** Follows a path's steps through a value. */
export class Walk {
  private found: Value[] = [];
  private lengths: Builder | undefined;
  private readonly isUnderAnywhere: boolean;
  /** Under `**`, the value that each length is of, which gives its place in the order. */
  private readonly measured = new Map<number, Value>();

  constructor(
    private readonly steps: readonly Step[],
    private readonly purpose: Purpose,
  ) {
    this.isUnderAnywhere = steps.some(({ segment }) => segment.kind === "anywhere");
  }

  begin(): void {
    this.found = [];
    if (!this.lengths?.length) return;
    this.lengths.clear();
    if (this.isUnderAnywhere) this.measured.clear();
  }

  /** What was found since `begin`. When reading, a child of `[]` that lacks the rest of the path gives MISSING. */
  results(): Value[] {
    const { found, lengths } = this;
    return lengths?.length ? found.map((value) => (value < 0 ? lengths.start + ~value : value)) : found;
  }

  /** All that the steps lead to from one value. */
  from(value: Value): Value[] {
    this.begin();
    if (value !== MISSING) this.visit(value, 0);
    return this.results();
  }

  /** Applies the steps from `position` to `value`. Returns whether that led to a value. */
  visit(value: Value, position: number): boolean {
    if (position === this.steps.length) return this.found.push(value) > 0;
    const step = this.steps[position];
    if (step.segment.kind === "anywhere") return this.visitAnywhere(value, position + 1);
    if (kindOf(value) === Kind.Array) return this.visitElements(value, position);
    if (kindOf(value) === Kind.Object) return this.visitMembers(childrenOf(value), position);
    return step.isLength && kindOf(value) === Kind.String && this.foundLength(value, stringOf(value).length, position);
  }

  private visitElements(array: Value, position: number): boolean {
    const { index, isLength, each } = this.steps[position];
    if (isLength) return this.foundLength(array, countChildren(array), position);
    if (index === undefined && !each) return false;
    const wanted = index !== undefined && index < 0 ? countChildren(array) + index : index;
    let isFound = false;
    const takesAllAsTheyAre = this.steps[position].segment.kind === "each" && position + 1 === this.steps.length;
    let element = skipBlanks(array + 1);
    for (let at = 0; bytes[element] !== Ascii.CloseBracket; at++) {
      if (takesAllAsTheyAre) isFound = this.found.push(element) > 0;
      else if (each) isFound = this.visitIfPassing(element, MISSING, at, position) || isFound;
      else if (at === wanted) return this.visit(element, position + 1);
      element = skipBlanks(endOf(element));
      if (bytes[element] === Ascii.Comma) element = skipBlanks(element + 1);
    }
    return isFound;
  }

  private visitMembers(children: Children, position: number): boolean {
    const step = this.steps[position];
    let isFound = false;
    let isNameSettled = false;
    for (const spelling of step.spellings) {
      if (isNameSettled && !spelling.isPattern) continue;
      const leadsToValue = this.visitSpelling(children, spelling);
      isFound ||= leadsToValue;
      isNameSettled ||= leadsToValue && !spelling.isPattern && this.purpose === Purpose.Read;
    }
    if (!step.each) return isFound;
    const members = this.counting(children);
    for (let pair = 0; pair < members.length; pair += 2) {
      isFound = this.visitIfPassing(members[pair + 1], members[pair], pair / 2, position) || isFound;
    }
    return isFound;
  }

  private visitSpelling(children: Children, { matcher, isPattern, next }: Spelling): boolean {
    if (!isPattern && this.purpose === Purpose.Read) {
      let pair = children.length - 2;
      while (pair >= 0 && !matcher.matches(children[pair])) pair -= 2;
      return pair >= 0 && this.visit(children[pair + 1], next);
    }
    const matching: Children = [];
    for (let pair = 0; pair < children.length; pair += 2) {
      if (matcher.matches(children[pair])) matching.push(children[pair], children[pair + 1]);
    }
    const members = this.counting(matching);
    let isFound = false;
    for (let pair = 0; pair < members.length; pair += 2) isFound = this.visit(members[pair + 1], next) || isFound;
    return isFound;
  }

  private visitIfPassing(child: Value, name: Value, index: number, position: number): boolean {
    if (!this.steps[position].each?.(child, name, index)) return false;
    const before = this.found.length;
    const isFound = this.visit(child, position + 1);
    if (this.found.length === before && this.purpose === Purpose.Read) this.found.push(MISSING);
    return isFound;
  }

  /** The members that count: when reading, the last of each name. */
  private counting(members: Children): Children {
    if (this.purpose === Purpose.Edit || members.length <= 2) return members;
    const lastPair = new Map<string, number>();
    for (let pair = 0; pair < members.length; pair += 2) lastPair.set(nameText(members[pair]), pair);
    if (lastPair.size * 2 === members.length) return members;
    return [...lastPair.values()].flatMap((pair) => [members[pair], members[pair + 1]]);
  }

  private visitAnywhere(top: Value, position: number): boolean {
    if (!isContainer(top)) return false;
    const sought = this.steps[position].search?.(top);
    // Only a walk can choose among duplicates, or put what lies below several matches in order.
    const needsWalk =
      !sought ||
      (sought.hasRepeats && this.purpose === Purpose.Read) ||
      (sought.values.length > 1 && position + 1 < this.steps.length);
    if (needsWalk) return this.walkAnywhere(top, position);
    let isFound = false;
    for (const value of sought.values) isFound = this.visit(value, position + 1) || isFound;
    return isFound;
  }

  private walkAnywhere(top: Value, position: number): boolean {
    const first = this.found.length;
    let isFound = false;
    // Children first, because only then is a container's own list complete without a second pass over it.
    const descend = (container: Value): number => {
      const children: Children = [];
      const end = walkChildren(container, (name, child) => {
        if (name !== MISSING) children.push(name, child);
        return isContainer(child) ? descend(child) : 0;
      });
      const isArray = kindOf(container) === Kind.Array;
      isFound = (isArray ? this.visitElements(container, position) : this.visitMembers(children, position)) || isFound;
      return end;
    };
    descend(top);
    const placeOf = (value: Value) => this.measured.get(value) ?? value;
    const inDocumentOrder = this.found.splice(first).sort((left, right) => placeOf(left) - placeOf(right));
    for (const [index, value] of inDocumentOrder.entries()) {
      if (value === MISSING || value !== inDocumentOrder[index - 1]) this.found.push(value);
    }
    return isFound;
  }

  /** Until `results`, a length is kept as the complement of its offset, because its builder may yet move. */
  private foundLength(value: Value, length: number, position: number): boolean {
    if (position !== this.steps.length - 1 || this.purpose === Purpose.Edit) return false;
    this.lengths ??= new Builder();
    this.found.push(~this.lengths.length);
    if (this.isUnderAnywhere) this.measured.set(~this.lengths.length, value);
    this.lengths.text(String(length)).byte(Ascii.Space);
    return true;
  }
}
