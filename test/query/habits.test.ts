// What people bring from SQL and jq is often valid here, and means something else.

import { expect, test } from "vitest";
import { jsontool, quietly } from "../support/in-process";

const TAGGED = '{"id":1,"t":[{"k":"Name","v":"prod"},{"k":"Env","v":"dev"}]}\n{"id":2,"t":[]}';
const PEOPLE = '{"name":"Ada","city":"Paris","age":36}\n{"name":"Bob","city":"Rome","age":20}';
const WRAPPER = '{"kind":"List","my items":[{"a":1},{"a":2}]}';

test.each([
  ["map id -w t[].k=Env -w t[].v=prod", TAGGED, "1", "--where 't[k=Env].v=prod'"],
  ["map t[].v -w t[].k=Env -r", TAGGED, "prod\ndev", "write 't[k=Env].v'"],
  ["count -w 'city=Paris AND age>35'", PEOPLE, "0", "its own --where"],
  ["count -w 'city!=Paris and age>35'", PEOPLE, "2", "its own --where"],
  ["count -w name=A%", PEOPLE, "0", "no wildcards"],
  ["count -w name=*b", PEOPLE, "0", "no wildcards"],
  ["count -e 'age > mean(age)'", PEOPLE, "0", "aggregate 'mean(…)'"],
  ["count", WRAPPER, "1", "--at 'my items'"],
  ["sumBy n[] -w n[]>1", '{"n":[1,2]}', "3", "write 'n[.>1]'"],
])("%s gives its result with a note", async (command, input, result, advice) => {
  const { status, stdout, stderr } = await jsontool(`${command} --strict`, input);
  expect({ status, stdout }).toEqual({ status: 0, stdout: `${result}\n` });
  expect(stderr).toContain(advice);
  expect(await quietly(`${command} --no-notes`, input)).toBe(result);
});

test.each([
  ["map id -w t[].k=Env -w t[].v=dev", TAGGED, "1"],
  ["map id -w t[].k=Env -w t[].k=Name", TAGGED, "1"],
  ["map id -w t[].k=Env -w t[].v=prod --any", TAGGED, "1"],
  ["count -w t[k=Env].v=prod", TAGGED, "0"],
  ["map t[k=Env].v -w id=1 -r", TAGGED, "dev"],
  ["map t[].v -w t[].k=a -r", '{"t":[{"k":"a","v":"b"}]}', "b"],
  ["count -w 'name=Tom and Jerry'", PEOPLE, "0"],
  ["count -w name=50%", PEOPLE, "0"],
  ["count -w name=A%", `${PEOPLE}\n{"name":"A%"}`, "1"],
  ["map -e 'sum(n)'", '{"n":1}\n{"n":[1,2]}', "1\n3"],
  ["count", `${WRAPPER}\n${WRAPPER}`, "2"],
  ["count", `[${WRAPPER}]`, "1"],
  ["count -w kind=List", WRAPPER, "1"],
  ["map data then count", `{"data":${WRAPPER}}`, "1"],
  ["count --whole", WRAPPER, "1"],
  ["count --at 'my items'", WRAPPER, "2"],
  ["count", '{"tags":["a","b"]}', "1"],
])("%s gets no note", async (command, input, result) => expect(await quietly(command, input)).toBe(result));

test.each([
  ["sortBy 'age DESC'", PEOPLE, "age:desc"],
  ["count -w a=1", WRAPPER, "use --at 'my items'"],
])("the warning for %s names the spelling", async (command, input, advice) => {
  expect((await jsontool(command, input)).stderr).toContain(advice);
});
