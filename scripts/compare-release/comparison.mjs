// Runs a case on the release and on today's build, and judges what differs.
import { isDeepStrictEqual } from "node:util";
import { ALLOWED } from "./allowed.mjs";
import { stage } from "./commands.mjs";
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
    const cases = await this.afterEarlierRuns(generated);
    const testCase = cases.today;
    const [release, today] = await Promise.all([this.run("release", cases.release), this.run("today", testCase)]);
    const { results, entries } = await this.undoCorrections(cases, { release, today });
    const problems = testCase.input.isLarge ? await this.differencesByThreads(testCase, today) : [];

    const parts = this.differences(results);
    if (parts.length > 0) {
      const shown = new Set(parts.includes("status") ? [...parts, "stderr"] : parts);
      problems.push(...[...shown].map((part) => describePart(part, results)));
      problems.push(...entries.map(({ name }) => `  after undoing: ${name}`));
      problems.push(...testCase.earlier.map((run) => `  earlier: ${this.lineOf("release", { ...testCase, ...run })}`));
      problems.push(`  release: ${this.lineOf("release", testCase)}`);
    }
    if (problems.length > 0) problems.push(`  today:   ${this.lineOf("today", testCase)}`);
    return { testCase, release, today, entries: parts.length > 0 ? [] : entries, problems };
  }

  differences({ release, today }) {
    return differingParts(release, today, this.streams);
  }

  /** Gives the case for each program, with the files that the earlier runs wrote for it. */
  async afterEarlierRuns(testCase) {
    const [release, today] = [0, 1].map(() => ({ ...testCase, files: [...testCase.files] }));
    for (const { files = [], stdoutName, isRepeatedToday, ...run } of testCase.earlier) {
      const filesBy = async (program) => {
        const result = await this.run(program, { ...testCase, ...run, files: distinct([...testCase.files, ...files]) });
        const written = stdoutName ? { [stdoutName]: result.stdout } : result.written;
        return Object.entries(written).map(([name, data]) => ({ name, data }));
      };
      const [old, fresh = old] = await Promise.all(["release", ...(isRepeatedToday ? ["today"] : [])].map(filesBy));
      release.files.push(...old);
      today.files.push(...fresh);
    }
    return { release, today };
  }

  /** Gives the results without the corrections, and the entries that had a part in that. */
  async undoCorrections(originalCases, originalResults) {
    const [cases, entries] = [{ ...originalCases }, []];
    let results = originalResults;
    // What one entry has replaced in a case stays so for the next.
    const rerun = (program, changes) => {
      cases[program] = { ...cases[program], ...changes };
      return this.run(program, cases[program]);
    };
    const rerunAvoiding = async (name) => {
      Object.assign(cases, await this.afterEarlierRuns(cases.today.avoiding(name)));
      return { release: await rerun("release"), today: await rerun("today") };
    };
    const combine = async (data, program) => {
      const files = [{ name: "part", data }];
      const changes = { stages: [stage("combine")], options: [], inputWords: ["part"], piped: [], files };
      const { stdout, status } = await this.run(program, { ...cases[program], ...changes });
      return status === 2 ? data : stdout;
    };
    for (const entry of ALLOWED) {
      if (this.differences(results).length === 0) break;
      const found = {
        ...results,
        testCase: originalCases.today,
        cases,
        releasedFiles: originalCases.release.files,
        rerun,
        rerunAvoiding,
        combine,
      };
      if (!entry.applies(found)) continue;
      const undone = { ...results, ...(await entry.undo(found)) };
      if (!isDeepStrictEqual(undone, results)) entries.push(entry);
      results = undone;
    }
    return { results, entries };
  }

  async differencesByThreads(testCase, today) {
    // The option keeps its place, because a message may quote the command line.
    const options = testCase.options.map(([name, value]) => [name, name === "threads" ? "1" : value]);
    const oneThread = { ...testCase, options };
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
