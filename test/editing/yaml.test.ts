// YAML as it is written, and as it is edited in place.

import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { Document, isCollection, isScalar, parse, parseAllDocuments, visit } from "yaml";
import { jsontool, quietly } from "../support/in-process";
import { runs } from "../support/runs";
import { lines } from "../support/scratch";

const directory = mkdtempSync(join(tmpdir(), "jsontool-yaml-"));
afterAll(() => rmSync(directory, { recursive: true }));

const options = { directory, name: "in.yaml" };

async function edit(command, text) {
  const result = await jsontool(`${command} --in-place`, text, options);
  return { ...result, text: readFileSync(join(directory, "in.yaml"), "utf8") };
}

const tricky = fc.constantFrom(
  ...[
    "no",
    "Y",
    "on",
    "~",
    "null",
    "",
    "1.10",
    "1e3",
    "0x1F",
    "0o7",
    "012",
    "1_000",
    "1:30",
    "2026-03-01",
    "<<",
    "=",
    "1.2.3",
  ],
  ...[
    "a: b",
    "- a",
    "#a",
    "a #b",
    " a",
    "a\n",
    "a\nb",
    "a\n\n",
    "\n",
    " a\nb",
    "---",
    "a\n---\nb",
    "\u2028",
    "\x85",
    "[a]",
    "a,b",
    "*a",
    "it's",
    ".inf",
  ],
);
const string = fc.oneof(tricky, fc.string({ unit: "binary", maxLength: 6 }), fc.constantFrom("a", "b"));
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    string,
    fc.constantFrom(1, -2.5, 1e21, 1e-7, true, null),
    fc.array(tie("value"), { maxLength: 3 }),
    fc.dictionary(fc.oneof(fc.constantFrom("a", "b", "c"), tricky), tie("value"), {
      maxKeys: 3,
      noNullPrototype: true,
    }),
  ),
}));

test("what -o yaml writes reads back the same as YAML 1.1 and as 1.2", () =>
  fc.assert(
    fc.asyncProperty(value, async (v) => {
      const { stdout } = await jsontool("view -o yaml", JSON.stringify({ v }));
      for (const version of ["1.1", "1.2"]) expect(parse(stdout, { version })).toEqual({ v });
    }),
    { numRuns: runs(500) },
  ));

const PIECES = [
  ..."-?:,[]{}#&*!|>'\"%@`~=<._+ \t\n\r019eExobTyNa\\é\u00a0\u2028",
  ...["---", "...", "null", "yes", "On", "inf", "NaN", "2026-03-01", "12:30", "\n\n"],
];

test("any text reads back the same as a key, an element, a value and a document", async () => {
  const text = fc.array(fc.constantFrom(...PIECES), { maxLength: 4 }).map((pieces) => pieces.join(""));
  const texts = [...fc.sample(text, runs(4000)), "k".repeat(1024), "k".repeat(1025)];
  const values = texts.flatMap((each) => [{ [each]: { list: [each], each } }, each]);
  const { stdout } = await jsontool("view -o yaml", lines(values));
  for (const version of ["1.1", "1.2"]) {
    const documents = parseAllDocuments(stdout, { version });
    expect(documents.flatMap(({ errors }) => errors)).toEqual([]);
    expect(documents.map((document) => document.toJS())).toEqual(values);
  }
});

test.each([
  // PyYAML and libyaml do not read a block that is not indented.
  ['"a\\nb"', "|-\n  a\n  b"],
  ['{"a":["x\\n","y\\n\\n",[1e3,{"b":{}}]]}', "a:\n  - |\n    x\n  - |+\n    y\n\n  - - 1.0e+3\n    - b: {}"],
  ['{"a":1,"b":2,"a":3}', "a: 3\nb: 2"],
  ['[{"b":1.10,"a":[]},2]', "- b: 1.10\n  a: []\n- 2"],
  ["[]", "[]"],
  ['{"a":12345678901234567890} "x"', "a: 12345678901234567890\n---\nx"],
])("%s as YAML", async (json, yaml) => {
  expect(await quietly("view -o yaml", json)).toBe(yaml);
});

