import { Failure } from "../../base/failure";
import { Flow } from "../../base/flow";
import { shorten } from "../../base/wording";
import { RecordPacker } from "../../json/packing";
import type { JsonRecord } from "../../json/record";
import { compactJsonOf } from "../../json/text";
import { haveSameBytes, MISSING } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { Tally } from "../../merging/tally";
import { Changes, type Version } from "../../query/changes";
import { Predicate } from "../../query/conditions/predicate";
import type { Finding } from "../../query/findings/finding";
import { appendGroupKey, keyValuesOf } from "../../query/keys/group-key";
import { appendKeyIdentity } from "../../query/keys/identity";
import type { Path } from "../../query/paths/path";
import type { Selector } from "../../query/paths/selector";
import type { Scope } from "../../query/scope";
import type { Digest, Provenance } from "../../query/second-input";
import { splitList } from "../../query/syntax/splitting";
import type { RecordList } from "../../results/store";
import { KeyTable } from "../../tables/key-table";
import { NumberList } from "../../tables/number-list";
import { occurrencesOf } from "../changing/splicer";
import { defineCommand } from "../command";
import { editable, QUIET } from "../operands";

export const diff = defineCommand({
  name: "diff",
  summary: "List what changed from another file to the input",
  details:
    "Each change is a record with change, key, path, old and new. Key order and number spelling do not count. " +
    "The status is 1 if anything differs. --at and the conditions apply to both sides.",
  examples: [
    "jsontool diff users.json --by id users-today.json",
    "jsontool diff users.json --by id --ignore age,tags users-today.json",
  ],
  operands: [{ name: "OLD", help: "the file to compare the input with", isInput: true }],
  flags: [
    { name: "by", value: "KEYS", help: "pair the records by these keys, and not by position" },
    {
      name: "pair-by",
      value: "NAME",
      help: "pair the elements of nested arrays by this member, where each has its own",
    },
    { name: "ignore", value: "PATHS", help: "do not compare these paths" },
    QUIET,
  ],
  memory: "records",
  gives: "changes",
  start({ args, scope, predicate, emit, createRecordList, inputFacts }) {
    const keys = args.values("by").flatMap(splitList);
    const pairingIn = (side: Scope, isUntyped: boolean) =>
      keys.length === 0
        ? undefined
        : new PairingKey(
            keys.map((text) => side.key(text)),
            isUntyped,
          );
    const old = scope.digest({ name: args.operand("OLD"), isCounterpart: true }, "diff", (oldScope, isUntyped) => {
      const chooser = new Predicate(predicate.specs, oldScope, "some", args.has("any"));
      return new OldRecords(
        createRecordList(),
        pairingIn(oldScope, isUntyped),
        (record) => !chooser.isGiven || chooser.passes(record),
      );
    });
    const pairing = pairingIn(scope, old.pairing?.isUntyped ?? false);
    const ignored = args
      .values("ignore")
      .flatMap(splitList)
      .map((text) => editable(scope.optionalPath(text)));
    scope.watchChosen({ clues: new Tally(), finding: () => noteOnShapes(old, inputFacts(), args.operand("OLD")) });
    const changes = new Changes(
      args.has(QUIET.name) ? () => Flow.More : emit,
      args.values("pair-by").flatMap(splitList),
    );
    scope.watchChosen({ clues: new Tally(), finding: () => noteOnPairing(changes.unseen?.at(0)) });
    const comparison = new Comparison(old, pairing, ignored, changes);
    return {
      kind: "sequence",
      columns: { order: ["change", "key", "path", "old", "new"], carriesOn: true },
      appendKey: (record, key) => pairing?.append(key, record),
      push: (record, key) => comparison.add(record, key),
      conclude: () => comparison.finish(inputFacts().isLoneRecord),
      result: () => ({ kind: "records", isFalse: changes.count > 0 }),
    };
  },
});

function noteOnPairing(unseen: string | undefined): Finding | undefined {
  if (unseen === undefined) return undefined;
  return { text: `no element of the arrays that differ has ${unseen}, so --pair-by could not use it`, isNote: true };
}

type Shape = Pick<Provenance, "isLoneRecord" | "givesElements">;

function noteOnShapes(old: Shape, input: Shape, name: string): Finding | undefined {
  const [array, lone] = old.givesElements && input.isLoneRecord ? [name, "the input"] : ["the input", name];
  if (!(old.givesElements && input.isLoneRecord) && !(input.givesElements && old.isLoneRecord)) return undefined;
  return {
    text: `${array} is an array and ${lone} is a lone record, which is compared with an element`,
    hint: "to compare the two documents as they are, add --whole",
    isNote: true,
  };
}

/** Pairs each record of the input with an old one, and gives what changed. */
class Comparison {
  private position = 0;
  private showsKeys = true;
  /** If OLD is one lone record, the input's first waits until it is known whether that is one too. */
  private waiting: { packer: RecordPacker; packed: Builder; number: number } | undefined;

  constructor(
    private readonly old: OldRecords,
    private readonly pairing: PairingKey | undefined,
    private readonly ignored: readonly Path[],
    private readonly changes: Changes,
  ) {}

  add(record: JsonRecord, key: Builder): Flow {
    const position = this.position++;
    const number = this.old.meet(record, position, key, this.pairing);
    if (position > 0 || !this.old.isLoneRecord) {
      this.compareWaiting();
      return this.compare(number, record);
    }
    this.waiting = { packer: new RecordPacker(), packed: new Builder(), number };
    this.waiting.packer.pack(record, this.waiting.packed);
    return Flow.More;
  }

