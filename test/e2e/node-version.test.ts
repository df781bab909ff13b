import { expect, test } from "vitest";
import { scratch } from "../support/scratch";
import { shell } from "../support/shell";

function countOn(version, preload = "") {
  const folder = scratch({
    "as.cjs": `Object.defineProperty(process.versions, "node", { value: "${version}" }); ${preload}`,
  });
  return shell("echo '[1]' | NODE_OPTIONS='--require ./as.cjs' jsontool count", folder);
}

test.each(["18.20.4", "20.14.0", "21.7.3", "22.1.0"])("Node %s is refused in one sentence", async (version) => {
  const stderr = `jsontool: cannot start: this is Node ${version}, and jsontool needs 20.15 or a later 20, or 22.2 or later\n`;
  expect(await countOn(version)).toEqual({ stdout: "", stderr, status: 2 });
});

test.each(["20.15.0", "22.2.0", "23.0.0"])("Node %s is accepted", async (version) => {
  expect(await countOn(version)).toEqual({ stdout: "1\n", stderr: "", status: 0 });
});

test("the code cache is used only by the Node that made it", async () => {
  const spy = `const vm = require("node:vm");
    vm.Script = class extends vm.Script {
      constructor(code, options) {
        super(code, options);
        console.log("cached:", options.cachedData !== undefined);
      }
    };`;
  expect((await countOn(process.versions.node, spy)).stdout).toBe("cached: true\n1\n");
  expect((await countOn("20.99.0", spy)).stdout).toBe("cached: false\n1\n");
});