test.each([
  [`set k '"a\\n\u00a0"'`, "k: >\n  old\n", "k: |-\n  a\n  \u00a0\n"],
  // The blank lines that end such a block are part of its value.
  ["push l x", "l:\n  - |+\n    a\n\nb: 1\n", "l:\n  - |+\n    a\n\n  - x\nb: 1\n"],
  ["set c 2", "k: >+\r\n  a\r\n\r\n", "k: >+\r\n  a\r\n\r\nc: 2\r\n"],
  [`set k '"a\\n\\n"'`, "k: 1\n\nb: 2\n", 'k: "a\\n\\n"\n\nb: 2\n'],
  // Without a last line break, PyYAML and libyaml would read these blocks without theirs.
  [`set k '"a\\n"'`, "k: 1", "k: |\n  a\n"],
  [`set m '["a\\n"]'`, "j: 0\r\nk: 1", "j: 0\r\nk: 1\r\nm:\r\n  - |\r\n    a\r\n"],
  ["omit z", "k: |\n  a\nz: 1", "k: |\n  a\n"],
  [`set k '"a\\nb"'`, "k: 1", "k: |-\n  a\n  b"],
  ["set j 1", "j: 0\nk: |\n  a", "j: 1\nk: |\n  a"],
  ["set a x", "a:   'y'  # c\n", "a:   'x'  # c\n"],
  ["set a x", 'a: !Ref "y"\r\nb: 1', 'a: !Ref "x"\r\nb: 1'],
  ["set c 3", "a: 1\rb: 2\r", "a: 1\rb: 2\rc: 3\r"],
  ["rename a=b,b=a", "a: !Ref x # A\nb: y\n", "b: !Ref x # A\na: y\n"],
  ["drop 1 --at l", "l:\n- !Ref a\n- a\n", "l:\n- a\n"],
  ["rename a=c then set c z", "a: !Ref 'x' # A\n", "c: !Ref 'z' # A\n"],
  ["omit a then set c x", "b: 2\na: !Ref x # A\n", "b: 2\nc: x\n"],
  ["omit a", "# header\n\n# about a\na: 1\n# about b\nb: 2\n", "# header\n\n# about b\nb: 2\n"],
  ["takeRight 1 --at l", "l:\n- k: 1 # first\n- k: 1 # second\n", "l:\n- k: 1 # second\n"],
  [`sortBy .:desc --at l then set . -e '. + "x"'`, "l:\n- a # A\n- b # B\n", "l:\n- bx # B\n- ax # A\n"],
  ["sortBy k", "# licence\n---\nk: b # B\n---\nk: a # A\n", "# licence\n---\nk: a # A\n---\nk: b # B\n"],
  ["sortBy k", "k: b # B\n---\nk: a # A", "---\nk: a # A\n---\nk: b # B\n"],
  ["reject -w .=1", "- 1 # one\n- 2 # two\n", "- 2 # two\n"],
  [`set d -e 'd + "\\nq"'`, "d: p\n  # more\nb: 1\n", 'd: "p\\nq"\n  # more\nb: 1\n'],
  ["omit b", "a: |\n  x\nb: 1\n  # deep\nc: 2\n", "a: |\n  x\nc: 2\n"],
  ["flattenKeys", "a:\n  x: q\n", "a.x: q\n"],
  ["set a no", "\ufeffa: é\n", '\ufeffa: "no"\n'],
  ["set a 1", "a:   # c\nb:\n", "a: 1   # c\nb:\n"],
  [`set a '{"b":1}'`, "z:\n    y: 1\na: 1 # c\n", "z:\n    y: 1\na: # c\n    b: 1\n"],
  ["set a [1]", "z:\n- 1\na: 1\n", "z:\n- 1\na:\n- 1\n"],
  ["set a 1", "a: # c\n  b: 2\nd: 3\n", "a: 1 # c\nd: 3\n"],
  [`set a -e 'a + "z\\n"'`, "a: | # c\n  x\n\nb: 1\n", "a: | # c\n  x\n  z\n\nb: 1\n"],
  ["set m.c 3", "m:\n  a: 1\n\n# about n\nn: 2\n", "m:\n  a: 1\n  c: 3\n\n# about n\nn: 2\n"],
  ["push l c", "l: []\n", "l: [c]\n"],
  ["push l c", "l: [\n  a, # one\n  b # two\n]\n", "l: [\n  a, # one\n  b, # two\n  c\n]\n"],
  ["omit l[0].a", "l:\n- a: 1\n  # about b\n  b: 2\n", "l:\n- # about b\n  b: 2\n"],
  ["omit b", "# top\na: 1\n\n# about b\nb: 2 # too\n\nc: 3\n", "# top\na: 1\n\nc: 3\n"],
  ["omit b", "a: 1\n\n# a section\n\nb: 2\nc: 3\n", "a: 1\n\n# a section\n\nc: 3\n"],
  ["omit m.a", "m: { a: 1, b: 2 }\n", "m: { b: 2 }\n"],
  ["rename a=z", "# top\na: 1 # c\nb: 2\n", "# top\nz: 1 # c\nb: 2\n"],
  ["sortBy n --at l", "l:\n  # two\n  - n: 2\n  - n: 1 # one\n", "l:\n  - n: 1 # one\n  # two\n  - n: 2\n"],
  ["set l[] -e 'l[] + 1'", "l:\n- 1 # a\n- 2 # b\n", "l:\n- 2 # a\n- 3 # b\n"],
  ["filter -w k=b", "k: a\n---\n# b\nk: b\n---\nk: c\n", "---\n# b\nk: b\n"],
  ["set w.x 2", "b: &b {n: 1}\nw:\n  <<: *b\n  x: 1\n", "b: &b {n: 1}\nw:\n  <<: *b\n  x: 2\n"],
  ["omit w", "b: &b {n: 1}\nw: *b\n", "b: &b {n: 1}\n"],
  ["set b.n 2", "b: &unused\n  n: 1\n", "b: &unused\n  n: 2\n"],
])("%s on %j", async (command, before, after) => {
  expect(await edit(command, before)).toMatchObject({ stderr: "", status: 0, text: after });
});

