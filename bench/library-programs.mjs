// node library-programs.mjs library|loop QUESTION FILE: prints the answer, by the library or by readline and JSON.parse.
import { createReadStream } from "node:fs";
import { createRequire } from "node:module";
import { createInterface } from "node:readline";

const [way, question, file] = process.argv.slice(2);

const from = (source) => createRequire(import.meta.url)("..").from(source);
const lines = () => createInterface({ input: createReadStream(file), crlfDelay: Infinity });
const isRare = (record) => record.level === "error" && record.service === "edge";

const PROGRAMS = {
  countBy: {
    library: () => from(file).countBy("level"),
    async loop() {
      const counts = {};
      for await (const line of lines()) {
        const { level } = JSON.parse(line);
        counts[level] = (counts[level] ?? 0) + 1;
      }
      return counts;
    },
  },
  filter: {
    library: async () => (await from(file).filter({ level: "error", service: "edge" }).toArray()).map(({ id }) => id),
    loop: rareIds,
  },
  function: {
    library: async () => (await from(file).filter(isRare).toArray()).map(({ id }) => id),
    loop: rareIds,
  },
  iterate: {
    async library() {
      let sum = 0;
      for await (const { id } of from(file)) sum += id;
      return sum;
    },
    async loop() {
      let sum = 0;
      for await (const line of lines()) sum += JSON.parse(line).id;
      return sum;
    },
  },
  /** The milliseconds of the first query on ten records, and the median of the next. */
  small: {
    async library() {
      const times = [];
      for (let round = 0; round < 201; round++) {
        const started = performance.now();
        await from(Buffer.from('{"a":1}\n'.repeat(10))).countBy("a");
        times.push(performance.now() - started);
      }
      return [times.shift(), times.sort((left, right) => left - right)[times.length / 2]];
    },
  },
};

async function rareIds() {
  const ids = [];
  for await (const line of lines()) {
    const record = JSON.parse(line);
    if (isRare(record)) ids.push(record.id);
  }
  return ids;
}

console.log(JSON.stringify(await PROGRAMS[question][way]()));
