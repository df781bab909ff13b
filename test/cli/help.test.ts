import { expect, test } from "vitest";
import { NO_COLOURS } from "../../src/base/terminal";
import { splitShellLine } from "../../src/cli/completion/candidates";
import { manPage } from "../../src/cli/help/man-page";
import { commandHelp, overviewHelp, sectionsHelp } from "../../src/cli/help/pages";
import { FORMULA_USES, JQ_PROGRAMS, TOPICS } from "../../src/cli/help/topics";
import { splitClauses } from "../../src/cli/words";
import { COMMANDS, findCommand } from "../../src/ops/registry";
import { flagsOf, RUN_FLAGS, spellingsOf } from "../../src/planning/flags";
import { FOREIGN_COMMANDS, JQ_OPTIONS } from "../../src/planning/foreign-names";
import { makePlan } from "../../src/planning/make-plan";
import { functionsByName } from "../../src/query/formula/functions/table";
import { shell } from "../support/shell";

const style = (width) => ({ width, palette: NO_COLOURS });
const SPELLINGS = [...RUN_FLAGS, ...COMMANDS.flatMap(flagsOf)].flatMap(spellingsOf);

test.each([80, 100])("--help fits two screens of %i columns, and names every command", (width) => {
  const help = overviewHelp(style(width));
  expect(help.split("\n").length).toBeLessThanOrEqual(100);
  expect(help.split("\n").filter((line) => line.length > width)).toEqual([]);
  for (const name of [...COMMANDS.map(({ name }) => name), "--by", "--bucket", "--string", "-e", "--in-place"])
    expect(help).toMatch(new RegExp(` ${name}\\b`));
});

test("a command's help names its conditions, and describes some only if it tests records", () => {
  const helpOf = (name) => commandHelp(findCommand(name), style(200));
  expect(helpOf("take")).toMatch(/help conditions +choose the records to use: -p, -w, --every, .* -i\n/);
  expect(helpOf("set")).toMatch(/help conditions +choose the records to change: -w, --every, --not, -m, --in,/);
  expect(helpOf("take")).not.toContain("--where COND");
  expect(helpOf("filter")).toContain("--where COND");
});

test("the man page names every format, and the variables of the pager and of proxies", () => {
  const page = manPage("1");
  const choices = RUN_FLAGS.flatMap(({ choices }) => choices?.join(", ") ?? []);
  expect([...choices, "\\&PAGER", "no_proxy"].filter((text) => !page.includes(text))).toEqual([]);
});

test("the man page is ASCII, which any roff reads", () => {
  expect(manPage("1").match(/[^\n -~]/g)).toBeNull();
});

test("help and hints name only options that there are", () => {
  const sections = [...TOPICS].filter(([name]) => name !== "jq").flatMap(([, topic]) => topic());
  const hints = [...FOREIGN_COMMANDS, ...JQ_OPTIONS].map(([, hint]) => hint);
  const text = [overviewHelp(style(100)), sectionsHelp(sections, style(100)), ...hints].join("\n");
  expect(text.match(/--[a-z][a-z-]+/g).filter((spelling) => !SPELLINGS.includes(spelling))).toEqual([]);
});

test("every command line that help or a hint shows is a valid one", () => {
  const spellings = [
    ...FOREIGN_COMMANDS.flatMap(([, hint]) => hint.split(", or ").map((each) => each.replace(/ (for|by) .*/, ""))),
    ...JQ_PROGRAMS.map(([, ours]) => ours).filter((ours) => !ours.startsWith("jsontool")),
    ...FORMULA_USES.map(([line]) => line),
  ];
  for (const line of spellings) expect(() => makePlan(splitClauses(splitShellLine(line).words)), line).not.toThrow();
});

test("no foreign name is one of ours", () => {
  expect(FOREIGN_COMMANDS.flatMap(([names]) => names.split(" ")).filter((name) => findCommand(name))).toEqual([]);
});

test("help formulas and the man page name every function", async () => {
  for (const command of ["jsontool help formulas", "cat ../dist/jsontool.1"]) {
    const { stdout } = await shell(command);
    expect([...functionsByName().keys()].filter((name) => !new RegExp(`\\b${name}\\b`).test(stdout))).toEqual([]);
  }
});
