// Draws docs/picture.svg from what the built program shows on a terminal. It needs `script` from util-linux.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { resolve } from "node:path";

const COMMANDS = [
  "jsontool every --prop active users.json",
  "jsontool countBy level app.log",
  "jsontool sortBy ms:desc then take 3 then pick time,req.path,ms -o table app.log",
  "jsontool omit req --level warn --until 2026-03-01T10:07Z -o log app.log",
];
const [COLUMNS, CELL_WIDTH, LINE_HEIGHT, MARGIN] = [84, 8.4, 20, 18];
const FOREGROUND = "#d8dee9";
const COLOURS = {
  31: "#f47067",
  32: "#8ddb8c",
  33: "#daaa3f",
  34: "#6cb6ff",
  35: "#dcbdfb",
  36: "#56d4dd",
  39: FOREGROUND,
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
  const style = { fill: FOREGROUND, weight: "normal", opacity: 1 };
  let column = 0;
  return line.split("\x1b[").map((part, index) => {
    const [, code, text] = index === 0 ? [part, "", part] : /^(\d+)m(.*)/s.exec(part);
    style.fill = COLOURS[code] ?? style.fill;
    Object.assign(style, { 1: { weight: "bold" }, 2: { opacity: 0.6 }, 22: { weight: "normal", opacity: 1 } }[code]);
    const [x, y, width] = [MARGIN + column * CELL_WIDTH, MARGIN + (row + 0.75) * LINE_HEIGHT, text.length * CELL_WIDTH];
    column += text.length;
    const escaped = text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
    const attributes = `fill="${style.fill}" font-weight="${style.weight}" opacity="${style.opacity}"`;
    return (
      text && `<text x="${x.toFixed(1)}" y="${y}" textLength="${width.toFixed(1)}" ${attributes}>${escaped}</text>\n`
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
    `<title>jsontool on a terminal</title>\n<rect ${size} rx="8" fill="#1c2128"/>\n${lines.flatMap(drawLine).join("")}</svg>\n`,
);
