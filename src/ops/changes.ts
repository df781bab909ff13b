import { Flow } from "../base/flow";
import { membersOf, valuesOf } from "../json/children";
import { JsonRecord } from "../json/record";
import { haveSameBytes, isContainer, Kind, kindOf, MISSING, type Value } from "../json/value";
import { Ascii } from "../kernel/ascii";
import { Builder } from "../kernel/builder";
import { areIdentical } from "../query/keys/identity";
import { appendName } from "../query/syntax/path";
import type { Emit } from "../results/result";

/** One record of a pair, with the places in it that are not to be compared. */
export interface Version {
  readonly record: JsonRecord;
  readonly ignored: ReadonlySet<Value>;
}

/** Compares two versions of a record, and gives a record for each change. */
export class Changes {
  count = 0;
  flow = Flow.More;
  private key = "";
  private old: Version | undefined;
  private current: Version | undefined;
  private readonly json = new Builder();
  private readonly view = new JsonRecord();

  constructor(private readonly emit: Emit) {}

  /** `key` is JSON, or empty to leave it out. Either version may be absent. */
  between(old: Version | undefined, current: Version | undefined, key: string): Flow {
    [this.old, this.current, this.key] = [old, current, key];
    this.compare(old?.record.start ?? MISSING, current?.record.start ?? MISSING, "");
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
    const [olds, currents] = [membersOf(old), membersOf(current)];
    for (const [name, value] of currents) this.compare(olds.get(name) ?? MISSING, value, pathTo(path, name));
    for (const [name, value] of olds) if (!currents.has(name)) this.compare(value, MISSING, pathTo(path, name));
  }

  private compareElements(old: Value, current: Value, path: string): void {
    const [olds, currents] = [valuesOf(old), valuesOf(current)];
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

/** A name with a dot is taken literally, so that it cannot be mistaken for two. */
function pathTo(path: string, name: string): string {
  return name.includes(".") ? `${path}[${JSON.stringify(name)}]` : appendName(path, name);
}
