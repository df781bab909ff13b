// A record reaches a command from the scanner, a worker, a store or an earlier command. Its paths must not notice.

import fc from "fast-check";
import { expect, test } from "vitest";
import { jsontool } from "../support/in-process";
import { runs } from "../support/runs";
import { lines } from "../support/scratch";
import { expectSameAsOneThread } from "../support/threads";

const RECORDS = Array.from({ length: 120 }, (_, id) => ({
  time: 1_772_000_000 + id,
  ...(id % 7 === 0 ? {} : { id }),
  user: id % 5 === 0 ? null : { id: id % 11, name: "n".repeat(id % 9) },
  items: Array.from({ length: id % 4 }, (_, at) => ({ id: at * id, tags: ["a", "b"].slice(at % 3) })),
}));
const INPUT = lines(RECORDS);

const PATHS = ["id", "user.id", "user.more", "**.id", "*.id", "u*", "items[].id", "items[id>9]", "items[-1].tags[0]"];
// biome-ignore format: grouped by how they run
const CHANGES = [
  "set @ 1", "set @ 1 --start 3", "set @ -e %index", "set z -e 'count(@)'", "fill 0 -p @ --end -2", "omit @",
  "push z -e '[@]'", "pick time,@", "pick @,%index", "map @", "unwind items", "rename id=key",
  "filter -p @", "reject -w @=3", "filter -w '@>2' -C 1", "uniqBy @", "take 2 --by @", "drop 2 -p @",
  "sortBy @", "takeRight 90 -p @", "maxBy @",
];
const SUMMARIES = ["countBy @", "stats @", "groupBy @", "aggregate 'list(@),countDistinct(@)'", "view -t '{@}'"];

const stageOf = (commands) =>
  fc
    .tuple(fc.constantFrom(...commands), fc.constantFrom(...PATHS))
    .map(([command, path]) => command.replaceAll("@", path));
const numRuns = runs(150);

test("threads change nothing in any chain", async () => {
  const chain = fc.tuple(fc.array(stageOf(CHANGES), { maxLength: 2 }), stageOf([...CHANGES, ...SUMMARIES]));
  const property = fc.asyncProperty(chain, async (stages) => {
    await expectSameAsOneThread(stages.flat().join(" then "), INPUT, { segmentSize: 700 });
  });
  await fc.assert(property, { numRuns });
});

test("`then` gives what a pipe does", async () => {
  const readsNoPlace = [...CHANGES, ...SUMMARIES].filter((command) => !command.includes("%"));
  const property = fc.asyncProperty(stageOf(CHANGES), stageOf(readsNoPlace), async (first, second) => {
    const format = second.startsWith("view") ? "" : "-c";
    const between = await jsontool(`${first} -c`, INPUT);
    fc.pre(between.status === 0 && between.stdout !== "");
    const piped = await jsontool(`${second} --from ndjson ${format}`, between.stdout);
    expect((await jsontool(`${first} then ${second} ${format}`, INPUT)).stdout).toBe(piped.stdout);
  });
  await fc.assert(property, { numRuns });
});

test.each(PATHS)("%s is found in a record that a worker has relayed, or that has waited for its turn", async (path) => {
  const command = `set '${path}' 1 --start 3 --no-notes`;
  await expectSameAsOneThread(command, INPUT, { segmentSize: 700 });
  const [even, odd] = [0, 1].map((rest) => lines(RECORDS.filter((_, index) => index % 2 === rest)));
  const listing = `map '${path}' --no-notes`;
  const interleaved = await jsontool(`${listing} --interleave`, [even, odd]);
  expect(interleaved).toMatchObject({ status: 0, stdout: (await jsontool(listing, INPUT)).stdout });
});

test("names that look alike when they are joined keep their own slots in a worker", async () => {
  const input = lines(RECORDS.map(({ time }) => ({ "": `empty ${time}`, "a,b": time, a: { b: -time }, k: time })));
  const command = `filter -w 'k>0' then uniqBy k then view -t '{[""]} {["a,b"]} {a.b} {time}'`;
  expect(await expectSameAsOneThread(command, input, { segmentSize: 700 })).toHaveProperty(["file merged"]);
});
