import { nameOf, valuesOf } from "../../json/children";
import { endOf, Kind, kindOf, MISSING, stringOf, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import type { Builder } from "../../kernel/builder";

/** Up to this many children are searched faster than a Map can be made. */
const FEW = 8;

/** A part of a record that is kept: whole, or only for the sake of some of its children. */
export class Picked {
  private isWhole = false;
  /** Elements that a wildcard found stay in their order. Those named by index come in the order asked. */
  private keepsOwnOrder = false;
  private readonly children: Picked[] = [];
  private childByValue: Map<Value, Picked> | undefined;
  private candidates: Value[] | undefined;
  /** A new member: its name, and its value or, as an array, its values. */
  private addition: { name: string; content: Value | Value[]; replaces: boolean } | undefined;

  constructor(private readonly value: Value) {}

  /** Keeps a value that lies somewhere below this one. */
  keep(target: Value, knownAncestors: readonly Value[] | undefined, isOneOfSeveral = false): void {
    let part: Picked = this;
    if (knownAncestors) {
      for (const ancestor of knownAncestors) part = part.child(ancestor);
      part = part.child(target);
    }
    for (; part.value !== target; part = part.child(part.childAround(target))) part.keepsOwnOrder ||= isOneOfSeveral;
    part.isWhole = true;
  }

  /** Adds a member. If the name is taken, it `replaces` that member or else gets a trailing `_`. */
  add(name: string, content: Value | Value[], replaces: boolean): void {
    const member = new Picked(MISSING);
    member.addition = { name, content, replaces };
    this.children.push(member);
  }

  write(json: Builder): void {
    const { addition, children } = this;
    if (addition) appendContent(json, addition.content);
    else if (this.isWhole) json.value(this.value);
    else if (children.some((child) => child.addition)) this.writeWithAdditions(json);
    else if (kindOf(this.value) === Kind.Array) {
      json.byte(Ascii.OpenBracket);
      if (this.keepsOwnOrder) children.sort((left, right) => left.value - right.value);
      for (const child of children) child.write(json.separate());
      json.byte(Ascii.CloseBracket);
    } else {
      json.byte(Ascii.OpenBrace);
      for (const child of children) child.write(child.writeOwnName(json.separate()));
      json.byte(Ascii.CloseBrace);
    }
  }

  private writeWithAdditions(json: Builder): void {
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
    json.byte(Ascii.OpenBrace);
    for (const [name, child] of members) {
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

  /** The position of the last child that starts at or before `target`. */
  private positionOf(target: Value): number {
    this.candidates ??= valuesOf(this.value);
    let [low, high] = [0, this.candidates.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.candidates[middle] <= target) low = middle;
      else high = middle - 1;
    }
    return low;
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
