import { Failure } from "../../base/failure";
import { counted } from "../../base/wording";
import { childrenOf } from "../../json/children";
import { nameText } from "../../json/name-text";
import { JsonRecord } from "../../json/record";
import { endOf, Kind, kindOf, MISSING, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import type { Shareable } from "../../merging/shareable";
import type { Digest, Provenance } from "../../query/second-input";

/** A value of the document, with its members listed if it is an object. */
interface Layer {
  readonly name: Value;
  readonly value: Value;
  readonly members: ReadonlyMap<string, Layer> | undefined;
  /** The last object that had a member of this name. */
  lastMet: number;
}

/** The one document of a file, to be merged into many records. It lists its own members once, and splices theirs. */
export class Overlay implements Digest {
  readonly isEmpty = false;
  readonly shared: Shareable<Uint8Array> = {
    share: () => new Uint8Array(this.document.view()),
    useShared: (json) => this.document.import(json),
  };
  private readonly document = new Builder();
  private root: Layer | undefined;
  private objects = 0;

  add({ start, end }: JsonRecord): void {
    this.document.clear().compact(start, end);
  }

  finish({ label, records }: Provenance): void {
    if (records === 1) return;
    throw new Failure(`--with needs one document, but ${label} holds ${counted(records, "record")}`, {
      hint: records === 0 ? "for no change, write {} into it" : "to match records by a key, use join",
    });
  }

  /** Makes a function that gives merged copies of records. A copy lasts until the next one is made. */
  merger(): (record: JsonRecord) => JsonRecord {
    const [json, view] = [new Builder(), new JsonRecord()];
    return (record) => {
      this.root ??= layerOf(MISSING, this.document.seal());
      this.appendMerged(json.clear(), record.start, this.root);
      return view.derive(record, json);
    };
  }

  private appendMerged(json: Builder, base: Value, { value, members }: Layer): void {
    if (!members || kindOf(base) !== Kind.Object) {
      json.value(value);
      return;
    }
    const [children, object] = [childrenOf(base), ++this.objects];
    let copied = base;
    for (let pair = 0; pair < children.length; pair += 2) {
      const member = members.get(nameText(children[pair]));
      if (!member) continue;
      member.lastMet = object;
      this.appendMerged(json.compact(copied, children[pair + 1]), children[pair + 1], member);
      copied = endOf(children[pair + 1]);
    }
    json.compact(copied, endOf(base) - 1);
    for (const member of members.values()) {
      if (member.lastMet !== object) json.separate().copy(member.name, endOf(member.value));
    }
    json.byte(Ascii.CloseBrace);
  }
}

function layerOf(name: Value, value: Value): Layer {
  if (kindOf(value) !== Kind.Object) return { name, value, members: undefined, lastMet: 0 };
  const [children, members] = [childrenOf(value), new Map<string, Layer>()];
  for (let pair = 0; pair < children.length; pair += 2) {
    members.set(nameText(children[pair]), layerOf(children[pair], children[pair + 1]));
  }
  return { name, value, members, lastMet: 0 };
}