  /** Gives the changes that are left. */
  finish(isLoneRecord: boolean): void {
    const { old, changes } = this;
    this.showsKeys = !(isLoneRecord && old.isLoneRecord && this.position <= 1);
    this.compareWaiting();
    for (let number = 0; number < old.size && changes.flow === Flow.More; number++) {
      if (old.isMet(number)) continue;
      const record = old.recordAt(number);
      changes.between(this.versionOf(record), undefined, this.keyOf(old.pairing, record, number));
    }
  }

  private compareWaiting(): void {
    const { waiting } = this;
    this.waiting = undefined;
    if (waiting) this.compare(waiting.number, waiting.packer.unpack(waiting.packed.start, waiting.packed.end));
  }

  private compare(number: number, record: JsonRecord): Flow {
    const old = number < this.old.size ? this.old.recordAt(number) : undefined;
    if (old && haveSameBytes(old.start, record.start, old.end, record.end)) return this.changes.flow;
    const key = this.keyOf(this.pairing, record, number);
    return this.changes.between(old && this.versionOf(old), this.versionOf(record), key);
  }

  private keyOf(pairing: PairingKey | undefined, record: JsonRecord, position: number): string {
    return this.showsKeys ? (pairing?.jsonOf(record) ?? String(position)) : "";
  }

  private versionOf(record: JsonRecord): Version {
    return { value: record.start, ignored: new Set(occurrencesOf(this.ignored, record)) };
  }
}

/** The records of diff's OLD, numbered in their order, and which of them the input has had too. */
class OldRecords implements Digest {
  size = 0;
  isLoneRecord = false;
  givesElements = false;
  /** The keys of OLD's records, and then those that only the input has. */
  private readonly keys = new KeyTable();
  /** For each key or position, 1 once the input has had it. */
  private readonly met = new NumberList();
  private readonly packer = new RecordPacker();
  private readonly packed = new Builder();
  private readonly key = new Builder();
  private hasKeys = false;
  /** It waits for the end, because it is more helpful to say that no record has the key, if that is why. */
  private repeat: Failure | undefined;

  /** Without `pairing`, records pair by position. */
  constructor(
    private readonly recordList: RecordList,
    readonly pairing: PairingKey | undefined,
    private readonly chooses: (record: JsonRecord) => boolean,
  ) {}

  get isEmpty(): boolean {
    return this.pairing !== undefined && !this.hasKeys;
  }

  add(record: JsonRecord): void {
    if (!this.chooses(record)) return;
    const { pairing, key, packed } = this;
    if (pairing) {
      const number = this.keys.add(pairing.append(key.clear(), record).start, key.end);
      this.hasKeys ||= pairing.isIn(record);
      if (number < this.size) {
        this.repeat ??= repeated(pairing, record, this.recordAt(number));
        return;
      }
    }
    this.packer.pack(record, packed.clear());
    this.recordList.add(packed.start, packed.end);
    this.met.push(0);
    this.size++;
  }

  finish({ isLoneRecord, givesElements }: Provenance): void {
    if (this.repeat) throw this.repeat;
    this.isLoneRecord = isLoneRecord;
    this.givesElements = givesElements;
  }

  /** The number of the old record that pairs with the input's next one. It is at least `size` if there is none. */
  meet(record: JsonRecord, position: number, key: Builder, pairing: PairingKey | undefined): number {
    const { met } = this;
    const number = pairing ? this.keys.add(key.start, key.end) : position;
    if (number === met.length) met.push(0);
    if (pairing && met.items[number] === 1) throw repeated(pairing, record);
    met.items[number] = 1;
    return number;
  }

  isMet(number: number): boolean {
    return this.met.items[number] === 1;
  }

  /** It lasts until the next one is asked for. */
  recordAt(number: number): JsonRecord {
    const { start, end } = this.recordList.appendTo(this.packed.clear(), number);
    return this.packer.unpack(start, end);
  }
}

function repeated(pairing: PairingKey, record: JsonRecord, first?: JsonRecord): Failure {
  const { place } = record;
  if (!pairing.isIn(record)) {
    const hint = `leave such records out, with -w '${pairing.labels[0]}:present'`;
    return new Failure(`more than one record has no ${pairing.labels.join(",")}, so they cannot be paired`, {
      place,
      hint,
    });
  }
  const earlier = first ? `was at ${first.place} already` : "repeats";
  return new Failure(`the key ${shorten(pairing.jsonOf(record))} ${earlier}`, {
    place,
    hint: "give --by keys that tell all records apart; or leave it out, to pair them by position",
  });
}

/** The keys of `diff --by`, on one side. They compare as in uniqBy, or as group keys where a side has no types. */
class PairingKey {
  constructor(
    private readonly selectors: readonly Selector[],
    readonly isUntyped: boolean,
  ) {}

  get labels(): string[] {
    return this.selectors.map(({ label }) => label);
  }

  append(key: Builder, record: JsonRecord): Builder {
    return this.isUntyped
      ? appendGroupKey(key, keyValuesOf(this.selectors, record))
      : appendKeyIdentity(key, this.selectors, record);
  }

  isIn(record: JsonRecord): boolean {
    return keyValuesOf(this.selectors, record).some((value) => value !== MISSING);
  }

  /** The key's value, or an array of them if there are several. */
  jsonOf(record: JsonRecord): string {
    const values = keyValuesOf(this.selectors, record).map((value) =>
      value === MISSING ? "null" : compactJsonOf(value),
    );
    return this.selectors.length === 1 && this.selectors[0].isSingle ? values[0] : `[${values.join(",")}]`;
  }
}
