import { type Batch, suitsTemplate } from "../../json/batch";
import { memberOf, membersOf, nameOf, positionAround, valuesOf } from "../../json/children";
import { type Lineage, NEW, type Tracer, tracerOf } from "../../json/lineage";
import { JsonRecord } from "../../json/record";
import { endOf, Kind, kindOf, MISSING, stringOf, type Value } from "../../json/value";
import { ValueBatches } from "../../json/value-batches";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import type { NameIndex } from "../../kernel/name-index";
import { inTurn, readingEach } from "../../query/batches/evaluation";
import { readerOf } from "../../query/batches/expansion";
import { FieldOrFormula } from "../../query/formula/formula";
import { Path } from "../../query/paths/path";
import type { Selector } from "../../query/paths/selector";
import type { Scope } from "../../query/scope";
import { splitNamed } from "../../query/syntax/splitting";
import type { Emit } from "../../results/result";
import { PickTemplate } from "../changing/pick-template";
import { PickedMembers } from "../changing/picked-members";
import { type Context, defineCommand, type Intake } from "../command";
import { listed, PATHS, PROP } from "../operands";

export const pick = defineCommand({
  name: "pick",
  summary: "Keep only some paths of each record",
  details: "new=path gives a value a new name, new=(a + b) computes one, and . stands for every field.",
  examples: ["jsontool pick name,age users.json", "jsontool pick time,status=req.status,ms -o table app.log"],
  operands: [PATHS],
  flags: [PROP],
  memory: "constant",
  readsOnlyPaths: true,
  changesRecords: true,
  start(context) {
    const { args, scope, emit } = context;
    const items = listed(args, PATHS);
    if (items.every((item) => item === ".")) return { kind: "map", push: emit };
    const parsed = items.map((item) => parseItem(item, scope));
    return { kind: "map", columns: { order: parsed.flatMap(columnOf), carriesOn: true }, ...picking(parsed, context) };
  },
});

function picking(items: readonly Item[], { scope, names, demand, emit, emitBatch }: Context): Intake {
  // A new member's value is computed once, whichever way the record is then written.
  const named = items.filter((item) => addedName(item) !== undefined);
  const values = named.map(() => MISSING);
  const pickers = items.map((item) => {
    const index = named.indexOf(item);
    return pickerFor(item, index === -1 ? valuesOfPath(item.path) : () => values[index]);
  });
  const template = templateFor(items, names);
  const [json, view] = [new Builder(), new JsonRecord()];
  const write = (record: JsonRecord) => {
    const picked = new Picked(record.start);
    for (const picker of pickers) picker(record, picked);
    picked.write(json);
    return picked;
  };
  const push: Emit = (record) => {
    for (let index = 0; index < named.length; index++) values[index] = named[index].path.get(record);
    json.clear();
    const tracer = tracerOf(record);
    if (!tracer && !record.isComputed && template?.append(record.row, values, json))
      return emit(view.derive(record, json));
    const picked = write(record);
    return emit(view.derive(record, json, tracer && picked.trace(tracer)));
  };

  if (!template) return { push };
  const readers = named.map(({ path }) => readerOf(path));
  const batches = new ValueBatches(names);
  const readNamed = (batch: Batch) => readers.map((read) => read(batch).json(batch.size));
  const readRecords = readingEach(({ start }) => start);
  const reindexed = new ValueBatches(names);
  const indexed = (batch: Batch) => reindexed.of(readRecords(batch).values, batch.size, batch);
  const give = (columns: Int32Array[], batch: Batch) => {
    // Rows that span no text, as those of unwind, mostly serve too.
    const source = batch.isInRows || template.lengthOfFirst(batch) > 0 ? batch : indexed(batch);
    const starts = template.write(source, columns, json.clear(), (position) => {
      for (const [index, column] of columns.entries()) values[index] = column[position];
      write(batch.record(position));
    });
    return emitBatch(batches.derived(batch, json, starts, !demand.takesRecordsWhole));
  };
  return {
    push,
    pushAll: (batch) => (suitsTemplate(batch) ? inTurn(batch, readNamed, give, scope.mayStop) : undefined),
  };
}

