import type { SourceFile } from "../../toolchain.ts";
import { checkPragma } from "./pragmas.ts";
import { type Token, tokenLines } from "./tokens.ts";

/** A preprocessor keeps lines but not columns, so each token is looked for in the line that it came from. */
function columnsIn(line: string, tokens: readonly Token[]): number[] {
  let [from, column] = [0, 1];
  return tokens.map(({ text }) => {
    const rest = line.slice(from, from + 200);
    const gap = /^(?:\s|\/\*.*?\*\/)*/.exec(rest)?.[0].length ?? 0;
    column = from + gap + 1;
    if (line.startsWith(text, from + gap)) from += gap + text.length;
    return Math.min(column, line.length + 1);
  });
}

/**
 * The tokens that a preprocessor has written, at their positions in the source. A marker `# LINE "NAME" 1` enters a
 * header and `… 2` leaves one. A header's tokens stand at its `#include`.
 */
export function expandedTokens(output: string, source: SourceFile, file: string | undefined): Token[] {
  const lines = source.text.split("\n");
  const tokens: Token[] = [];
  let [depth, shift, name] = [0, 0, ""];
  let included: Token[] = [];
  const place = (line: number) => Math.max(1, Math.min(line, lines.length));
  for (const found of tokenLines(output)) {
    const [first, second, third, flag] = found;
    if (!first) continue;
    const line = first.line + shift;
    if (first.text !== "#" && depth > 0) {
      const within = `${name}:${line}`;
      for (const token of found) included.push({ ...token, within });
    } else if (first.text !== "#") {
      const columns = columnsIn(lines[line - 1] ?? "", found);
      for (const [index, token] of found.entries())
        tokens.push({ ...token, line: place(line), column: columns[index] ?? 1, file });
    } else if (second?.text === "pragma") {
      const text = found.slice(2).map((token) => token.text);
      checkPragma({ ...first, line: place(depth > 0 ? 1 : line), file }, text.join(" "));
    } else if (second?.kind === "number") {
      [shift, name] = [Number(second.text) - first.line - 1, third?.text.slice(1, -1).replace(/.*\//, "") ?? name];
      depth += Number(flag?.text === "1") - Number(flag?.text === "2");
      if (depth > 0) continue;
      for (const token of included) tokens.push({ ...token, line: place(Number(second.text) - 1), column: 1, file });
      included = [];
    }
  }
  return tokens.concat(included.map((token) => ({ ...token, line: 1, column: 1, file })));
}
