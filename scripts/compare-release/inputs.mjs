// An input is a layout and its files. A small file has its `data`; a large one is made once, and has a `path`.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzip, zstd } from "./compression.mjs";
import { LAYOUTS } from "./layouts.mjs";
import { Random } from "./random.mjs";
import { makeRecord } from "./records.mjs";

const USUAL_LAYOUTS = ["ndjson", "ndjson", "ndjson", "one-line array", "pretty array", "wrapper", "dirty"];

export function smallInput(random) {
  const layout = random.pick(random.chance(0.6) ? USUAL_LAYOUTS : Object.keys(LAYOUTS));
  const { extensions, write } = LAYOUTS[layout];
  const fileCount = random.pick([1, 1, 1, 1, 1, 1, 2, 3, 60]);
  const mostRecords = fileCount > 3 ? 5 : random.pick([4, 40, 40, 400, 3000]);
  const compression = random.chance(0.15) ? random.pick([".gz", ".gz", ".zst"]) : "";
  const zstdWindowLog = compression === ".zst" ? random.pick([17, 21, 23, 27]) : undefined;
  const extension = random.pick(extensions) + compression;

  let index = 0;
  const files = Array.from({ length: fileCount }, (_, number) => {
    const records = random.repeat(1, mostRecords, () => makeRecord(random, index++));
    let data = Buffer.from(write(records, random));
    if (compression) data = compression === ".gz" ? gzip(data) : zstd(data, zstdWindowLog);
    return { name: `in${number}${extension}`, data };
  });
  return { layout, files, zstdWindowLog, isLarge: false };
}

/** The release starts a thread for each 32 MiB. */
const LARGE_BYTES = 42_000_000;
const LARGE_RECORDS = 165_000;
const LARGE_KINDS = [
  { layout: "ndjson", extension: ".ndjson" },
  { layout: "ndjson", extension: ".ndjson.gz" },
  { layout: "ndjson", extension: ".log", fileCount: 300 },
  { layout: "one-line array", extension: ".json" },
  { layout: "pretty array", extension: ".json", recordCount: LARGE_RECORDS * 0.7 },
  { layout: "wrapper", extension: ".json" },
  { layout: "dirty", extension: ".log" },
  { layout: "stray byte", extension: ".jsonl" },
];

export class LargeInputs {
  made = new Map();

  constructor(folder, seed) {
    this.folder = folder;
    this.seed = seed;
  }

  /** The kinds take turns, so that a short run meets them all. */
  get(turn) {
    const number = turn % LARGE_KINDS.length;
    if (!this.made.has(number)) this.made.set(number, this.make(number));
    return this.made.get(number);
  }

  make(number) {
    const { layout, extension, fileCount = 1, recordCount = LARGE_RECORDS } = LARGE_KINDS[number];
    const random = new Random(`${this.seed} large ${number}`);
    const perFile = Math.ceil(recordCount / fileCount);
    mkdirSync(this.folder, { recursive: true });

    let size = 0;
    const files = Array.from({ length: fileCount }, (_, part) => {
      const records = this.records().slice(part * perFile, (part + 1) * perFile);
      const data = Buffer.from(LAYOUTS[layout].write(records, random));
      const name = `large${number}-${part}${extension}`;
      const path = join(this.folder, name);
      writeFileSync(path, extension.endsWith(".gz") ? gzip(data) : data);
      size += data.length;
      return { name, path };
    });
    if (size < LARGE_BYTES) throw new Error(`the large ${layout} has only ${size} bytes, and may start no thread`);
    return { layout, files, isLarge: true };
  }

  records() {
    const random = new Random(`${this.seed} large records`);
    this.allRecords ??= Array.from({ length: LARGE_RECORDS }, (_, index) => makeRecord(random, index));
    return this.allRecords;
  }
}