const SHARED = "z: 0\nb: &b\n  n: 1\nw: *b\nm:\n  <<: *b\n";

test.each([
  ["set w.n 2", SHARED, /in.yaml:2: .*through an alias/],
  ["set b.n 2", SHARED, /in.yaml:2: .*aliases repeat/],
  ["omit b", SHARED, /in.yaml:2: .*aliases repeat/],
  ["set m.n 2", SHARED, /in.yaml:2: .*merge key/],
  ["flattenKeys", "a:\n  x: !Ref q\n", /in.yaml:2: .*without its tag/],
  ["omit b -w a=2", "a: 1\nb: 2\n", /one object would be dropped.*--when/s],
  ["set a 1", "a: !!str x\n", /would not read as the values/],
  ["omit l[0]", "l: [a, # one\n  b]\n", /comments in these brackets/],
])("%s is refused", async (command, text, message) => {
  expect(await edit(command, text)).toMatchObject({ status: 2, text, stderr: expect.stringMatching(message) });
});

/** A document in a style of its own, with a numbered comment here and there. */
function styled(contents, choices, indent, indentSeq) {
  const document = new Document(contents, { aliasDuplicateObjects: false });
  let count = 0;
  const choose = () => choices[count++ % choices.length];
  visit(document, {
    Node(key, node, path) {
      const isInFlow = path.some((each) => each.flow);
      if (isCollection(node) && choose() === 0 && path.length > 1) node.flow = true;
      if (isScalar(node) && typeof node.value === "string" && key !== "key")
        node.type = [undefined, "QUOTE_SINGLE", "QUOTE_DOUBLE", "BLOCK_LITERAL"][choose()];
      if (isScalar(node) && !isInFlow && choose() === 1)
        node[key === "key" ? "commentBefore" : "comment"] = ` note ${count}`;
      if (key === "key" && !isInFlow && choose() === 2) node.spaceBefore = true;
    },
  });
  return document.toString({ indent, indentSeq });
}

