import { Flow } from "../base/flow";
import { memberOf, membersOf, valuesOf } from "../json/children";
import { JsonRecord } from "../json/record";
import { compactJsonOf, rawTextOf } from "../json/text";
import { haveSameBytes, isContainer, isNil, Kind, kindOf, MISSING, type Value } from "../json/value";
import { Ascii } from "../kernel/ascii";
import { Builder } from "../kernel/builder";
import { bytes } from "../kernel/heap";
import { appendIdentity, areIdentical } from "./keys/identity";
import { appendUnambiguous } from "./syntax/path";

/** One value of a pair, with the places in it that are not to be compared. */
export interface Version {
  readonly value: Value;
  readonly ignored: ReadonlySet<Value>;
}

/** Compares two versions of a record, and gives a record for each change. */
export class Changes {
  count = 0;
  flow = Flow.More;
  /** The members of `pairedBy` that no element has had, once some arrays were compared. */
  unseen: string[] | undefined;
  private key = "";
  private old: Version | undefined;
  private current: Version | undefined;
  private readonly json = new Builder();
  private readonly view = new JsonRecord();

  /** The elements of arrays are paired by the first of the members `pairedBy` that tells them apart, or else by position. */
  constructor(
    private readonly emit: (change: JsonRecord) => Flow,
    private readonly pairedBy: readonly string[] = [],
  ) {}

  /** `key` is JSON, or empty to leave it out. Either version may be absent. */
  between(old: Version | undefined, current: Version | undefined, key: string): Flow {
    [this.old, this.current, this.key] = [old, current, key];
    this.compare(old?.value ?? MISSING, current?.value ?? MISSING, "");
    return this.flow;
  }

  private compare(old: Value, current: Value, path: string): void {
    if (this.flow === Flow.Enough || this.old?.ignored.has(old) || this.current?.ignored.has(current)) return;
    if (old === MISSING || current === MISSING || kindOf(old) !== kindOf(current)) this.report(old, current, path);
    else if (haveSameBytes(old, current)) return;
    else if (kindOf(old) === Kind.Object) this.compareMembers(old, current, path);
    else if (isContainer(old)) this.compareElements(old, current, path);
    else if (!areIdentical(old, current)) this.report(old, current, path);
  }

  private compareMembers(old: Value, current: Value, path: string): void {
    this.compareNamed(membersOf(old), membersOf(current), (name) => appendUnambiguous(path, name));
  }

  private compareNamed(
    olds: ReadonlyMap<string, Value>,
    currents: ReadonlyMap<string, Value>,
    pathOf: (name: string, value: Value) => string,
  ): void {
    for (const [name, value] of currents) this.compare(olds.get(name) ?? MISSING, value, pathOf(name, value));
    for (const [name, value] of olds) if (!currents.has(name)) this.compare(value, MISSING, pathOf(name, value));
  }

  private compareElements(old: Value, current: Value, path: string): void {
    const [olds, currents] = [valuesOf(old), valuesOf(current)];
    const isUnseen = (member: string) =>
      ![...olds, ...currents].some((element) => memberOf(element, member) !== MISSING);
    this.unseen = (this.unseen ?? this.pairedBy).filter(isUnseen);
    for (const member of this.pairedBy) {
      const [oldsByKey, currentsByKey] = [olds, currents].map((elements) => byMember(elements, member));
      if (!oldsByKey || !currentsByKey) continue;
      this.compareNamed(oldsByKey, currentsByKey, (_, element) => `${path}[${conditionFor(element, member)}]`);
      return;
    }
    for (let index = 0; index < Math.max(olds.length, currents.length); index++) {
      this.compare(olds.at(index) ?? MISSING, currents.at(index) ?? MISSING, `${path}[${index}]`);
    }
  }

  private report(old: Value, current: Value, path: string): void {
    const change = old === MISSING ? "added" : current === MISSING ? "removed" : "changed";
    const json = this.json.clear().byte(Ascii.OpenBrace).name("change").string(change);
    if (this.key !== "") json.separate().name("key").text(this.key);
    if (path !== "") json.separate().name("path").string(path);
    if (old !== MISSING) json.separate().name("old").value(old);
    if (current !== MISSING) json.separate().name("new").value(current);
    this.view.index = this.count++;
    this.flow = this.emit(this.view.show(json.byte(Ascii.CloseBrace)));
  }
}

const identity = new Builder();

/** Undefined unless each element has a string, number or boolean of its own in that member. */
function byMember(elements: readonly Value[], member: string): Map<string, Value> | undefined {
  const found = new Map<string, Value>();
  for (const element of elements) {
    const key = memberOf(element, member);
    if (isNil(key) || isContainer(key)) return undefined;
    const { start, end } = appendIdentity(identity.clear(), key);
    found.set(bytes.toString("latin1", start, end), element);
  }
  return found.size === elements.length ? found : undefined;
}

/** Such as `name=PORT`. A string that a condition would take for anything else is quoted. */
function conditionFor(element: Value, member: string): string {
  const key = memberOf(element, member);
  const text = rawTextOf(key);
  const isPlain = /^[A-Za-z_][\w/-]*$/.test(text) && !["true", "false", "null"].includes(text);
  return `${appendUnambiguous("", member)}=${isPlain ? text : compactJsonOf(key)}`;
}
