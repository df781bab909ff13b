import { fstatSync } from "node:fs";
import { sep } from "node:path";
import { version } from "../../package.json";
import { messageOfError } from "../base/failure";
import { loadWorkerThreads } from "../base/libraries";
import { colours, NO_COLOURS } from "../base/terminal";
import { ThreadRole } from "../base/thread-roles";
import { totalSize } from "../io/input/sources/local";
import { readsStdin } from "../io/input/sources/source";
import { serveQueries } from "../library/engine/serve";
import { makePlan } from "../planning/make-plan";
import { requireCommand } from "../planning/stages";
import type { Host, Terminal } from "../run/host";
import type { Plan } from "../run/plan";
import { natureOf, Status } from "../run/plan";
import { run } from "../run/run";
import { runJob } from "../run/threads/worker";
import { complete } from "./completion/candidates";
import { completionScript } from "./completion/scripts";
import { withDefaultCommand } from "./default-command";
import { commandHelp, type HelpStyle, overviewHelp, sectionsHelp } from "./help/pages";
import { TOPICS } from "./help/topics";
import { isTerminal, processHost, STDIN_FD, startWorker, writeStderr } from "./host";
import { refuseMistakes } from "./mistakes";
import { notesOn } from "./notes";
import { Pager, pagerCommand } from "./pager";
import { splitClauses } from "./words";

const WIDEST_HELP = 100;
/**
 * From Node 22, V8 compiles much more in the background. `process.exit` waits for those threads, and hangs if one of
 * them is waiting for a garbage collection. There the process ends by itself, or once they have had time to finish.
 */
const HAS_SAFE_EXIT = Number.parseInt(process.versions.node, 10) < 22;
const EXIT_DELAY = 50;

async function main(argv: readonly string[]): Promise<Status> {
  if (argv[0] === "__complete") return print(await complete(argv[1], argv[2] ?? "", argv[3] ?? "", argv[4] ?? ""));
  const typed = splitClauses(argv);
  const [first, second] = [typed[0].name, typed[0].operands.at(0)];
  const asking = (name: string) => typed.find(({ options }) => options.some(({ flag }) => flag?.name === name));
  if (argv.length === 0 && fstatSync(STDIN_FD).isCharacterDevice()) {
    writeStderr(overviewHelp(helpStyle()));
    return Status.Trouble;
  }
  if (asking("version")) return print(`${version}\n`);
  if (first === "help") return print(helpOn(second));
  if (asking("help")) return print(helpOnCommand(asking("help")?.name));
  if (first === "completion") return print(completionScript(second ?? ""));

  const clauses = typed[0].command ? typed : withDefaultCommand(argv);
  const plan = makePlan(clauses);
  const host = processHost(plan.output.colour);
  refuseMistakes(plan, clauses);
  if (readsStdin(plan.input) && isTerminal(STDIN_FD)) {
    host.report("note", { text: "reading JSON from the terminal; end it with Ctrl-D" });
  }
  for (const note of notesOn(plan, clauses)) host.report("note", note);
  const isPaged = host.terminal && !plan.input.follow && !asking("no-pager") && sep === "/";
  const command = isPaged ? pagerCommand(process.env) : undefined;
  return command && host.terminal ? runPaged(plan, host, host.terminal, command) : run(plan, host);
}

async function runPaged(plan: Plan, host: Host, terminal: Terminal, command: string): Promise<Status> {
  const readsPipe = totalSize(plan.input.sources) === undefined;
  let quit = () => {};
  // As when a pipe is closed, a verdict still runs to its end, and so does a run that writes files.
  const mayBeLeft = !natureOf(plan).isVerdict && plan.stages.every(({ sinks }) => Object.keys(sinks).length === 0);
  const left = new Promise<Status>((resolve) => {
    if (mayBeLeft) quit = () => resolve(Status.Success);
  });
  const pager = new Pager(command, host, terminal, readsPipe, () => quit());
  try {
    return await Promise.race([run(plan, pager.host), left]);
  } finally {
    await pager.end();
  }
}

function helpStyle(): HelpStyle {
  const host = processHost("auto");
  const palette = host.wantsColour("auto", true) ? colours() : NO_COLOURS;
  return { width: Math.min(host.terminal?.columns ?? WIDEST_HELP, WIDEST_HELP), palette };
}

/** A topic wins over the command of the same name, whose help --help gives. */
function helpOn(subject: string | undefined): string {
  const topic = TOPICS.get(subject ?? "");
  return topic ? sectionsHelp(topic(), helpStyle()) : helpOnCommand(subject);
}

function helpOnCommand(name: string | undefined): string {
  const isGeneral = name === undefined || /^(help|completion)$|[./]/.test(name);
  return isGeneral ? overviewHelp(helpStyle()) : commandHelp(requireCommand(name), helpStyle());
}

function print(text: string): Status {
  processHost("never").stdout(Buffer.from(text));
  return Status.Success;
}

function fail(error: unknown): Status {
  processHost("auto").report("error", messageOfError(error));
  return Status.Trouble;
}

/** All output has been written by now, so exiting loses none. It also ends reads that still wait. */
function exit(status: Status): void {
  process.off("beforeExit", complainOfStall).exitCode = status;
  if (HAS_SAFE_EXIT) process.exit();
  else setTimeout(process.exit, EXIT_DELAY).unref();
}

function runAsProgram(argv: readonly string[]): void {
  // Node ends when it has nothing left to wait for, even in the middle of a run. That must not pass for success.
  process.exitCode = Status.Trouble;
  process.once("beforeExit", complainOfStall);
  process.on("uncaughtException", (error) => process.exit(fail(error)));
  main(argv).then(exit, (error) => exit(fail(error)));
}

function complainOfStall(): void {
  fail(new Error("the run stopped before it had finished"));
}

if (process.argv[2] === ThreadRole.Engine) serveQueries(startWorker, process.env);
else if (process.argv[2] === ThreadRole.Worker)
  loadWorkerThreads().parentPort?.on("message", (job) => runJob(job).catch(() => process.exit(Status.Trouble)));
else runAsProgram(process.argv.slice(2));
