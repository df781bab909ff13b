import fc from "fast-check";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { convertYaml } from "../../src/io/input/converting/yaml";
import { jsontool, quietly } from "../support/in-process";
import { drain, piecesOf } from "../support/pieces";
import { lines, scratch } from "../support/scratch";
import { shell } from "../support/shell";

const YAML = { name: "in.yaml" };

test("a stream reads like the sequence of its documents", async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(fc.jsonValue(), { minLength: 1 }), async (values) => {
      const records = JSON.parse(JSON.stringify(values.map((value) => ({ value }))));
      const text = records.map((record) => stringify(record)).join("---\n");
      expect((await jsontool("view", text, YAML)).stdout).toBe(lines(records));
    }),
  );
});

test("the size of the pieces does not matter", async () => {
  const text = Buffer.from("\ufeffa: é\r\n...\r\n%YAML 1.2\r\n---\r\nb: |\r\n  ---\r\n--- [1,\r 2]");
  for (let size = 1; size <= text.length; size++) {
    expect(await drain(convertYaml(piecesOf(text, size), { label: "in" }))).toEqual({
      text: '{"a":"é"}\n\n\n\n{"b":"---\\n"}\n\n[1,\n2]\n',
    });
  }
});

test.each([
  ["view", "- 1\n- a: 2\n", '1\n{"a":2}'],
  ["view", "---\n# nothing\n---\na: 1\n---\n", '{"a":1}'],
  ["view", '{"a": 1}\n---\n[2, x]\n', '{"a":1}\n2\n"x"'],
  ["view --from yaml", "[1, 2]", "1\n2"],
  [
    "view",
    "[1.10, 12345678901234567890, 1e3, +1, .5, -1., -0, 0] # numbers",
    "1.10\n12345678901234567890\n1e3\n1\n0.5\n-1\n-0\n0",
  ],
  ["view", "[0x1F, 0o17, -.inf, .NaN, ~, True, !!str 1]", '31\n15\n-Infinity\nNaN\nnull\ntrue\n"1"'],
  ["view", "%YAML 1.1\n---\n[no, 2026-03-01, 1:30, 1_000]", '"no"\n"2026-03-01"\n"1:30"\n"1_000"'],
  ["view", "[!!float 1, !!float '-20', !!float 1.50, !!int '2']", "1\n-20\n1.50\n2"],
  ["map c", "a: &a {x: 1}\nb: &b {y: 2}\nc:\n  <<: *a\n  <<: *b\n", '{"x":1,"y":2}'],
  ["view", "on:\n1.10: x\n__proto__: {a}\n", '{"on":null,"1.10":"x","__proto__":{"a":null}}'],
  ["map c", "a: &a {x: 1, y: 1}\nb: &b {x: 2, z: 2}\nc: {<<: [*a, *b], y: 3, '<<': 4}", '{"x":1,"z":2,"y":3,"<<":4}'],
  ["map %line", "# list\n- &a\n  x: 1\n\n- *a\n- y: |\n    text\n- 4\n---\nz: 1\n", "3\n5\n6\n8\n10"],
  [
    "pick %key,%line --at jobs",
    "name: x\njobs:\n  a:\n    k: 1\n  b: 2\n",
    '{"key":"a","line":3}\n{"key":"b","line":5}',
  ],
])("%s on %j", async (command, text, expected) => {
  expect(await quietly(command, text, YAML)).toBe(expected);
});

const bomb = Array.from({ length: 30 }, (_, level) => `a${level + 1}: &a${level + 1} [${`*a${level},`.repeat(9)}]\n`);

test.each([
  ["a: 1\n---\nb:\n\tc: 1\n", "in.yaml:4:1: this line is indented with a tab"],
  ["a: 1\n---\n1: 1\n'1': 2\n", "in.yaml:4:1: this key is in its mapping twice"],
  ["```yaml\na: 1\n```\n", "in.yaml:1:1: this line is a Markdown code fence"],
  ["a:\u00a01\nb: 2\n", "in.yaml:1:1: this line has a no-break space"],
  ["a: {{ .Values.a }}\n", "in.yaml:1:5: this key is a mapping or a list"],
  ["{{- if .Values.on }}\na: 1\n{{- end }}\n", "in.yaml:1:3: this looks like a template"],
  ["{{ if .Values.on }}\n\na: 1\n", "this looks like a template"],
  ['a:\n  {{- include "labels" . | nindent 2 }}\n  b: 1\n', "in.yaml:2:5: this looks like a template"],
  ["a: {{ .Release.Name }}-web\n", "this looks like a template"],
  ['a: "{{ include "name" . }}"\n', "this looks like a template"],
  ["a: 1\n{% if b %}\nb: 2\n", "this looks like a template"],
  ['a:\n  b: 1\n c: "{{ quoted }}"\n', "in.yaml:3:1: All mapping items must start at the same column"],
  ["]\n", "in.yaml:1:1: Unexpected"],
  ["a: &x 1\n---\nb: *x\n", "in.yaml:3:4: the alias *x has no anchor"],
  ["a: [1, 2\n", "in.yaml:2:1: "],
  ["<html>\n<p>Sign in</p>\n", "in.yaml:1: this looks like HTML"],
  [`a0: &a0 x\n${bomb.join("")}`, "repeat too much text"],
  [`a: ${"[".repeat(1100)}${"]".repeat(1100)}`, "nesting is"],
  [`a: ${"x".repeat(17 << 20)}`, "in.yaml:1: this YAML document is larger than the limit"],
])("fault %#", async (text, message) => {
  const stderr = expect.stringContaining(message);
  expect(await jsontool("count --lenient", text, YAML)).toMatchObject({ stdout: "", stderr, status: 2 });
});

test.each([
  ["a: !Ref b\nc: !Ref d\n", '{"a":"b","c":"d"}\n', /^jsontool: warning: in.yaml:1:4: .*!Ref\n.*without its tag\n$/],
  ["a:\n\u00a0b: 1\n", '{"a":null,"\u00a0b":1}\n', /warning: in.yaml:2:1: this line has a no-break space/],
  ["<<: {x: 1}\n<<: {x: 2}\n", '{"x":1}\n', /in.yaml:2:1: this is a second << in its mapping, and its "x" is ignored/],
  ["mode: 0644\n", '{"mode":644}\n', /in.yaml:1:7: 0644 is read as the number 644/],
])("what JSON cannot keep of %j is told", async (text, stdout, told) => {
  expect(await jsontool("view", text, YAML)).toMatchObject({ stdout, stderr: expect.stringMatching(told), status: 0 });
});

test("each tag is told once, however many documents and files use it", async () => {
  const text = "a: !Ref x\nb: !Sub [y]\nc: !Ref z\n---\nd: !Sub x\n";
  const { stderr } = await shell(
    "jsontool count 1.yaml 2.yaml",
    scratch({ "1.yaml": text, "2.yaml": `${text}e: !If x` }),
  );
  expect(stderr.match(/\d\.yaml.*/g)).toEqual([
    "1.yaml:1:4: Unresolved tag: !Ref",
    "1.yaml:2:4: Unresolved tag: !Sub",
    "2.yaml:6:4: Unresolved tag: !If",
  ]);
});

test("bytes that are not UTF-8 pass through, with their line", async () => {
  const { bytes, stderr } = await jsontool("map b -r", Buffer.from("a: 1\nb: José\n", "latin1"), YAML);
  expect(bytes.toString("latin1")).toBe("José\n");
  expect(stderr).toContain("in.yaml:2: the byte 0xE9 is not UTF-8");
});
