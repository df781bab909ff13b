import { Flow } from "../../base/flow";
import { isEmptyContainer, membersOf, walkChildren } from "../../json/children";
import { LeafLister, NOT_LISTED } from "../../json/leaves";
import { JsonRecord } from "../../json/record";
import { endOf, isContainer, Kind, kindOf, stringOf, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { Tally } from "../../merging/tally";
import { appendName } from "../../query/syntax/path";
import type { Emit } from "../../results/result";
import { ByteList } from "../../tables/byte-list";
import { defineCommand } from "../command";

export const paths = defineCommand({
  name: "paths",
  summary: "Give a record for each leaf, with its path and its value",
  details: "A path can be pasted into any command. An empty array or object is a leaf.",
  examples: ["jsontool take 1 then paths app.log", "jsontool paths then filter -w value=Bob users.json"],
  memory: "constant",
  start({ emit, scope, predicate, inputFacts }) {
    const note = {
      text: "conditions on paths choose whole records, and the input is one record",
      hint: "to choose among its leaves, write paths then filter -w 'value~TEXT'",
      isNote: true,
    };
    if (predicate.isGiven)
      scope.watch({ clues: new Tally(), finding: () => (inputFacts().isLoneRecord ? note : undefined) });
    const writer = new LeafWriter(emit);
    return { kind: "map", columns: { order: ["path", "value"] }, push: (record) => writer.write(record) };
  },
});

/** Where a leaf lies in records. */
interface Place {
  readonly path: string;
  /** The number of the text that its rows start with. */
  readonly opening: number;
  /** A name on the way has a dot, so the path may also lead to another value. */
  readonly isDotted: boolean;
}

/** Records whose names are data must not make the openings grow without bound. */
const MOST_OPENINGS = 100_000;

function hasChildren(value: Value): boolean {
  return isContainer(value) && !isEmptyContainer(value);
}

/** The names that a path could confuse, as `a.b` may mean the member "a.b" or the b in a. */
function confusableNames(members: ReadonlyMap<string, Value>): Set<string> {
  const confusable = new Set<string>();
  for (const name of members.keys()) {
    for (let dot = name.indexOf("."); dot !== -1; dot = name.indexOf(".", dot + 1)) {
      if (members.has(name.slice(0, dot))) confusable.add(name).add(name.slice(0, dot));
    }
  }
  return confusable;
}

class LeafWriter {
  private readonly json = new Builder();
  private readonly view = new JsonRecord();
  private readonly openings = new ByteList();
  private readonly lister = new LeafLister<Place>(
    { path: "", opening: 0, isDotted: false },
    (parent, name) => this.placeBelow(parent, stringOf(name)),
    false,
  );
  private record = this.view;
  private flow = Flow.More;

  constructor(private readonly emit: Emit) {}

  write(record: JsonRecord): Flow {
    const { lister } = this;
    this.record = record;
    this.flow = Flow.More;
    const count = this.listLeaves(record.start);
    if (count === NOT_LISTED) this.walk(record.start, "");
    for (let leaf = 0; leaf < count && this.flow === Flow.More; leaf++) {
      const [place, value] = [lister.placeOf(leaf), lister.startOf(leaf)];
      if (hasChildren(value)) this.walk(value, place.path);
      else this.finishRow(this.openings.appendTo(this.json.clear(), place.opening), value, lister.endOf(leaf));
    }
    return this.flow;
  }

  private listLeaves(record: Value): number {
    const { lister, openings } = this;
    if (openings.length > MOST_OPENINGS) {
      openings.clear();
      lister.forgetPlaces();
    }
    const count = kindOf(record) === Kind.Object && hasChildren(record) ? lister.list(record) : NOT_LISTED;
    for (let leaf = 0; leaf < count; leaf++) if (lister.placeOf(leaf).isDotted) return NOT_LISTED;
    return count;
  }

  private placeBelow(parent: Place, name: string): Place {
    const path = appendName(parent.path, name);
    const { start, end } = this.openRow(path);
    return { path, opening: this.openings.add(start, end), isDotted: parent.isDotted || name.includes(".") };
  }

  private walk(value: Value, path: string): void {
    if (this.flow === Flow.Enough) return;
    if (!hasChildren(value)) this.finishRow(this.openRow(path || "."), value, endOf(value));
    else if (kindOf(value) === Kind.Array) {
      let index = 0;
      walkChildren(value, (_, element) => {
        this.walk(element, `${path}[${index++}]`);
        return 0;
      });
    } else {
      const members = membersOf(value);
      const confusable = confusableNames(members);
      for (const [name, member] of members) {
        this.walk(member, confusable.has(name) ? `${path}[${JSON.stringify(name)}]` : appendName(path, name));
      }
    }
  }

  private openRow(path: string): Builder {
    return this.json.clear().text('{"path":').string(path).text(',"value":');
  }

  private finishRow(json: Builder, value: Value, end: number): void {
    this.flow = this.emit(this.view.derive(this.record, json.compact(value, end).byte(Ascii.CloseBrace)));
  }
}
