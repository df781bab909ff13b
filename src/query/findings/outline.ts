import { walkChildren } from "../../json/children";
import { parseJson } from "../../json/literal";
import { isContainer, Kind, kindOf, MISSING, stringOf, type Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { appendName } from "../syntax/path";

/** Records whose names are data, such as maps by id, must not make the outline grow without bound. */
const MAX_SHAPES = 20_000;
const MAX_DOTTED_PARTS = 16;

/** The names that were seen at one path, in any record. Dotted names are split, since they read as nested ones. */
export class Shape {
  readonly members = new Map<string, Shape>();
  elements: Shape | undefined;
  /** The shape of JSON held in a string here. */
  parsed: Shape | undefined;

  constructor(
    readonly path: string,
    /** The path of the string that must be parsed to get here. */
    readonly insideString?: string,
  ) {}

  get children(): Shape[] {
    return [...this.members.values(), ...(this.elements ? [this.elements] : [])];
  }
}

/** An outline of the records that were shown to it. */
export class Outline {
  readonly root = new Shape("");
  records = 0;
  private size = 0;
  private embedded: Builder | undefined;

  addRecord(record: Value): void {
    this.records++;
    this.add(record, this.root);
  }

  private add(value: Value, shape: Shape): number {
    if (kindOf(value) === Kind.String && shape.insideString === undefined) this.addEmbedded(value, shape);
    if (!isContainer(value) || this.size > MAX_SHAPES) return 0;
    return walkChildren(value, (name, child) =>
      this.size > MAX_SHAPES ? 0 : this.add(child, this.enter(shape, name)),
    );
  }

  private enter(parent: Shape, name: Value): Shape {
    if (name === MISSING) {
      parent.elements ??= this.make(`${parent.path}[]`, parent.insideString);
      return parent.elements;
    }
    let shape = parent;
    for (const part of stringOf(name).split(".", MAX_DOTTED_PARTS)) {
      const member = shape.members.get(part) ?? this.make(appendName(shape.path, part), shape.insideString);
      shape.members.set(part, member);
      shape = member;
    }
    return shape;
  }

  private addEmbedded(string: Value, shape: Shape): void {
    const text = stringOf(string);
    if (!/^\s*[[{]/.test(text)) return;
    this.embedded ??= new Builder();
    const value = parseJson(text, this.embedded);
    if (value === MISSING) return;
    shape.parsed ??= this.make(shape.path, shape.path || ".");
    this.add(value, shape.parsed);
  }

  private make(path: string, insideString: string | undefined): Shape {
    this.size++;
    return new Shape(path, insideString);
  }
}
