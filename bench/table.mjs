export const seconds = (time) => `${time.toFixed(2)} s`;
export const megabytes = (size) => `${size.toFixed(0)} MB`;
export const verdict = (target, isMet) => `${Number(target.toFixed(2))}${isMet ? "" : ", missed"}`;

export function printRow(cells) {
  console.log(`| ${cells.join(" | ")} |`);
}

export function printHeader(title, columns) {
  console.log(`\n### ${title}\n`);
  printRow(columns);
  printRow(columns.map(() => "---"));
}
