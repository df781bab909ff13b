// An input is a layout, its records and its files. A small file has its `data`; a large one is made once, and has a
// `path`.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzip, zstd } from "./compression.mjs";
import { LAYOUTS } from "./layouts.mjs";
import { Random } from "./random.mjs";
import { makeRecord, revise } from "./records.mjs";

const SOUND_LAYOUTS = ["ndjson", "ndjson", "ndjson", "spaced CRLF", "one-line array", "pretty array", "wrapper"];

function fileOf(random, name, layout, records) {
  const data = Buffer.from(LAYOUTS[layout].write(records, random));
  if (name.endsWith(".gz")) return { name, data: gzip(data) };
  return { name, data: name.endsWith(".zst") ? zstd(data, random.pick([17, 21, 23, 27])) : data };
}

/** By default, each file has enough records for every field to be in one. */
export function inputOf(random, layout, choices = {}) {
  const { fileCount = random.pick([1, 1, 1, 2]), isCompressed = random.chance(0.1), least = 25, most = 150 } = choices;
  const extension = random.pick(LAYOUTS[layout].extensions) + (isCompressed ? random.pick([".gz", ".gz", ".zst"]) : "");
  let index = 0;
  const parts = Array.from({ length: fileCount }, () => random.repeat(least, most, () => makeRecord(random, index++)));
  const files = parts.map((records, number) => fileOf(random, `in${number}${extension}`, layout, records));
  return { layout, records: parts.flat(), files };
}

export const soundInput = (random) => inputOf(random, random.pick(SOUND_LAYOUTS));

export function anyInput(random) {
  const layout = random.pick(random.chance(0.5) ? [...SOUND_LAYOUTS, "dirty"] : Object.keys(LAYOUTS));
  const fileCount = random.pick([1, 1, 1, 1, 1, 1, 2, 3, 60]);
  return inputOf(random, layout, {
    fileCount,
    least: 1,
    most: fileCount > 3 ? 5 : random.pick([4, 40, 40, 400, 1500]),
  });
}

/** For an input of one file. */
export function revisedInput(random, { layout, records, files }) {
  const revised = revise(random, records);
  return { layout, records: revised, files: [fileOf(random, files[0].name, layout, revised)] };
}

/** A worker starts for each 16 MiB, and needs some more to be left when it is ready. */
const LARGE_BYTES = 24 * 2 ** 20;
const LARGE_RECORDS = 80_000;
const LARGE_KINDS = [
  { layout: "ndjson", extension: ".ndjson" },
  { layout: "ndjson", extension: ".ndjson.gz" },
  { layout: "ndjson", extension: ".jsonl", fileCount: 2 },
  { layout: "ndjson", extension: ".log", fileCount: 300 },
  { layout: "one-line array", extension: ".json" },
  { layout: "pretty array", extension: ".json", recordCount: LARGE_RECORDS / 2 },
  { layout: "wrapper", extension: ".json" },
  { layout: "dirty", extension: ".log" },
  { layout: "stray byte", extension: ".jsonl" },
  { layout: "csv", extension: ".csv", recordCount: LARGE_RECORDS },
];

export class LargeInputs {
  made = new Map();

  constructor(folder, seed) {
    this.folder = folder;
    this.seed = seed;
  }

  pick(random) {
    const number = random.integer(0, LARGE_KINDS.length - 1);
    if (!this.made.has(number)) this.made.set(number, this.make(number));
    return this.made.get(number);
  }

  make(number) {
    const { layout, extension, fileCount = 1, recordCount = LARGE_RECORDS * 0.75 } = LARGE_KINDS[number];
    const random = new Random(`${this.seed} large ${number}`);
    const records = this.records().slice(0, recordCount);
    const perFile = Math.ceil(recordCount / fileCount);
    mkdirSync(this.folder, { recursive: true });

    let size = 0;
    const files = Array.from({ length: fileCount }, (_, part) => {
      const data = Buffer.from(LAYOUTS[layout].write(records.slice(part * perFile, (part + 1) * perFile), random));
      const name = `large${number}-${part}${extension}`;
      const path = join(this.folder, name);
      writeFileSync(path, extension.endsWith(".gz") ? gzip(data) : data);
      size += data.length;
      return { name, path };
    });
    if (size < LARGE_BYTES) throw new Error(`the large ${layout} has only ${size} bytes, and may start no thread`);
    return { layout, records, files, isLarge: true };
  }

  records() {
    const random = new Random(`${this.seed} large records`);
    this.allRecords ??= Array.from({ length: LARGE_RECORDS }, (_, index) => makeRecord(random, index));
    return this.allRecords;
  }
}
