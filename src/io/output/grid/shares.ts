// The shares and bars beside counts on a terminal.

const EIGHTHS = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];

export const SHARE_WIDTH = "100.0%".length;

export function shareOf(count: number, total: number): string {
  return total > 0 ? `${((100 * count) / total).toFixed(1)}%` : "";
}

/** The length is in columns. Even the shortest bar can be seen. */
export function bar(length: number): string {
  const eighths = Math.max(1, Math.round(length * 8));
  return "█".repeat(eighths >> 3) + EIGHTHS[eighths & 7];
}
