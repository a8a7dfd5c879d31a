export type Style = Readonly<Record<"bold" | "dim" | "green" | "red" | "yellow" | "cyan", (text: string) => string>>;

/** Colour is for a terminal, and not under NO_COLOR. */
export function styleFor(stream: { readonly isTTY?: boolean }, env = process.env): Style {
  const coloured = stream.isTTY === true && !env.NO_COLOR && env.TERM !== "dumb";
  const paint = (on: number, off: number) => (text: string) => (coloured ? `\x1b[${on}m${text}\x1b[${off}m` : text);
  return {
    bold: paint(1, 22),
    dim: paint(2, 22),
    red: paint(31, 39),
    green: paint(32, 39),
    yellow: paint(33, 39),
    cyan: paint(36, 39),
  };
}

export function paintAnswer(answer: string, style: Style): string {
  const colour = answer === "MAYBE" ? style.yellow : answer === "YES" || answer === "VALID" ? style.green : style.red;
  return style.bold(colour(answer));
}

/** A user's text with no control character, so that it can neither start a line nor command the terminal. */
export function printable(text: string): string {
  return text.replace(/\s/gu, " ").replace(/[\p{Cc}\p{Bidi_Control}]/gu, "\uFFFD");
}

/** Rows with their columns lined up. A cell that is far wider than the rest sticks out. */
export function table(rows: readonly (readonly string[])[], widest = 48): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells) {
    for (const [column, { length }] of row.entries()) {
      widths[column] = Math.max(widths[column] ?? 0, length <= widest ? length : 0);
    }
  }
  return cells.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join("  ")
      .trimEnd(),
  );
}

/** Breaks text at spaces into lines of at most `width` characters, as far as its words allow. */
export function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of printable(text).match(/(?:`[^`]{0,60}`|\S)+/g) ?? []) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}

export function showJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

export function indent(lines: readonly string[], by = "  "): string[] {
  return lines.map((line) => (line === "" ? line : by + line));
}
