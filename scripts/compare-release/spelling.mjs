// Writes a case as the words of a command line, in one of the many ways that mean the same.

const SHORT_NAMES = {
  prop: "p",
  where: "w",
  match: "m",
  expr: "e",
  "ignore-case": "i",
  quiet: "q",
  output: "o",
  raw: "r",
  null: "0",
  template: "t",
  threads: "j",
};
const ALIASES = { take: "head", takeRight: "tail", view: "cat", aggregate: "agg", sampleSize: "sample" };

export function spell(random, { stages, options, inputWords }) {
  const optionsOf = stages.map((stage) => [...stage.options]);
  for (const option of options) {
    const own = random.pick(optionsOf);
    own.splice(random.integer(0, own.length), 0, option);
  }
  const hasTerminator = random.chance(0.1);
  const inputsAt = hasTerminator || random.chance(0.8) ? stages.length - 1 : random.integer(0, stages.length - 1);

  return stages.flatMap(({ name, operands }, position) => {
    const groups = spellOptions(random, optionsOf[position]);
    const before = groups.splice(0, random.chance(0.2) ? random.integer(0, groups.length) : 0).flat();
    const head = [...(position > 0 ? ["then"] : []), ...before, spellCommand(random, name)];
    const inputs = position === inputsAt ? inputWords : [];
    if (hasTerminator && position === inputsAt) return [...head, ...groups.flat(), "--", ...operands, ...inputs];
    const [early, late] = [groups.splice(0, random.pick([0, 0, 0, 1])), groups.splice(random.pick([1, 9, 9]))];
    return [...head, ...early.flat(), ...operands, ...groups.flat(), ...inputs, ...late.flat()];
  });
}

function spellCommand(random, name) {
  if (random.chance(0.8)) return name;
  return random.pick([ALIASES[name] ?? name, name.toLowerCase(), name.replace(/[A-Z]/g, "-$&").toLowerCase()]);
}

/** The words of each option, or of each cluster such as `-iw COND`. */
function spellOptions(random, options) {
  const groups = [];
  let isClusterOpen = false;
  for (const [name, value] of options) {
    const short = random.chance(0.75) ? SHORT_NAMES[name] : undefined;
    const long = name === "output" && random.chance(0.3) ? "format" : name;
    let word = `--${long}`;
    if (short) word = isClusterOpen ? groups.pop()[0] + short : `-${short}`;
    isClusterOpen = short !== undefined && value === undefined;
    if (value === undefined) groups.push([word]);
    else if (random.chance(0.7)) groups.push([word, value]);
    else groups.push([short ? word + value : `${word}=${value}`]);
  }
  return groups;
}
