import { expect, test } from "vitest";
import { jsontool, quietly } from "../support/in-process";

test.each([
  ["push a 2", '{"a": [1.0]} {"a":[ ]} {}', '{"a":[1.0,2]}\n{"a":[2]}\n{"a":[2]}'],
  ["push a.b 2 --string", "{}", '{"a":{"b":["2"]}}'],
  ["push 'a[]' -e 'n + 1' -w n=1", '{"n":1} {"n":2}', '{"n":1,"a":[2]}\n{"n":2}'],
  [`push a '{"x":1,"y":2}' --if-absent`, '{"a":[{"y":2,"x":1.0}]}', '{"a":[{"y":2,"x":1.0}]}'],
  ["push a 1 --if-absent", '{"a":["1"]}', '{"a":["1",1]}'],
  ["push 'c[n=1].a' x", '{"c":[{"n":1},{"n":2}]}', '{"c":[{"n":1,"a":["x"]},{"n":2}]}'],
  ["push 'c[].a' -e 'c[].n'", '{"c":[{"n":1},{"n":2,"a":[0]}]}', '{"c":[{"n":1,"a":[1]},{"n":2,"a":[0,2]}]}'],
  ["rename a=b,b=a", '{"a":1.0,"b":2}', '{"b":1.0,"a":2}'],
  ["rename a=x,a.b=y.z", '{"a": {"b": 1}, "c": 2}', '{"x":{"y.z":1},"c":2}'],
  ["rename a=b", '{"a":1,"a":2}', '{"b":1,"b":2}'],
  ["rename 'c[n=1].n=m'", '{"c":[{"n":1},{"n":2}]}', '{"c":[{"m":1},{"n":2}]}'],
  ["rename '**.*=toLower(%key)'", '{"A":[{"B":1}],"c":2}', '{"a":[{"b":1}],"c":2}'],
  ["rename 'v=toUpper(kind)'", '{"kind":"x","v":1}', '{"kind":"x","X":1}'],
  ["set 'c[].a.b' 1 --create", '{"c":[{},{"a":{"b":0}}]}', '{"c":[{"a":{"b":1}},{"a":{"b":1}}]}'],
  ["set '**.a' 1 --create", '{"c":{},"a":0}', '{"c":{},"a":1}'],
  ["set a 1 --string then set b -e 1 then set c.d 1", '{"a":"x","b":"x","c":null}', '{"a":"1","b":1,"c":{"d":1}}'],
  ["fill x --prop 'a[]'", '{"a":["y"]}', '{"a":["x"]}'],
])("%s", async (command, input, output) => {
  expect(await quietly(command, input)).toBe(output);
});

test.each([
  ["push a 1", '{"a":null}', 2, /in:1: push needs an array at a, and found null/],
  ["rename a=b", '{"b":1,"a":2}', 2, /in:1: cannot rename a to b/],
  ["rename '*=toLower(%key)'", '{"A":1,"a":2}', 2, /cannot rename A to a/],
  ["rename 'a[0]=b'", '{"a":[1]}', 2, /has no name/],
  ["rename 'a=toLower(b)'", '{"a":1}', 2, /gives nothing as the name for a/],
  ["rename a", "{}", 2, /needs OLD=NEW/],
  ["set 'c[n=1].a' 1", '{"c":[{"n":1}]}', 0, /warning.*--create/s],
  ["set a 1e3", '{"a":"x"}', 0, /became a number.*--string/s],
  ["fill true", '"x"', 0, /became a boolean/],
  ["set d.a.b 1", '{"d":{"a":0}}', 0, /d\["a\.b"\]/s],
  ["set 'a[]' 1", '{"a":[0]}', 0, /push a VALUE/s],
])("%s on %s says why", async (command, input, status, message) => {
  expect(await jsontool(command, input)).toMatchObject({ status, stderr: expect.stringMatching(message) });
});
