// Runs `combine`. The first line says which command takes its place, and each line is merged into that command.

import { Failure } from "../../base/failure";
import { Flow } from "../../base/flow";
import { BufferPool } from "../../merging/transfer-buffers";
import { Arguments } from "../../ops/arguments";
import { givenBy } from "../../ops/command";
import { findCommand } from "../../ops/registry";
import { LOCAL } from "../../query/time/zone";
import { type Emit, takingEach } from "../../results/result";
import { Chain } from "../chain";
import { PipelineFactory } from "../pipeline-factory";
import { checkChain, type Plan, type Question, resultOf, type Status } from "../plan";
import { RecordedNames } from "../threads/recorded-names";
import { isSameQuestion, type PartialResult, readLine, spellQuestion } from "./line";

/** A line is data, so the code in it must not run. No record reaches the command, so none is needed. */
const NO_CODE = "() => undefined";

interface Asked {
  readonly question: Question;
  readonly place: string;
}

type Part = Asked & PartialResult;

/** The command that the first line names, with what follows it. */
class Combination {
  readonly factory: PipelineFactory;
  readonly chain: Chain;

  constructor(
    private readonly first: Asked,
    outerPlan: Plan,
    outer: PipelineFactory,
  ) {
    const plan = planFor(first, outerPlan);
    // The lines are being read already, and its paths are not theirs, so it has names of its own.
    this.factory = new PipelineFactory(plan, { ...outer.thread, names: new RecordedNames() });
    const services = { ...this.factory.services, hasInput: () => true };
    this.chain = new Chain(plan, this.factory.openOutput(plan.output, resultOf(plan)), services);
  }

  merge({ question, state, place }: Part): void {
    if (!isSameQuestion(question, this.first.question)) {
      const [asked, first] = [spellQuestion(question), spellQuestion(this.first.question)];
      const hint =
        asked === first && String(question.named) !== String(this.first.question.named)
          ? "in one of them, a key such as a=f(b) is a comparison; write == for that, and make it again"
          : "only results of the same command with the same options and time zone can be combined";
      throw new Failure(`this is a partial result of ${asked}, and ${this.first.place} is one of ${first}`, {
        place,
        hint,
      });
    }
    const { operator } = this.chain.stages[0];
    if (operator.kind !== "fold") throw new Error(`${question.command} has no state`);
    operator.state.merge(state, {
      linesBefore: 0,
      recordsBefore: 0,
      mayBeCutShort: false,
      worker: 0,
      followsGap: false,
      bufferPool: new BufferPool(),
    });
  }
}

export async function combineLines(
  plan: Plan,
  outer: PipelineFactory,
  finish: (chain: Chain) => Promise<Status>,
): Promise<Status> {
  let combination: Combination | undefined;
  const waiting: Part[] = [];
  const mergeWaiting = ({ question, place }: Asked) => {
    combination ??= new Combination({ question, place }, plan, outer);
    for (const part of waiting.splice(0)) combination.merge(part);
  };
  let unnamed: Asked | undefined;
  try {
    const take: Emit = (record) => {
      const part = { ...readLine(record), place: record.place };
      const namesZone = part.question.zone !== LOCAL;
      if (!namesZone) unnamed ??= part;
      // The result is given in the zone of the lines, so those that say only `local` wait for one that names it.
      waiting.push(part);
      if (namesZone || combination) mergeWaiting(part);
      return Flow.More;
    };
    await outer.input.read(takingEach(take));
    if (unnamed) {
      mergeWaiting(unnamed);
      outer.thread.reporter.advise({
        text: "this partial result says only --tz local, so its zone is taken to be that of the others",
        place: unnamed.place,
        hint: "make it again to have its zone checked",
      });
    }
    if (!combination) {
      throw new Failure("there is no partial result to combine", {
        hint: "check that the runs with --partial succeeded",
      });
    }
    const { factory, chain } = combination;
    await factory.secondInputs.read(factory.thread);
    await chain.prepare();
    return await finish(chain);
  } finally {
    combination?.factory.budget.release();
  }
}

function planFor({ question, place }: Asked, outer: Plan): Plan {
  const command = findCommand(question.command);
  if (!command?.summarises) throw new Failure(`this release cannot combine results of ${question.command}`, { place });
  const { operands, zone } = question;
  const options = question.options.map(({ name, value }) => ({ name, value: name === "fn" ? NO_CODE : value }));
  const [combine, ...later] = outer.stages;
  const gives = combine.asks ? combine.gives : givenBy(command, new Arguments(options, operands));
  const first = {
    ...combine,
    command: command.name,
    operands,
    options,
    gives,
    asks: combine.asks && question,
    namedKeys: question.named ?? [],
  };
  const plan = { ...outer, stages: [first, ...later], input: { ...outer.input, zone } };
  checkChain(plan);
  return plan;
}
