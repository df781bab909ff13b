// Commands that change records, on records that do not have the expected shape.
import { expect, test } from "vitest";
import { jsontool, quietly } from "../support/in-process";

const TWENTY = JSON.stringify(Array.from({ length: 20 }, (_, index) => ({ a: index, b: index })));

test.each([
  ["unwind t", '{"t":[1]} {"t":"xy"} {"t":{"a":1}} {}', '{"t":1}\n{"t":"xy"}\n{"t":{"a":1}}\n{}'],
  ["parse *", '{"a":[1],"b":1212,"c":"[2]"}', '{"a":[1],"b":1212,"c":[2]}'],
  ["set a,a.b 0 --no-notes", '{"a":{"b":1}}', '{"a":{"b":0}}'],
  ["set **.a 0", '{"a":{"a":1},"b":2}', '{"a":0,"b":2}'],
  ["set a.20000 1", '{"a":{}}', '{"a":{"20000":1}}'],
  ["set a --fn 'r => undefined'", '{"a":1}', '{"a":null}'],
  ["omit t[].b,t[].a then map t then uniqBy .", `{"t":${TWENTY}}`, JSON.stringify(Array(20).fill({}))],
  ["pick a,a.b", '{"a":{"b":1,"c":2}}', '{"a":{"b":1,"c":2}}'],
  ["pick a.b,a", '{"a":{"b":1,"c":2}}', '{"a":{"b":1,"c":2}}'],
  ["pick a.b", '{"a.b":1,"a":{"b":2}}', '{"a.b":1}'],
  ["pick a", '{"\\u0061":1,"b":2}', '{"\\u0061":1}'],
  ["view --from jsonc", '{"a": 1} // no comment lies inside', '{"a": 1}'],
  ["sortBy .:num", '"10" "9"', '"9"\n"10"'],
  [
    "map --fn 'r => ({ at: new Date(0), f() {}, s: Symbol(), n: null })'",
    "1",
    '{"at":"1970-01-01T00:00:00.000Z","n":null}',
  ],
  ["map --fn 'r => undefined'", "1", "null"],
  ["find -o json", '[{"a":1}]', '{"a":1}'],
  ["view --from jsonc", '{"a": /* why */ 1} // first\r2', '{"a":1}\n2'],
  ["view -o csv", "[]", ""],
])("%s of %s", async (command, input, expected) => {
  expect(await quietly(command, input)).toBe(expected);
});

test.each([
  ["set a 1", "5"],
  ["set t[-3] 1", '{"t":[0]}'],
  ["set t[20000] 1", '{"t":[0]}'],
])("%s leaves %s alone, and says so", async (command, input) => {
  expect(await jsontool(command, input)).toMatchObject({
    stdout: `${input}\n`,
    stderr: expect.stringContaining("cannot be created in 1 record"),
    status: 0,
  });
});

test("sortBy warns when every key is a number in a string", async () => {
  expect(await jsontool("sortBy n", '{"n":"9"} {"n":"10"}')).toMatchObject({
    stdout: '{"n":"10"}\n{"n":"9"}\n',
    stderr: expect.stringContaining("n:num"),
  });
});

test("-0 writes strings that hold no NUL", async () => {
  expect(await quietly("view -0", '"a" "b"')).toBe("a\0b\0");
});

test.each([
  [
    "pick é.b,c",
    '{"\\u00e9":{"\\u0062":1},"c":2}\n{"é":{"b":3},"c":4}',
    '{"\\u00e9":{"\\u0062":1},"c":2}\n{"é":{"b":3},"c":4}',
  ],
  ["sumBy é", '{"\\u00e9":1}\n{"\\u00E9" :2}\n{"é":100,"\\u00e9":4}\n{"é\\n":100}', "7"],
  ["map é", `{"${"\\u00e9".repeat(200)}":1,"\\ud83d":2,"\\u00e9":3}`, "3"],
  ["view -o csv", '{"\\u00e9":1}\n{"\\u00e9":2,"é":3}\n{"\\u00e9":4}', "é\n1\n3\n4"],
  ["fields then pick path,count,example", '{"é":null}\n{"é":1,"\\u00e9":2}', '{"path":"é","count":2,"example":2}'],
])("a name is the same with escapes as without: %s", async (command, input, expected) => {
  expect(await quietly(command, input)).toBe(expected);
});
