import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { jsontool, quietly } from "../support/in-process";
import { scratch } from "../support/scratch";

test.each([
  ["push a 2", '{"a": [1.0]} {"a":[ ]} {}', '{"a":[1.0,2]}\n{"a":[2]}\n{"a":[2]}'],
  ["push a.b 2 --string", "{}", '{"a":{"b":["2"]}}'],
  ["push 'a[]' -e 'n + 1' -w n=1", '{"n":1} {"n":2}', '{"n":1,"a":[2]}\n{"n":2}'],
  [`push a '{"x":1,"y":2}' --if-absent`, '{"a":[{"y":2,"x":1.0}]}', '{"a":[{"y":2,"x":1.0}]}'],
  ["push a 1 --if-absent", '{"a":["1"]}', '{"a":["1",1]}'],
  ["push 'c[n=1].a' x", '{"c":[{"n":1},{"n":2}]}', '{"c":[{"n":1,"a":["x"]},{"n":2}]}'],
  ["push 'c[].a' -e 'c[].n'", '{"c":[{"n":1},{"n":2,"a":[0]}]}', '{"c":[{"n":1,"a":[1]},{"n":2,"a":[0,2]}]}'],
  ["rename a=b,b=a", '{"a":1.0,"b":2}', '{"b":1.0,"a":2}'],
  [`rename 'a=x,a.b=["y.z"]'`, '{"a": {"b": 1}, "c": 2}', '{"x":{"y.z":1},"c":2}'],
  ["rename b=y,a=x,a=z", '{"a":1,"b":{"x":2}}', '{"x":1,"y":{"x":2}}'],
  ["rename 'v=toUpper(k)'", '{"k":"x","v":1}\n{"k":"y","v":2}', '{"k":"x","X":1}\n{"k":"y","Y":2}'],
  ["rename a=b", '{"a":1,"a":2}', '{"b":1,"b":2}'],
  ["rename 'c[n=1].n=m'", '{"c":[{"n":1},{"n":2}]}', '{"c":[{"m":1},{"n":2}]}'],
  ["rename '**.*=toLower(%key)'", '{"A":[{"B":1}],"c":2}', '{"a":[{"b":1}],"c":2}'],
  ["rename 'v=toUpper(kind)'", '{"kind":"x","v":1}', '{"kind":"x","X":1}'],
  ["set 'c[].a.b' 1 --create", '{"c":[{},{"a":{"b":0}}]}', '{"c":[{"a":{"b":1}},{"a":{"b":1}}]}'],
  ["set '**.a' 1 --create", '{"c":{},"a":0}', '{"c":{},"a":1}'],
  ["set a 1 --string then set b -e 1 then set c.d 1", '{"a":"x","b":"x","c":null}', '{"a":"1","b":1,"c":{"d":1}}'],
  ["set v -e 'trim(v)'", '{"v":" a"} {} {"v":null}', '{"v":"a"}\n{}\n{"v":null}'],
  ["set v,w -e 'trim(v)'", '{"v":" a"} {}', '{"v":"a","w":"a"}\n{"w":null}'],
  ["set a.b -e 'a.b + 1'", '{"a":{"b":1}} {"a":0} {}', '{"a":{"b":2}}\n{"a":0}\n{}'],
  [`set '["a.b"]' -e 'a.b + 1'`, '{"a.b":1} {}', '{"a.b":2}\n{}'],
  ["set A -i -e 'a[0]'", '{"a":[1]} {}', '{"a":1}\n{}'],
  ["set 'c[n>0].v' -e 'c[].v + 1'", '{"c":[{"n":1,"v":1},{"n":2}]}', '{"c":[{"n":1,"v":2},{"n":2}]}'],
  ["set 'c[].w' -e 'c[].v + 1'", '{"c":[{"v":1},{}]}', '{"c":[{"v":1,"w":2},{"w":null}]}'],
  ["set v -e 'extract(v, /x/) ?? null'", '{"v":"a"} {}', '{"v":null}\n{"v":null}'],
  ["push v -e 'v[0]'", '{"v":[1]} {}', '{"v":[1,1]}\n{"v":[null]}'],
  [`set 'r["404"]["0"]' x`, "{}", '{"r":{"404":{"0":"x"}}}'],
  [`set 'r["0"]' x`, '{"r":[[]]}', '{"r":["x"]}'],
  ["set 'a[1],b.0,c.1,d.1' x", '{"c":[],"d":{}}', '{"c":[null,"x"],"d":{"1":"x"},"a":[null,"x"],"b":["x"]}'],
  [`set '["e"].b,f.b' 1`, '{"e.a":0,"ff.a":0}', '{"e.a":0,"ff.a":0,"e":{"b":1},"f":{"b":1}}'],
  ["fill x --prop 'a[]'", '{"a":["y"]}', '{"a":["x"]}'],
])("%s", async (command, input, output) => {
  expect(await quietly(command, input)).toBe(output);
});

