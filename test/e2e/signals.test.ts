import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ROOT, scratch } from "../support/scratch";
import { onTerminal, shell, start } from "../support/shell";

const OLD = "the old contents\n";
const MANY = '{"a":1,"b":"some padding"}\n'.repeat(100_000);
const CAPPED = "ulimit -v 4000000;";
const contents = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]));

/** Runs `action` inside jsontool at the last step of the copy, when the temporary file has a name. */
async function duringLastCopy(action, prefix = "") {
  const hook = `const fs = require("fs"), { fsync } = fs; fs.fsync = (...args) => { ${action}; fsync(...args); };`;
  const preload = `NODE_OPTIONS='-r ${scratch({ "hook.js": hook })}/hook.js'`;
  const folder = scratch({ out: OLD });
  const result = await shell(`${prefix} ${preload} exec jsontool partition --pass out --fail new <<< '1 0'`, folder);
  return { ...result, files: contents(folder) };
}

test.each(["SIGTERM", "SIGHUP", "SIGINT"])("%s during the last copy replaces and leaves nothing", async (signal) => {
  expect(await duringLastCopy(`process.kill(process.pid, "${signal}")`)).toEqual({
    stdout: "",
    stderr: "",
    status: signal,
    files: { out: OLD },
  });
});

describe.runIf(process.platform === "linux")("under a cap on address space", () => {
  // A run has ended when its stdout closes, which takes the child's end as well as the parent's.
  test.each(["SIGTERM", "SIGHUP", "SIGINT", "SIGKILL"])("%s ends the restarted child too", async (signal) => {
    const folder = scratch({ out: OLD });
    const run = start(`${CAPPED} exec jsontool view --out out`, folder);
    await run.send(MANY);
    run.child.kill(signal);
    expect((await run.ended).status).toBe(signal);
    expect(contents(folder)).toEqual({ out: OLD });
  });

  test("SIGKILL during the last copy replaces and leaves nothing", async () => {
    const kill = `const { ppid } = process; process.kill(ppid, "SIGKILL"); while (process.ppid === ppid)`;
    expect((await duringLastCopy(kill, CAPPED)).files).toEqual({ out: OLD });
  });

  test("a child that dies by itself is reported", async () => {
    const result = await shell(`${CAPPED} jsontool every --fn '() => process.kill(process.pid, "SIGKILL")' <<< 1`);
    expect(result).toEqual({ stdout: "", stderr: expect.stringContaining("SIGKILL"), status: 2 });
  });

  test("Ctrl-C, which reaches both processes, counts once", async () => {
    const folder = scratch({ log: "1\n", out: OLD });
    const announce = "'r => (console.error(\"reading\"), r)'";
    const run = start(onTerminal(`${CAPPED} exec jsontool filter --fn ${announce} -f log --out out`), folder);
    await run.shows("reading");
    await run.send("\x03");
    expect((await run.ended).status).toBe(130);
    expect(contents(folder).out).toBe("1\n");
  });

  test("a descriptor that is named as an input stays open", async () => {
    expect(await shell(`${CAPPED} jsontool count /dev/fd/3 3< <(echo 1 2)`)).toMatchObject({
      stdout: "2\n",
      status: 0,
    });
  });

  test.each([2_000_000, 3_000_000, 16_000_000])("of %i KiB, zstd and a sort have room", async (cap) => {
    const folder = scratch({ in: MANY.repeat(10) });
    const inputs = `in ${ROOT}/test/fixtures/app.log.zst`;
    const result = await shell(`ulimit -v ${cap}; jsontool sortBy a -j 1 --memory 32M then count ${inputs}`, folder);
    expect(result).toMatchObject({ stdout: expect.stringMatching(/^1000\d{3}\n$/), status: 0 });
  });
});