const word = fc.constantFrom("x", "y z", "1.10", "two\nlines\n", 1, 2, null);
const nested = fc.oneof(word, fc.array(word, { maxLength: 2 }), fc.record({ p: word, q: word }, { requiredKeys: [] }));
const record = fc.record({
  a: nested,
  l: fc.array(nested, { minLength: 2, maxLength: 4 }),
  m: fc.record({ p: nested, q: nested }),
});
const files = fc
  .tuple(
    fc.array(record, { minLength: 1, maxLength: 2 }),
    fc.array(fc.nat(3), { minLength: 7 }),
    fc.integer({ min: 2, max: 5 }),
    fc.boolean(),
    fc.constantFrom("\n", "\r\n"),
  )
  .map(([records, choices, indent, indentSeq, newline]) =>
    `# top\nanchored: &k 1\nagain: *k\n${records.map((each) => styled(each, choices, indent, indentSeq)).join("---\n")}`.replaceAll(
      "\n",
      newline,
    ),
  );
const literal = value.map((each) => JSON.stringify(each));
const commands = fc.oneof(
  fc
    .tuple(fc.constantFrom("a", "l[0]", "l[-1]", "m.p", "m.new", "new", "l[]"), literal)
    .map(([path, json]) => ["set", "--", path, json]),
  literal.map((json) => ["push", "--", "l", json]),
  fc.constantFrom(
    ["omit", "a"],
    ["omit", "l[0]"],
    ["omit", "l[-1],m.p"],
    ["omit", "m.*"],
    ["rename", "m.p=no"],
    ["set", "l", "-e", "[l[1], l[0], ...slice(l, 2)]"],
    ["set", "l", "-e", "[1, ...l]"],
  ),
);

test("an edited file reads as the command's output does, and git applies the dry run", () =>
  fc.assert(
    fc.asyncProperty(files, commands, async (text, [name, ...words]) => {
      const run = (...flags) => jsontool([name, "--no-notes", ...flags, ...words], text, options);
      const path = join(directory, "in.yaml");
      const wanted = await run("-c");
      const diff = (await run("--in-place", "--dry-run")).stdout.replaceAll(relative(".", path), "in.yaml");
      if (diff !== "") expect(spawnSync("git", ["apply"], { cwd: directory, input: diff }).status).toBe(0);
      const applied = readFileSync(path, "utf8");

      expect(await run("--in-place")).toMatchObject({ status: 0, stderr: "" });
      const edited = readFileSync(path, "utf8");
      expect(edited).toBe(applied);
      const values = ({ stdout }) =>
        stdout
          .trim()
          .split("\n")
          .map((line) => JSON.parse(line));
      expect(values(await jsontool("view -c", edited, options))).toEqual(values(wanted));
      if (name !== "omit" && !words.includes("--"))
        expect(new Set(edited.match(/# note \d+/g))).toEqual(new Set(text.match(/# note \d+/g)));
      if (text.includes("\r")) expect(edited).not.toMatch(/[^\r]\n/);
      expect((await edit("set a -e a", text)).text).toBe(text);
    }),
    { numRuns: runs(100) },
  ));

test.each([
  ["push a :b", "a: [x]\n", 'a: [x, ":b"]\n'],
  ["set a.u http://h/?q", "a: {k: 1}\n", 'a: {k: 1, u: "http://h/?q"}\n'],
  ["rename a.k=k?", "a: {k: 1}\n", 'a: {"k?": 1}\n'],
  ["set u http://h/?q", "k: 1\n", "k: 1\nu: http://h/?q\n"],
])(
  "%s quotes what readers of YAML 1.1 refuse in a flow collection, and only there",
  async (command, text, expected) => {
    expect(await edit(command, text)).toMatchObject({ status: 0, text: expected });
  },
);

test("a # inside a quoted string is no comment that a move would lose", async () => {
  expect(await edit("flattenKeys", 'o:\n  x: "a #b"\n')).toMatchObject({ status: 0, text: 'o.x: "a #b"\n' });
  expect(await edit("flattenKeys", 'o:\n  x: "a" #b\n')).toMatchObject({ status: 2, text: 'o:\n  x: "a" #b\n' });
});
