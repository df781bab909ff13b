// A case is an input and a command line, which follow from the seed and the case's number alone.
import { makeStages, RULE_FILES } from "./commands.mjs";
import { smallInput } from "./inputs.mjs";
import { inputOptions, logOptions, mistakenOptions, outputOptions, resourceOptions } from "./options.mjs";
import { Random } from "./random.mjs";
import { spell } from "./spelling.mjs";

const LARGE_EVERY = 15;

export function makeCase(seed, number, largeInputs) {
  const random = new Random(`${seed} case ${number}`);
  const input = number % LARGE_EVERY === 0 ? largeInputs.get(number / LARGE_EVERY) : smallInput(random);
  const names = input.files.map(({ name }) => name);
  const piped = random.chance(0.3) ? names : [];
  const isPiped = piped.length > 0;
  const inputWords = isPiped ? random.maybe(0.3, "-") : [...names, ...random.maybe(0.02, "absent.json")];

  const stages = makeStages(random);
  // Large files are shared between cases, so nothing may replace them.
  const editableFile = input.isLarge || isPiped ? undefined : names[0];
  const options = [
    ...inputOptions(random, input, isPiped),
    ...logOptions(random),
    ...outputOptions(random, stages.at(-1), editableFile),
    ...resourceOptions(random, input),
    ...mistakenOptions(random),
  ];
  const ruleFiles = stages.at(-1).name === "check" ? Object.entries(RULE_FILES) : [];
  const files = [...input.files, ...ruleFiles.map(([name, text]) => ({ name, data: Buffer.from(text) }))];

  // Both spellings make the same choices, because a message may quote an option as it was typed.
  const words = (all) => spell(new Random(`${seed} words ${number}`), { stages, options: all, inputWords });
  const argv = words(options);
  const oneThreadArgv = options.some(([name]) => name === "threads")
    ? words(options.map(([name, value]) => [name, name === "threads" ? "1" : value]))
    : ["-j", "1", ...argv];
  return { number, input, files, piped, stages, options, argv, oneThreadArgv };
}
