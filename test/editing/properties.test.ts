import { execFileSync } from "node:child_process";
import { readFileSync, realpathSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { editor } from "../support/editing";
import { jsontool } from "../support/in-process";
import { runs } from "../support/runs";
import { lines, scratch } from "../support/scratch";
import { expectSameAsOneThread } from "../support/threads";

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(0, 1, 2, -1.5, true, null, "", "x", "é // ,]", ' "/*', "😀"),
    fc.array(tie("value"), { maxLength: 3 }),
    fc.dictionary(fc.constantFrom("a", "b", "c", "é"), tie("value"), { maxKeys: 3 }),
  ),
}));
const record = fc.record({ a: value, n: fc.nat(3), list: fc.array(value, { maxLength: 3 }), mark: fc.constant(777) });

const SPACES = ["", "", "", " ", "  ", "\t"];
const BREAKS = ["\n", "\n  ", "\n\n", "\n\t"];
const COMMENTS = [" // né, ]\n", '/* " */', "\n  // {\n  ", "/* a\n b */ "];
const ENCODINGS = {
  plain: (text) => Buffer.from(text),
  marked: (text) => Buffer.from(`\ufeff${text}`),
  little: (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  big: (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
};

function spell(data, gap, mayTrail) {
  if (data === null || typeof data !== "object") return JSON.stringify(data);
  const isArray = Array.isArray(data);
  const children = Object.entries(data).map(
    ([name, child]) => gap() + (isArray ? "" : `"${name}"${gap()}:${gap()}`) + spell(child, gap, mayTrail) + gap(),
  );
  const trailing = children.length > 0 && mayTrail() ? "," : "";
  return (isArray ? "[" : "{") + children.join(",") + trailing + gap() + (isArray ? "]" : "}");
}

const documentsOf = (minLength, maxLength) =>
  fc
    .record({
      records: fc.array(record, { minLength, maxLength }),
      shape: fc.constantFrom("array", "wrapper", "members", "lines", "sequence"),
      hasComments: fc.boolean(),
      newline: fc.constantFrom("\n", "\r\n", "\r"),
      encoding: fc.constantFrom(...Object.keys(ENCODINGS)),
      choices: fc.array(fc.nat(999), { minLength: 1, maxLength: 60, size: "max" }),
    })
    .map(({ records, shape, hasComments, newline, encoding, choices }) => {
      let turn = 0;
      const choose = (options) => options[choices[turn++ % choices.length] % options.length];
      const isJsonc = hasComments && shape !== "lines";
      const gap = () => choose([...SPACES, ...(shape === "lines" ? [] : BREAKS), ...(isJsonc ? COMMENTS : [])]);
      const write = (data) => gap() + spell(data, gap, () => isJsonc && choose([true, false])) + gap();
      const spellings = {
        array: () => write(records),
        wrapper: () => write({ before: [1], items: records, after: {} }),
        members: () => write({ items: Object.fromEntries(records.map((each, index) => [`k${index}`, each])) }),
        lines: () => records.map(write).join(choose(["\n", "\n\n"])) + choose(["", "\n"]),
        sequence: () => records.map(write).join(""),
      };
      const text = spellings[shape]().replaceAll("\n", newline);
      const options = (isJsonc ? "--from jsonc" : "") + (/wrapper|members/.test(shape) ? " --at items" : "");
      return { text, encoding, options, shape, name: shape === "lines" ? "in.ndjson" : "in" };
    });

const documents = documentsOf(1, 4);

const COMMANDS = [
  ...["set a 1", `set a '{"b":[1,{"c":[]}]}'`, "set new.deep.er x", "set n -e 'n + 1' -w n=1", "fill null -w n=0"],
  ...["omit a", "omit mark,list", "omit '**.b'", "omit 'list[0]'", "pick list,n,a", "pick n,z=a", "rename n=m"],
  ...["push list 1", "push list -e a", "rename '**.a=A'", "set 'list[].c' 5 --create", "unwind list", "map n"],
  ...["filter -w n=1,2", "reject -w n=1", "sortBy n", "sortBy n:desc", "uniqBy n", "take 1", "drop 1", "takeRight 2"],
  ...["flattenKeys", "pick z=list[0],a", "map -e '{n, list: reverse(list)}'", "chunk 2 then unwind ."],
  "countBy n then take 9",
];
const chains = fc
  .array(fc.constantFrom(...COMMANDS), { minLength: 1, maxLength: 3 })
  .map((list) => list.join(" then "));
const encoded = ({ text, encoding }) => ENCODINGS[encoding](text);
const isSubsequence = (short, long) =>
  [...long].reduce((at, unit) => at + Number(unit === short[at]), 0) >= short.length;

async function recordsOf(command, input, { options, name }) {
  const { stdout, stderr } = await jsontool(`${command} ${options} -o ndjson`, input, { name });
  return { stderr, records: stdout.split("\n").flatMap((line) => (line ? JSON.stringify(JSON.parse(line)) : [])) };
}

test("the edited file holds what the command prints", async () => {
  const edit = editor();
  await fc.assert(
    fc.asyncProperty(documents, chains, async (document, chain) => {
      const printed = await recordsOf(chain, encoded(document), document);
      fc.pre(printed.stderr === "" && !(document.shape === "members" && /unwind|countBy/.test(chain)));
      const result = await edit(`${chain} ${document.options}`, encoded(document), document.name);
      // An edit reads on where `take` would have stopped, and so can tell that no record has a path.
      fc.pre(!(chain.includes("take 1") && result.stderr.includes("no record has")));
      expect(result).toMatchObject({ status: 0, stderr: "" });
      expect(await recordsOf("view", result.edited, document)).toEqual(printed);
    }),
  );
});

test("an edit that changes nothing leaves every byte", async () => {
  const edit = editor();
  const idle = fc.constantFrom(
    "view",
    "set mark 777",
    "sortBy mark",
    "rename a=z then rename z=a",
    "pick a,n,list,mark",
  );
  await fc.assert(
    fc.asyncProperty(documents, idle, async (document, chain) => {
      const result = await edit(`${chain} ${document.options}`, encoded(document), document.name);
      expect(result).toMatchObject({ status: 0, edited: encoded(document) });
    }),
  );
});

test("bytes outside the changed members are untouched", async () => {
  const edit = editor();
  await fc.assert(
    fc.asyncProperty(documents, async (document) => {
      const { text, options, name } = document;
      const changed = await edit(`set mark 8 then rename n=m ${options}`, encoded(document), name);
      expect(changed.edited).toEqual(
        encoded({ ...document, text: text.replaceAll("777", "8").replaceAll('"n"', '"m"') }),
      );
      const grown = await edit(`set new 1 ${options}`, text, name);
      expect(isSubsequence([...text], grown.edited.toString())).toBe(true);
      const shrunk = await edit(`omit n ${options}`, text, name);
      expect(isSubsequence([...shrunk.edited.toString()], text)).toBe(true);
    }),
  );
});

test("threads change nothing in an edit or its dry run", async () => {
  const directory = scratch();
  const endings = fc.constantFrom("--in-place", "--in-place --no-notes", "--in-place --dry-run");
  let merged = 0;
  await fc.assert(
    fc.asyncProperty(documentsOf(30, 60), chains, endings, async (document, chain, ending) => {
      // The name of a backup depends on those that are there.
      fc.pre(ending !== "--in-place" || !/ -w |unwind/.test(chain));
      const [command, { name }] = [`${chain} ${document.options} ${ending}`, document];
      const segments = await expectSameAsOneThread(command, encoded(document), { segmentSize: 400, directory, name });
      merged += (segments["file merged"] ?? 0) + (segments["stream merged"] ?? 0);
    }),
    { numRuns: runs(150) },
  );
  expect(merged).toBeGreaterThan(0);
});

function afterApplying(diff, directory, name) {
  writeFileSync(join(directory, "diff"), diff.toString().replaceAll(`${relative(".", directory)}/`, ""));
  execFileSync("git", ["-c", "core.autocrlf=false", "apply", "--whitespace=nowarn", "diff"], { cwd: directory });
  return readFileSync(join(directory, name));
}

test.each([
  ["every line", "set mark 1", () => true, 40],
  ["lines that share hunks", "set mark 1 -w 'n=0,3,4,9,4999'", (n) => [0, 3, 4, 9, 4999].includes(n), 40],
  ["lines that are longer than a block", "set mark 1 -w n=1,2", (n) => n === 1 || n === 2, 70_000],
])("git applies the diff of %s in a large file", async (_, command, isChanged, longest) => {
  const [directory, name] = [realpathSync(scratch()), "in.ndjson"];
  const records = Array.from({ length: 5000 }, (_, n) => ({ n, text: "é".repeat(n < 4 ? longest : n % 90) }));
  // The last line has no end.
  const write = (list) => lines(list).trimEnd();
  const dry = await jsontool(`${command} --in-place --dry-run`, write(records), { name, directory });
  const expected = write(records.map((record) => (isChanged(record.n) ? { ...record, mark: 1 } : record)));
  expect(afterApplying(dry.bytes, directory, name).toString() === expected).toBe(true);
});

test("git apply makes of the dry run's diff what the edit makes", async () => {
  const edit = editor();
  const directory = realpathSync(scratch());
  const name = 'a "b".log';
  await fc.assert(
    fc.asyncProperty(documents, chains, async ({ text, options }, chain) => {
      const { status, edited } = await edit(`${chain} ${options}`, text, name);
      fc.pre(status === 0);
      const dry = await jsontool(`${chain} ${options} --in-place --dry-run`, text, { name, directory });
      expect(readFileSync(join(directory, name), "utf8")).toBe(text);
      expect(dry.status).toBe(edited.toString() === text ? 0 : 1);
      if (dry.status === 0) return;
      expect(afterApplying(dry.bytes, directory, name)).toEqual(edited);
    }),
    { numRuns: runs(60) },
  );
});

const spaced = (data) => JSON.stringify(data, null, 1).replace(/,\n */g, ", ").replace(/\n */g, "");
const REGULAR_FILES = {
  "spaced lines": (records) => records.map((each) => `${spaced(each)}\n`).join(""),
  "two spaces": (records) => JSON.stringify(records, null, 2),
  "tabs and CRLF": (records) => JSON.stringify(records, null, "\t").replaceAll("\n", "\r\n"),
};
const CHANGES = COMMANDS.filter((command) => /^(set|omit|pick|push|rename|flattenKeys)/.test(command));

test.each(Object.entries(REGULAR_FILES))("a file with %s keeps that layout throughout", async (_, write) => {
  const edit = editor();
  const changes = fc.array(fc.constantFrom(...CHANGES.filter((change) => !change.includes(" -w "))), {
    minLength: 1,
    maxLength: 2,
  });
  await fc.assert(
    fc.asyncProperty(fc.array(record, { minLength: 1, maxLength: 3 }), changes, async (records, commands) => {
      const [text, chain] = [write(records), commands.join(" then ")];
      const printed = await recordsOf(chain, text, { options: "", name: "in" });
      fc.pre(printed.stderr === "");
      const { edited } = await edit(chain, text, "in");
      expect(edited.toString()).toBe(write(printed.records.map((line) => JSON.parse(line))));
    }),
  );
});

test("a record that is regular but for one place keeps that place", async () => {
  const { edited } = await editor()("set a 9", '{"a": 1, "b": [1,2], "c": 3}\n{"a": 1, "b": [1, 2]}\n', "in.ndjson");
  expect(edited.toString()).toBe('{"a": 9, "b": [1,2], "c": 3}\n{"a": 9, "b": [1, 2]}\n');
});

test("a dry run shows the lines between two changes of an indented record as unchanged", async () => {
  const text = JSON.stringify({ a: 1, b: 2, c: 3 }, null, 2);
  const { stdout } = await jsontool("rename a=x,c=z --in-place --dry-run", text);
  expect(stdout).toContain('-  "a": 1,\n+  "x": 1,\n   "b": 2,\n-  "c": 3\n+  "z": 3\n');
});

test.each([
  ["replaced", "set text y", (n) => `{"n":${n},"text":"y"}\n`],
  ["dropped", "filter -w 'n>=2'", (n, line) => (n >= 2 ? line : "")],
  ["repeated", "set list '[1,2]' then unwind list then omit list", (_, line) => line + line],
])("records that are longer than a block of the file can be %s", async (_, chain, expected) => {
  const lines = [0, 1, 2].map((n) => `{"n":${n},"text":"${"é".repeat(150_000 + n)}"}\n`);
  const { edited } = await editor()(chain, lines.join(""), "in.ndjson");
  expect(edited.toString() === lines.map((line, n) => expected(n, line)).join("")).toBe(true);
});

const ALL_FILES = { compact: (records) => JSON.stringify(records), lines, ...REGULAR_FILES };
const word = fc.stringMatching(/^[ab.]{0,3}[12]{1,3}$/);
const alike = fc.oneof(word, fc.constantFrom(1, 12, 121, 1.2, -12, 21, true, null));

test.each(Object.entries(ALL_FILES))(
  "a value or name that is much like the old one is written whole: %s",
  async (_, write) => {
    const edit = editor();
    const pairs = fc.array(fc.record({ drops: fc.boolean(), old: alike, fresh: alike }), {
      minLength: 1,
      maxLength: 4,
    });
    await fc.assert(
      fc.asyncProperty(pairs, fc.constantFrom("olds", "ol", "o1d", "bold"), async (generated, name) => {
        const records = [...generated, { ...generated[0], drops: false }];
        const kept = records.filter(({ drops }) => !drops);
        const after = async (chain) =>
          (await edit(`${chain} then reject -p drops`, write(records), "in")).edited.toString();
        expect(await after("set old -e fresh")).toBe(write(kept.map((each) => ({ ...each, old: each.fresh }))));
        expect(await after(`rename old=${name}`)).toBe(write(kept).replaceAll('"old"', `"${name}"`));
      }),
    );
  },
);

test.each([
  ['{"port":8080}', "set port 8081", '{"port":8081}'],
  ['{\n  "version": "1.4.2"\n}\n', "set version 1.5.2", '{\n  "version": "1.5.2"\n}\n'],
  ['{"c": {"id": 1}}', "flattenKeys", '{"c.id": 1}'],
])("%j after %s has no new space", async (text, command, expected) => {
  expect((await editor()(command, text)).edited.toString()).toBe(expected);
});

test.each(["in.json", "in.jsonc"])("merge edits an object with a repeated name in %s", async (name) => {
  const text = '{"a": "a: b", "a": {"id": 1}}';
  expect(await editor()("merge", text, name)).toMatchObject({ status: 0, edited: Buffer.from(text) });
});
