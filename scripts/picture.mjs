// Draws docs/picture.svg from what the built program shows on a terminal. It needs `script` from util-linux.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { resolve } from "node:path";

const COMMANDS = [
  "jsontool countBy 'toLower(msg)' then take 3 app.log",
  "jsontool filter -i -w msg~timeout -B 1 then omit req,pool -o log app.log",
  "jsontool aggregate 'n=count(),slow=count(ms>250),max(ms)' --by service -o table app.log",
  "jsontool every -e 'age >= 18 && active' users.json",
];
const [COLUMNS, CELL_WIDTH, LINE_HEIGHT, MARGIN] = [92, 8.4, 20, 18];
const [FOREGROUND, BACKGROUND] = ["#d8dee9", "#1c2128"];
const COLOURS = {
  31: "#f47067",
  32: "#8ddb8c",
  33: "#daaa3f",
  34: "#6cb6ff",
  35: "#dcbdfb",
  36: "#56d4dd",
  39: FOREGROUND,
};
const EFFECTS = {
  1: { weight: "bold" },
  2: { opacity: 0.6 },
  7: { isInverse: true },
  22: { weight: "normal", opacity: 1 },
  27: { isInverse: false },
};

function terminalOutput(command) {
  const script = `stty cols ${COLUMNS}; ${command.replace("jsontool", resolve("bin/jsontool.js"))}; true`;
  const env = { PATH: process.env.PATH, TERM: "xterm" };
  return execFileSync("script", ["-qec", script, "/dev/null"], { cwd: "examples", env, encoding: "utf8" }).replaceAll(
    "\r",
    "",
  );
}

/** Each run of one style is placed and stretched to its cells, so the picture aligns in any monospaced font. */
function drawLine(line, row) {
  const style = { fill: FOREGROUND, weight: "normal", opacity: 1, isInverse: false };
  let column = 0;
  return line.split("\x1b[").map((part, index) => {
    const [, code, text] = index === 0 ? [part, "", part] : /^(\d+)m(.*)/s.exec(part);
    style.fill = COLOURS[code] ?? style.fill;
    Object.assign(style, EFFECTS[code]);
    const [x, y, width] = [MARGIN + column * CELL_WIDTH, MARGIN + (row + 0.75) * LINE_HEIGHT, text.length * CELL_WIDTH];
    column += text.length;
    const escaped = text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
    const attributes = `fill="${style.isInverse ? BACKGROUND : style.fill}" font-weight="${style.weight}" opacity="${style.opacity}"`;
    const box = `x="${x.toFixed(1)}" y="${MARGIN + row * LINE_HEIGHT + 1}" width="${width.toFixed(1)}" height="${LINE_HEIGHT - 2}"`;
    const behind = style.isInverse ? `<rect ${box} fill="${style.fill}"/>` : "";
    return (
      text &&
      `${behind}<text x="${x.toFixed(1)}" y="${y}" textLength="${width.toFixed(1)}" ${attributes}>${escaped}</text>\n`
    );
  });
}

const lines = COMMANDS.map((command) => `\x1b[32m$\x1b[39m \x1b[1m${command}\x1b[22m\n${terminalOutput(command)}`)
  .join("\n")
  .trimEnd()
  .split("\n");
const size = `width="${Math.round(COLUMNS * CELL_WIDTH + 2 * MARGIN)}" height="${lines.length * LINE_HEIGHT + 2 * MARGIN}"`;
writeFileSync(
  "docs/picture.svg",
  `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="Menlo, 'DejaVu Sans Mono', monospace" font-size="14" xml:space="preserve">\n` +
    `<title>jsontool on a terminal</title>\n<rect ${size} rx="8" fill="${BACKGROUND}"/>\n${lines.flatMap(drawLine).join("")}</svg>\n`,
);
