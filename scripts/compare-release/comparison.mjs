// Runs a case on the release and on today's build, and judges what differs.
import { ALLOWED } from "./allowed.mjs";
import { describePart, differingParts } from "./differences.mjs";
import { commandLine, execute } from "./execute.mjs";

/** Of two files with one name, the later counts. */
const distinct = (files) => [...new Map(files.map((file) => [file.name, file])).values()];

export class Comparison {
  /** `programs` has the paths of `release` and `today`, and `streams` names the ones that must be equal. */
  constructor(programs, streams, workspace) {
    this.programs = programs;
    this.streams = streams;
    this.workspace = workspace;
  }

  /** The `problems` are lines to print, and `testCase` has the files that today's build was given. */
  async judge(generated) {
    const [released, testCase] = await this.afterEarlierRuns(generated);
    const [release, today] = await Promise.all([this.run("release", released), this.run("today", testCase)]);
    const parts = differingParts(release, today, this.streams);
    const rerun = (changes) => this.run("release", { ...released, ...changes });
    const entry = parts.length > 0 ? await entryFor({ testCase, release, today, parts, rerun }) : undefined;

    const problems = testCase.input.isLarge ? await this.differencesByThreads(testCase, today) : [];
    if (parts.length > 0 && !entry) {
      const shown = new Set(parts.includes("status") ? [...parts, "stderr"] : parts);
      problems.push(...[...shown].map((part) => describePart(part, { release, today })));
      problems.push(...testCase.earlier.map((run) => `  earlier: ${this.lineOf("release", { ...testCase, ...run })}`));
      problems.push(`  release: ${this.lineOf("release", testCase)}`);
    }
    if (problems.length > 0) problems.push(`  today:   ${this.lineOf("today", testCase)}`);
    return { testCase, release, today, entry, problems };
  }

  /** Gives the case for the release and for today's build, each with the files that the earlier runs wrote for it. */
  async afterEarlierRuns(testCase) {
    const [forRelease, forToday] = [[...testCase.files], [...testCase.files]];
    for (const { argv, files = [], stdoutName, isRepeatedToday } of testCase.earlier) {
      const filesBy = async (program) => {
        const result = await this.run(program, { ...testCase, argv, files: distinct([...testCase.files, ...files]) });
        const written = stdoutName ? { [stdoutName]: result.stdout } : result.written;
        return Object.entries(written).map(([name, data]) => ({ name, data }));
      };
      const [old, fresh = old] = await Promise.all(["release", ...(isRepeatedToday ? ["today"] : [])].map(filesBy));
      forRelease.push(...old);
      forToday.push(...fresh);
    }
    return [forRelease, forToday].map((files) => ({ ...testCase, files }));
  }

  async differencesByThreads(testCase, today) {
    const oneThread = { ...testCase, argv: testCase.oneThreadArgv };
    const alone = await this.run("today", oneThread);
    const parts = differingParts(alone, today, ["stdout", "stderr"]);
    const lines = parts.map((part) => describePart(part, { "-j 1": alone, today }));
    return parts.length > 0 ? [...lines, `  -j 1:    ${this.lineOf("today", oneThread)}`] : [];
  }

  run(program, testCase) {
    return execute(this.programs[program], testCase, this.workspace);
  }

  /** In parentheses, so that pasting it does not replace the reader's shell. */
  lineOf(program, testCase) {
    return `(${commandLine(this.programs[program], testCase)})`;
  }
}

async function entryFor(found) {
  // A correction may word its own messages, so an entry is not asked about stderr unless nothing else differs.
  const parts = found.parts.length > 1 ? found.parts.filter((part) => part !== "stderr") : found.parts;
  if (/internal error/.test(found.today.stderr)) return undefined;
  for (const entry of ALLOWED) if (await entry.excuses({ ...found, parts })) return entry;
}
