import { expect, test } from "vitest";
import { parseYamlFile } from "../../src/ops/checks/yaml-file";
import { jsontool } from "../support/in-process";
import { refusalOf } from "../support/schemas";
import { scratch } from "../support/scratch";

const dataOf = (text) => parseYamlFile("f.yaml", text, false).dataOf();

test("own keys win over merged ones, and of those the first", () => {
  const { c } = dataOf('a: &a {x: 1, y: 1}\nb: &b {<<: *a, y: 2, z: 2}\nc: {x: 3, <<: [*b, *a], "<<": 4}');
  expect(c).toEqual({ x: 3, y: 2, z: 2, "<<": 4 });
});

test("merge keys work in rules", async () => {
  const folder = scratch({ "r.yaml": "rules:\n  - &soft {where: a=1, severity: warn}\n  - {<<: *soft, where: a=2}" });
  const { status, stdout } = await jsontool(`check -o json --rules ${folder}/r.yaml`, '{"a":1}');
  expect([status, ...JSON.parse(stdout).rules.map(({ failed }) => failed)]).toEqual([0, 0, 1]);
});

test("an anchor can be used many times", () => {
  expect(dataOf(`[&a {x: 1}${", *a".repeat(500)}]`)).toHaveLength(501);
});

const laughs = Array.from({ length: 30 }, (_, level) => `- &a${level + 1} [${`*a${level}, `.repeat(9)}]`).join("\n");

test.each([
  ["rules:\n\t- where: a", /:2:1$/, "indented with a tab"],
  ["```yaml\nrules: []\n```", /:1:1$/, "code fence"],
  ["a: 1\n---\nb: 2", /:2:1$/, "a second YAML document"],
  ["a: 1\na: 2", /:2:1$/, "twice"],
  ["a: *b", /:1:4$/, "has no anchor"],
  ["a: &a [*a]", /:1:8$/, "inside its own anchor"],
  ["<<: 1", /:1:1$/, "merges a mapping"],
  [`- &a0 x\n${laughs}`, /:8:\d+$/, "repeat too much"],
])("%j is refused with its place and cause", (text, place, cause) => {
  expect(refusalOf(() => dataOf(text))).toMatchObject({
    place: expect.stringMatching(place),
    text: expect.stringContaining(cause),
  });
});
