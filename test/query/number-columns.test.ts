// A summary and `set` hand their numbers on as columns, which have no JSON yet. Nobody may be able to tell.
import _ from "lodash";
import { describe, expect, test } from "vitest";
import { functionsByKind } from "../../src/query/formula/functions/table";
import { jsontool, quietly } from "../support/in-process";
import { lines } from "../support/scratch";

const input = lines(_.times(100, (k) => ({ k, n: (k * 37) % 101, s: `a,b,${k}` })));

const COMMANDS = [
  ...["map X", "pick k,X", "pick m=X", "omit k", "unwind X", "map X[]", "map -e '[X[]]'", "rename X=m", "set m -e X"],
  ...["sortBy X:desc", "sortBy X:desc then take 3", "sortBy X then take 1 --by s", "uniqBy X", "maxBy X", "keyBy X"],
  ...["minBy X --by k", "takeRight 1 --by X", "countBy X", "countBy X --bucket 10", "groupBy X", "stats X", "sumBy X"],
  ...["aggregate 'a=countDistinct(X),b=list(X),c=last(X),d=max(X),e=median(X)'", "fields --stats", "view -t '{X}'"],
  ...["filter -w X=74", "filter -w X>50", "filter -w X~4", "filter -w X<%{k}", "filter -p X", "every -w X>=0"],
  ...["filter -e 'X == \"74\"'", "filter -e 'X > k'", "map -e 'X ?? 1'", "map -e '-X + 1'", "map -e '{a: X}'"],
  ...["map -e 'X > 50 ? X : s'", "map -e 'X + s'", "map -e 'X.length'", "map -e 'X / overall(sum(X))'"],
  ...["map -e 'running(sum(X))'", "map -e 'moving(max(X), 3)'", "partition -w X>50", "view -o csv --columns X"],
];

describe.each([
  ["set c -e 'n * 2'", "c"],
  ["aggregate 'c=sum(n * 2)' --by k,s", "c"],
  ["aggregate 'sum(n)' --by k,s", "sum(n)"],
])("after %s", (first, name) => {
  const written = _.once(() => quietly(`${first} -o ndjson`, input));

  /** Gives the exit status. */
  async function expectAsInSecondRun(command) {
    const { stdout, status } = await jsontool(command, `${await written()}\n`);
    expect(await jsontool(`${first} then ${command}`, input), command).toMatchObject({ stdout, status });
    return status;
  }

  test("a command reads what a second run would", async () => {
    const takesFormula = (command) => !/-e |-t |aggregate|unwind|rename|X\[|%/.test(command);
    for (const command of COMMANDS.filter((each) => name === "c" || takesFormula(each)))
      expect(await expectAsInSecondRun(command.replaceAll("X", name)), command).toBe(0);
  });

  test.runIf(name === "c")("so does every function", async () => {
    const refused = [];
    for (const { name } of Object.values(functionsByKind()).flat()) {
      const statuses = [];
      for (const args of ["c", "c, 2", "s, c", 'c, "4"', 'c, "4", "x"', "c, 1, 50", "sum(c)", "sum(c), 2"])
        statuses.push(await expectAsInSecondRun(`map -e '${name}(${args})'`));
      if (!statuses.includes(0)) refused.push(name);
    }
    expect(refused).toEqual(["now", "env"]);
  });
});
