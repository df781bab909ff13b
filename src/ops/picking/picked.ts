import { membersOf, nameOf, positionAround, valuesOf } from "../../json/children";
import { type Lineage, NEW, type Tracer } from "../../json/lineage";
import { endOf, Kind, kindOf, MISSING, stringOf, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import type { Builder } from "../../kernel/builder";

/** Up to this many children are searched faster than a Map can be made. */
const FEW = 8;
/** A part for each of more children than this would take many times the memory that the record does. */
const MANY = 32;

/** A new member: its name, and its value or, as an array, its values. */
interface Addition {
  readonly name: string;
  readonly content: Value | Value[];
  readonly replaces: boolean;
}

/** A part of a record that is kept: whole, or only for the sake of some of its children. */
export class Picked {
  private isWhole = false;
  /** Elements that a wildcard found stay in their order. Those named by index come in the order asked. */
  private keepsOwnOrder = false;
  private children: Picked[] = [];
  /** With many children, what is kept waits here until it is written. One of several values is noted as its negative. */
  private waiting: number[] | undefined;
  private hasAdditions = false;
  private childByValue: Map<Value, Picked> | undefined;
  private candidates: Value[] | undefined;
  private addition: Addition | undefined;

  constructor(private readonly value: Value) {}

  /** Keeps a value that lies somewhere below this one. */
  keep(target: Value, knownAncestors: readonly Value[] | undefined, isOneOfSeveral = false): void {
    if (target === this.value) {
      this.isWhole = true;
      return;
    }
    this.keepsOwnOrder ||= isOneOfSeveral && !knownAncestors;
    if (this.children.length >= MANY && !this.hasAdditions) {
      this.waiting ??= [];
      this.waiting.push(isOneOfSeveral ? -target : target);
    } else if (knownAncestors) this.child(knownAncestors.at(0) ?? target).keep(target, knownAncestors.slice(1));
    else this.child(this.childAround(target)).keep(target, undefined, isOneOfSeveral);
  }

  /** Adds a member. If the name is taken, it `replaces` that member or else gets a trailing `_`. */
  add(name: string, content: Value | Value[], replaces: boolean): void {
    if (this.waiting) [this.children, this.waiting, this.childByValue] = [[...this.parts()], undefined, undefined];
    this.hasAdditions = true;
    const member = new Picked(MISSING);
    member.addition = { name, content, replaces };
    this.children.push(member);
  }

  write(json: Builder): void {
    const { addition } = this;
    if (addition) appendContent(json, addition.content);
    else if (this.isWhole) json.value(this.value);
    else if (this.hasAdditions) this.writeWithAdditions(json);
    else if (kindOf(this.value) === Kind.Array) {
      json.byte(Ascii.OpenBracket);
      for (const child of this.parts()) child.write(json.separate());
      json.byte(Ascii.CloseBracket);
    } else {
      json.byte(Ascii.OpenBrace);
      for (const child of this.parts()) child.write(child.writeOwnName(json.separate()));
      json.byte(Ascii.CloseBrace);
    }
  }

  /** The lineage of what `write` gives. */
  trace(tracer: Tracer): Lineage {
    if (this.isWhole) return tracer.take(this.value) ?? NEW;
    const parts = [...(this.hasAdditions ? this.members().values() : this.parts())];
    // What stays where it is comes first, and so keeps its comments from a copy under a new name.
    const kept = parts.map((part) => part.addition ?? part.trace(tracer));
    const children = kept.map((part) => ("content" in part ? this.traceAddition(part, tracer) : part));
    return { ...tracer.of(this.value), children };
  }

  private traceAddition({ name, content }: Addition, tracer: Tracer): Lineage {
    if (typeof content !== "number") return { children: content.map((value) => tracer.take(value) ?? NEW) };
    const moved = tracer.take(content);
    if (moved) return moved;
    const namesake = kindOf(this.value) === Kind.Object ? membersOf(this.value).get(name) : undefined;
    return namesake && tracer.take(namesake) ? tracer.replaced(namesake, content, true) : NEW;
  }

  /** Its children, in the order in which they are written. */
  private parts(): Iterable<Picked> {
    const isInOwnOrder = this.keepsOwnOrder && kindOf(this.value) === Kind.Array;
    if (this.waiting) return this.partsOneByOne(this.waiting, isInOwnOrder);
    return isInOwnOrder ? this.children.sort((left, right) => left.value - right.value) : this.children;
  }

  private *partsOneByOne(waiting: readonly number[], isInOwnOrder: boolean): Iterable<Picked> {
    const { children } = this;
    // Each ask is a child that there is already, or then a value that waits.
    const asks = Int32Array.from([...children.map(({ value }) => value), ...waiting]);
    const positions = asks.map((ask) => this.positionOf(Math.abs(ask)));
    const firstAsks = new Int32Array(this.candidates?.length ?? 0);
    for (let ask = asks.length - 1; ask >= 0; ask--) firstAsks[positions[ask]] = ask;
    const ranks = isInOwnOrder ? positions : positions.map((position) => firstAsks[position]);
    let part: Picked | undefined;
    for (const ask of asks.map((_, index) => index).sort((left, right) => ranks[left] - ranks[right] || left - right)) {
      const value = Math.abs(asks[ask]);
      if (firstAsks[positions[ask]] === ask) {
        if (part) yield part;
        part = children.at(ask) ?? new Picked(this.childAround(value));
      }
      if (ask >= children.length) part?.keep(value, undefined, asks[ask] < 0);
    }
    if (part) yield part;
  }

  /** Its children by the names that they are written under, if it has additions. */
  private members(): Map<string, Picked> {
    const nameFor = (child: Picked) => {
      if (child.addition) return child.addition.name;
      const name = nameOf(child.value);
      return name === MISSING ? String(this.positionOf(child.value)) : stringOf(name);
    };
    const names = this.children.map(nameFor);
    const members = new Map<string, Picked>();
    for (const [index, child] of this.children.entries()) {
      const yields = child.addition?.replaces === false;
      while (yields && names.some((name, other) => other !== index && name === names[index])) names[index] += "_";
      if (child.addition || !members.get(names[index])?.addition) members.set(names[index], child);
    }
    return members;
  }

  private writeWithAdditions(json: Builder): void {
    json.byte(Ascii.OpenBrace);
    for (const [name, child] of this.members()) {
      const hasOwnName = !child.addition && kindOf(this.value) === Kind.Object;
      child.write(hasOwnName ? child.writeOwnName(json.separate()) : json.separate().name(name));
    }
    json.byte(Ascii.CloseBrace);
  }

  private writeOwnName(json: Builder): Builder {
    const name = nameOf(this.value);
    return json.copy(name, endOf(name)).byte(Ascii.Colon);
  }

  private child(value: Value): Picked {
    const { children } = this;
    if (children.length > FEW) this.childByValue ??= new Map(children.map((child) => [child.value, child]));
    const known = this.childByValue ? this.childByValue.get(value) : children.find((child) => child.value === value);
    if (known) return known;
    const child = new Picked(value);
    children.push(child);
    this.childByValue?.set(value, child);
    return child;
  }

  private childAround(target: Value): Value {
    const position = this.positionOf(target);
    return this.candidates?.[position] ?? target;
  }

  private positionOf(target: Value): number {
    this.candidates ??= valuesOf(this.value);
    return positionAround(this.candidates, target);
  }
}

function appendContent(json: Builder, content: Value | Value[]): void {
  if (typeof content === "number") json.value(content);
  else {
    json.byte(Ascii.OpenBracket);
    for (const value of content) json.separate().value(value);
    json.byte(Ascii.CloseBracket);
  }
}
