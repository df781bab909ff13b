// The baseline, which docs/rules-file.md describes. Users commit it, so whatever it reads today it must always read.

import { dirname, relative, sep } from "node:path";
import { Failure } from "../../base/failure";
import { isNonArrayObject } from "../../base/javascript-values";
import { loadCrypto } from "../../base/libraries";
import { faultPosition } from "../../json/literal";
import type { JsonRecord, Origin } from "../../json/record";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import type { Arrival, Mergeable } from "../../merging/mergeable";
import type { BufferPool, TransferBuffer } from "../../merging/transfer-buffers";
import type { Explanation } from "../../query/conditions/condition";
import { appendStoredIdentity } from "../../query/keys/identity";
import { TextCounts } from "../../tables/text-counts";
import type { Labeller } from "../naming";
import type { Examiner } from "./examiner";
import type { Baseline } from "./spec";
import { parseYamlFile, placeOfNode } from "./yaml-file";

export const BASELINE_VERSION = 2;
const KEYS_OF_VERSION_1 = ["check", "rule", "file", "label", "content"] as const;
const TEXT_KEYS = [...KEYS_OF_VERSION_1, "path", "keyword"] as const;
const HINT = "to start again, delete the file and run with --update-baseline";

/** What a failure is known by. */
type FailureKind = { readonly [Key in (typeof TEXT_KEYS)[number]]?: string };

/** It is also the entry in the file, less its count. */
function failureKey({ check, rule, file, label, content, path, keyword }: FailureKind): string {
  return JSON.stringify({ check, rule, file, label, content, path, keyword });
}

export function kindOfKey(key: string): FailureKind {
  return JSON.parse(key);
}

/** An input as a baseline names it: from the baseline's own folder, so that a check can run in any other. */
export function nameInBaseline({ name, label }: Pick<Origin, "name" | "label">, baseline: string): string {
  const isFile = name === label && !/^https?:/i.test(name);
  return isFile ? relative(dirname(baseline), name).replaceAll(sep, "/") : label;
}

export function readBaseline(file: string, text: string): Pick<Baseline, "version" | "counts"> {
  const refusal = (complaint: string, ...path: (string | number)[]) => {
    const yaml = parseYamlFile(file, text, false);
    return new Failure(complaint, { place: placeOfNode(yaml, yaml.document.getIn(path, true)), hint: HINT });
  };
  const top = parse(file, text);
  if (!isNonArrayObject(top) || top.version === undefined) throw refusal("this is no baseline: it has no version");
  const { version } = top;
  if (version !== 1 && version !== BASELINE_VERSION)
    throw refusal(`this release reads versions 1 and 2 of the baseline, not ${JSON.stringify(version)}`, "version");
  if (!Array.isArray(top.failures)) throw refusal("a baseline holds failures, a list", "failures");
  const counts = new Map<string, number>();
  for (const [index, entry] of top.failures.entries()) {
    const complaint = faultOfEntry(entry, version === 1 ? KEYS_OF_VERSION_1 : TEXT_KEYS);
    if (complaint) throw refusal(complaint, "failures", index);
    const key = failureKey(entry);
    counts.set(key, (counts.get(key) ?? 0) + (entry.count ?? 1));
  }
  return { version, counts };
}

/** One failure stands on each line, in an order that does not depend on the input's. */
export function writeBaseline(counts: TextCounts, text: Builder, afterLine: () => void): void {
  text.text(`{\n  "version": ${BASELINE_VERSION},\n  "failures": [`);
  let separator = "\n    ";
  counts.visitSorted((start, end, count) => {
    text
      .text(separator)
      .copy(start, end - "}".length)
      .text(count === 1 ? "}" : `,"count":${count}}`);
    separator = ",\n    ";
    afterLine();
  });
  text.text("\n  ]\n}\n");
}

function parse(file: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new Failure("the baseline is not valid JSON", { place: `${file}:${faultPosition(text)}`, hint: HINT });
  }
}

function faultOfEntry(entry: unknown, textKeys: readonly string[]): string | undefined {
  if (!isNonArrayObject(entry) || entry.rule === undefined) return "a known failure is an object with a rule";
  for (const [key, value] of Object.entries(entry)) {
    if (key === "count") {
      if (!Number.isInteger(value) || Number(value) < 1) return "count is a whole number from 1";
    } else if (!textKeys.includes(key)) return `unknown key ${key}`;
    else if (typeof value !== "string") return `${key} is a string`;
  }
  return undefined;
}