test.each([
  ["push a 1", '{"a":null}', 2, /in:1: push needs an array at a, and found null/],
  ["rename a=b", '{"b":1,"a":2}', 2, /in:1: cannot rename a to b/],
  ["rename '*=toLower(%key)'", '{"A":1,"a":2}', 2, /cannot rename A to a/],
  ["rename a=b", '{"\\u0062" : 1, "a": 2}', 2, /cannot rename a to b/],
  ["rename c.a=b", '{"c":{"a":1,"b":2}}', 2, /cannot rename a to b/],
  ["rename a=x,b=x", '{"a":1,"b":2}', 2, /cannot rename b to x/],
  ["rename a=0", '{"a":1,"0":2}', 2, /cannot rename a to 0/],
  ["rename 'a[0]=b'", '{"a":[1]}', 2, /has no name/],
  ["rename 'a=toLower(b)'", '{"a":1}', 2, /gives nothing as the name for a/],
  ["rename a", "{}", 2, /needs OLD=NEW/],
  ["set 'c[n=1].a' 1", '{"c":[{"n":1}]}', 0, /warning.*--create/s],
  ["set a 1e3", '{"a":"x"}', 0, /became a number.*--string/s],
  ["fill true", '"x"', 0, /became a boolean/],
  ["set d.a.b 1", '{"d":{"a":0}}', 0, /d\["a\.b"\]/s],
  ["set v -e 'extract(v, /x/)'", '{"v":"a"}', 0, /null took the place of "a".*\?\? v/s],
  ["set 'v[]' -e 'extract(v[], /x/)'", '{"v":["x","a"]}', 0, /null took the place of "a"/],
  [`set 'a["1"]' 1`, '{"a":[0]}', 0, /cannot be created/],
  ["set p.8080.name x", "{}", 0, /'p\["8080"\]\.name'.*'p\[8080\]\.name'/],
  ["set 'c[].p.80' x --create", '{"c":[{"p":null}]}', 0, /'c\[\]\.p\["80"\]'/],
  ["set s.e.b.c 1", '{"s":{"e.a":0}}', 0, /'s\["e\.b\.c"\]'.*'s\["e"\]\.b\.c'/],
  ["set 'a[]' 1", '{"a":[0]}', 0, /push a VALUE/s],
])("%s on %s says why", async (command, input, status, message) => {
  expect(await jsontool(command, input)).toMatchObject({ status, stderr: expect.stringMatching(message) });
});

test.each(["--in-place", "--out FILE", "--out FILE --sort-keys"])(
  "a missing result replaces no value under %s, unless that is meant",
  async (option) => {
    const [directory, name, input] = [scratch(), "in.ndjson", '{"v":"1.9"}\n'];
    const file = join(directory, name);
    const command = `set v -e 'extract(v, /^v(.*)/)' ${option.replace("FILE", file)}`;
    expect(await jsontool(command, input, { name, directory })).toMatchObject({ status: 2 });
    expect(readFileSync(file, "utf8")).toBe(input);
    expect(await jsontool(`${command} --no-notes`, input, { name, directory })).toMatchObject({ status: 0 });
    expect(readFileSync(file, "utf8")).toBe('{"v":null}\n');
  },
);

// Each of these would take minutes if the work were done again for every element.
describe("the time for a long array is linear", () => {
  const length = 50_000;
  const l = Array.from({ length }, (_, q) => ({ q, k: 1 }));
  const input = JSON.stringify({ l, o: [{ l, n: 2 }], names: l.map(({ q }) => `n${q}`) });

  test.each([
    ["l[].s", "l[].q + l.length + length(l) + l[-1].q", 4 * length - 2],
    ["l[k=1].s", "l[].q + l.length + sum(l[].k)", 3 * length - 1],
    ["o[].l[].s", "o[].l[].k * o[].n * length(o[].l) * l.length", 2 * length * length],
    ["l[].s", "values(names)[l[].q]", `n${length - 1}`],
  ])("set %s -e %s", async (target, formula, last) => {
    const output = await quietly(["set", target, "-e", formula, "then", "map", "-e", `last(${target})`], input);
    expect(JSON.parse(output)).toBe(last);
  });

  test("push --if-absent of a large value", async () => {
    expect(await quietly("push l -e names --if-absent then map l.length", input)).toBe(String(length + 1));
  });
});

test("a part of a formula is computed again for each element that it reads", async () => {
  const input = '{"o":[{"l":[1,2]},{"l":[5]}]} {"o":[{"l":[7]}]}';
  const command = "set 'o[].l[]' -e 'o[].l[] * o.length + length(o[].l)' then map o";
  expect(await quietly(command, input)).toBe('[{"l":[4,6]},{"l":[11]}]\n[{"l":[8]}]');
  expect(await quietly("set 'o[].n' -e 'o[].l[0] + max(sum(o[].l[]), 0)' then map 'o[].n'", input)).toBe("4\n10\n14");
});

test.each([
  ["a=b", '{"a":1,"b":2}', false],
  ["a=b", '{"a":1,"\\u0062":2}', false],
  ["a=b", '{"a":1,"c":{"b":2}}', true],
  ["c.a=b", '{"c":{"b":2,"a":1}}', false],
  ["c.a=b", '{"c":{"a":1},"b":2}', true],
  ["c.a=b", '{"c.a":1,"b":2}', false],
  [`'c["a"]=x,c.a=b'`, '{"c.a":1,"c":{"a":1},"b":2}', false],
])("rename %s in %s looks for the new name beside the old one", async (pair, input, isFree) => {
  const { status, stderr } = await jsontool(`rename ${pair}`, input);
  expect([status, stderr.includes("that name is taken")]).toEqual(isFree ? [0, false] : [2, true]);
});