function templateFor(items: readonly Item[], names: NameIndex): PickTemplate | undefined {
  const members = new PickedMembers(names);
  const add = (item: Item) => {
    const [{ path, newName }, name] = [item, addedName(item)];
    const field = path instanceof FieldOrFormula ? path.field : path;
    const mayBeMember = newName === undefined && field instanceof Path && !field.syntax.meta;
    if (name !== undefined) return members.addName(name) && (!mayBeMember || members.addObstacle(field));
    if (!(path instanceof Path)) return false;
    return path.slotsInObjects ? members.addPlain(path.slotsInObjects) : members.addElements(path, newName);
  };
  return items.every(add) ? new PickTemplate(members) : undefined;
}

interface Item {
  readonly path: Selector;
  readonly newName: string | undefined;
}

type Picker = (record: JsonRecord, picked: Picked) => void;

function parseItem(item: string, scope: Scope): Item {
  const { name, text } = splitNamed(item);
  return { path: scope.selector(text), newName: name };
}

/** The column that an item fills, or the one that its columns lie below. */
function columnOf({ path, newName }: Item): string[] {
  if (newName !== undefined) return [newName];
  if (!(path instanceof Path) || path.syntax.meta) return [ownName(path) ?? path.label];
  const names: string[] = [];
  for (const segment of path.syntax.segments) {
    if (segment.kind !== "name" && segment.kind !== "literal") break;
    names.push(segment.name);
  }
  return names.length === 0 ? [] : [names.join(".")];
}

/** For an item that gives one value as a new member. */
function addedName({ path, newName }: Item): string | undefined {
  return path.isSingle ? (newName ?? ownName(path)) : undefined;
}

/** The name of what is mostly no part of the record: a formula, a place such as %line, or the length of a member. */
function ownName(path: Selector): string | undefined {
  if (!(path instanceof Path)) return path.label;
  if (path.syntax.meta) return path.text.slice(1);
  return path.steps.length > 1 && path.steps.at(-1)?.isLength ? path.text : undefined;
}

/** Gives a new member's value or values, or MISSING. */
type ReadContent = (record: JsonRecord) => Value | Value[];

function valuesOfPath(path: Selector): ReadContent {
  if (path.isSingle) return (record) => path.get(record);
  return (record) => {
    const values = path.all(record).filter((value) => value !== MISSING);
    return values.length > 0 ? values : MISSING;
  };
}

function pickerFor({ path, newName }: Item, read: ReadContent): Picker {
  if (newName !== undefined) return adding(newName, read, true);
  const add = adding(ownName(path) ?? path.label, read, false);
  if (path instanceof FieldOrFormula) {
    // A field that is named as the formula is typed stays where it is.
    const keep = pickerFor({ path: path.field, newName }, valuesOfPath(path.field));
    return (record, picked) => (path.field.isIn(record) ? keep : add)(record, picked);
  }
  if (!(path instanceof Path) || path.syntax.meta) return add;
  if (path.steps.length === 0) return keepEverything;
  return (record, picked) => {
    for (const value of path.isSingle ? [path.get(record)] : path.all(record)) {
      if (record.contains(value)) picked.keep(value, path.knownAncestors(record, value), !path.isSingle);
      else if (value !== MISSING) return add(record, picked);
    }
  };
}

function adding(name: string, read: ReadContent, replaces: boolean): Picker {
  return (record, picked) => {
    const content = read(record);
    if (content !== MISSING) picked.add(name, content, replaces);
  };
}

function keepEverything({ start }: JsonRecord, picked: Picked): void {
  if (kindOf(start) !== Kind.Object) picked.add("value", start, false);
  else for (const value of membersOf(start).values()) picked.keep(value, []);
}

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
class Picked {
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
    const namesake = memberOf(this.value, name);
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
    const asks = children.map(({ value }) => value).concat(waiting);
    const positions = asks.map((ask) => this.positionOf(Math.abs(ask)));
    const firstAsks = new Int32Array(this.candidates?.length ?? 0);
    for (let ask = asks.length - 1; ask >= 0; ask--) firstAsks[positions[ask]] = ask;
    const rankOf = (ask: number) => (isInOwnOrder ? positions[ask] : firstAsks[positions[ask]]);
    const order = Array.from(asks.keys());
    if (order.some((ask) => ask > 0 && rankOf(ask) < rankOf(ask - 1)))
      order.sort((left, right) => rankOf(left) - rankOf(right));
    let part: Picked | undefined;
    for (const ask of order) {
      const value = Math.abs(asks[ask]);
      if (firstAsks[positions[ask]] === ask) {
        if (part) yield part;
        part = children.at(ask) ?? new Picked(this.candidates?.[positions[ask]] ?? value);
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