const DIGEST_DIGITS = 16;

/** Tells the failures that a baseline knows from new ones. Each entry excuses as many as its count. */
export class KnownFailures implements Mergeable<TransferBuffer> {
  /** How many failures each key has excused. */
  readonly used = new TextCounts();
  /** In a worker, a line with the key of each failure that it has excused in this segment. */
  private excused: Builder | undefined;
  private readonly content = new Builder();
  private readonly keyStarts = new Map<string, { readonly file: string | undefined; readonly start: string }>();
  private lastInput = { name: "", file: "" };

  constructor(
    private readonly baseline: Baseline,
    private readonly check: string | undefined,
    private readonly labelOf: Labeller,
  ) {}

  /** Undefined if the baseline knows the record's failure. Otherwise it can tell what is new. */
  findNew(rule: string, record: JsonRecord, examiner: Examiner): (() => Explanation) | undefined {
    const { version, isUpdated } = this.baseline;
    const file = record.isComputed ? undefined : this.fileOf(record.origin);
    const label = this.labelOf(record);
    const content = label === undefined ? this.digestOf(record) : undefined;
    const kind = { check: this.check, rule, file, label, content };
    const explain = () => examiner.explain(record);
    const isKnownWhole = () => this.use(content ? this.keyByContent(rule, file, content) : failureKey(kind));
    if (!examiner.violations || version === 1) return isKnownWhole() ? undefined : explain;
    // An entry that was kept from version 1 has no keyword, and knows the whole record.
    if (!isUpdated && isKnownWhole()) return undefined;
    const all = examiner.violations(record);
    const fresh = all.filter(({ path, keyword }) => !this.use(failureKey({ ...kind, path, keyword })));
    return fresh.length === all.length ? explain : fresh.at(0)?.explain;
  }

  excusesFile(rule: string, origin: Pick<Origin, "name" | "label">): boolean {
    return this.use(failureKey({ check: this.check, rule, file: this.fileOf(origin) }));
  }

  resume(): void {
    this.excused ??= new Builder();
  }

  save(bufferPool: BufferPool): TransferBuffer {
    return this.excused ? bufferPool.takeFrom(this.excused) : new Uint8Array();
  }

  /** A worker does not know what earlier segments have used up. */
  accepts(excused: TransferBuffer): boolean {
    const { counts, isUpdated } = this.baseline;
    if (isUpdated) return true;
    const inSegment = new Map<string, number>();
    return keysIn(excused).every((key) => {
      const count = (inSegment.get(key) ?? 0) + 1;
      inSegment.set(key, count);
      return this.used.of(key) + count <= (counts.get(key) ?? 0);
    });
  }

  merge(excused: TransferBuffer, { bufferPool }: Arrival): void {
    this.used.addLines(excused);
    bufferPool.recycle(excused.buffer);
  }

  /** As `failureKey`. Most failures differ only in their content, which stands last, so the rest is written once. */
  private keyByContent(rule: string, file: string | undefined, content: string): string {
    let known = this.keyStarts.get(rule);
    if (!known || known.file !== file) {
      known = { file, start: failureKey({ check: this.check, rule, file, content: "" }).slice(0, -'"}'.length) };
      this.keyStarts.set(rule, known);
    }
    return `${known.start}${content}"}`;
  }

  private use(key: string): boolean {
    const { counts, isUpdated } = this.baseline;
    if (!isUpdated && this.used.of(key) >= (counts.get(key) ?? 0)) return false;
    if (this.excused) this.excused.text(key).byte(Ascii.LineFeed);
    else this.used.add(key, 1);
    return true;
  }

  private fileOf(origin: Pick<Origin, "name" | "label">): string {
    if (origin.name !== this.lastInput.name)
      this.lastInput = { name: origin.name, file: nameInBaseline(origin, this.baseline.file) };
    return this.lastInput.file;
  }

  /** White space, the order of names and the spelling of numbers do not change it. */
  private digestOf({ start }: JsonRecord): string {
    const identity = appendStoredIdentity(this.content.clear(), start).view();
    return loadCrypto().hash("sha256", identity).slice(0, DIGEST_DIGITS);
  }
}

function keysIn(lines: Uint8Array): string[] {
  return new TextDecoder().decode(lines).split("\n").slice(0, -1);
}
