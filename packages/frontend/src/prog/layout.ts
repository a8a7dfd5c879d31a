import { at } from "@proofspace/logic";
import { createTokenInstance, type IToken, type TokenType } from "chevrotain";
import { InputError } from "../errors.ts";
import { checkNesting } from "../limits.ts";
import { quoted } from "../suggest.ts";
import * as T from "./tokens.ts";

/** A line of code, with the lines that continue it. */
interface Line {
  readonly margin: string;
  readonly tokens: IToken[];
}

const TAB_WIDTHS = [8, 4, 2];

function retype(token: IToken, type: TokenType | undefined): void {
  if (type) Object.assign(token, { tokenType: type, tokenTypeIdx: type.tokenTypeIdx });
}

const isOneOf = (token: IToken | undefined, ...types: TokenType[]) => types.some((type) => token?.tokenType === type);

/** Gives the words that are not reserved their types, where the file does not use them as names. */
function typeWords(lines: readonly Line[]): void {
  const procedures = new Set(lines.flatMap(({ tokens: [first, name] }) => (isOneOf(first, T.Def) ? name?.image : [])));
  const tokens = lines.flatMap((line) => line.tokens);
  const beforeName = (index: number) => isOneOf(tokens[index + 1], T.Name);
  // In a file with no kinds, `forall i in j.` may bind three threads.
  const namesThread =
    !tokens.some((token) => isOneOf(token, T.Thread)) &&
    tokens.some(({ image }, index) => image === "in" && !beforeName(index));
  for (const [index, token] of tokens.entries()) {
    if (procedures.has(token.image) && !T.RESERVED.has(token.image) && isOneOf(tokens[index + 1], T.Open))
      retype(token, T.Name);
  }
  for (const { tokens: line } of lines) {
    let binders = -1;
    for (const [index, token] of line.entries()) {
      if (/^(forall|exists|∀|∃)$/.test(token.image)) binders = 0;
      else if (binders < 0 || !isOneOf(token, T.Name, T.Comma)) binders = -1;
      else if (binders++ > 0 && token.image === "in" && !namesThread && isOneOf(line[index + 1], T.Name))
        retype(token, T.In);
    }
  }
}

/** The lines of a text. A line goes on while a bracket is open, and a property while the lines are indented. */
function linesOf(text: string): Line[] {
  const tokens = T.tokenize(text);
  const lines: Line[] = [];
  const open: IToken[] = [];
  for (const [index, token] of tokens.entries()) {
    if (open.length === 0 && token.startLine !== tokens[index - 1]?.startLine) {
      const margin = text.slice(token.startOffset - T.positionOf(token).column + 1, token.startOffset);
      const last = lines.at(-1);
      if (!last || !isOneOf(last.tokens[0], T.Property, T.Invariant, T.Enum) || margin.length <= last.margin.length) {
        lines.push({ margin, tokens: [] });
        const assigned = isOneOf(tokens[index + 1], T.Assign, T.Update, T.Count, T.OpenSquare);
        if (!assigned) retype(token, T.DECLARING.get(token.image));
      }
    }
    retype(token, T.RESERVED.get(token.image));
    at(lines, lines.length - 1).tokens.push(token);
    if (isOneOf(token, T.Open, T.OpenSquare, T.OpenBrace)) open.push(token);
    if (isOneOf(token, T.Close, T.CloseSquare, T.CloseBrace)) open.pop();
  }
  for (const token of open) throw new InputError(`this ${quoted(token.image)} is never closed`, T.positionOf(token));
  typeWords(lines);
  return lines;
}

function faultAt(line: Line, cause: string): InputError {
  return new InputError(cause, T.positionOf(at(line.tokens, 0)));
}

function strayIndent({ tokens }: Line, line: Line): InputError {
  const has = (...types: TokenType[]) => tokens.some(({ tokenType }) => types.includes(tokenType));
  const opens = has(T.If, T.Elif, T.Else, T.While, T.Atomic, T.Thread, T.Def);
  if (has(T.Colon) || !(opens || /^(for|select|when)$/.test(at(tokens, 0).image))) {
    return faultAt(line, "this line is indented, but the line before it does not end with `:`");
  }
  const end = markAfter(at(tokens, tokens.length - 1), T.Colon);
  return new InputError("expected `:` before the end of the line", T.positionOf(end));
}

/** How deep in blocks each line stands if a tab is so wide, or why the lines make no sense that way. */
function depthsWith(tab: number, lines: readonly Line[]): number[] | InputError {
  const widths: number[] = [];
  const depths: number[] = [];
  for (const [index, line] of lines.entries()) {
    const width = [...line.margin].reduce((sum, space) => sum + (space === "\t" ? tab - (sum % tab) : 1), 0);
    const deeper = width > (widths.at(-1) ?? -1);
    const opens = index === 0 || lines[index - 1]?.tokens.at(-1)?.tokenType === T.Colon;
    if (deeper && !opens) return strayIndent(at(lines, index - 1), line);
    if (opens && !deeper) return faultAt(line, "expected an indented block after the `:` of the line before");
    if (deeper) widths.push(width);
    while (width < (widths.at(-1) ?? 0)) widths.pop();
    if (width !== widths.at(-1)) return faultAt(line, "the indentation of this line matches no enclosing block");
    depths.push(widths.length - 1);
    checkNesting(widths.length - 1, T.positionOf(at(line.tokens, 0)));
  }
  return depths;
}

/** Tabs and spaces may be mixed as long as only one reading makes sense. */
function depthsOf(lines: readonly Line[]): number[] | InputError {
  const readings = TAB_WIDTHS.map((tab) => depthsWith(tab, lines));
  const [first, ...others] = readings.filter((reading) => Array.isArray(reading));
  const unclear = lines.find((_, index) => others.some((other) => other[index] !== first?.[index]));
  if (unclear)
    return faultAt(unclear, "the block of this line depends on the width of a tab: do not mix tabs and spaces");
  return first ?? at(readings, 0);
}

function markAfter({ image, startOffset, startLine = 1, startColumn = 1 }: IToken, type: TokenType): IToken {
  const [offset, column] = [startOffset + image.length, startColumn + image.length];
  return createTokenInstance(type, "", offset, offset, startLine, startLine, column, column);
}

/** An `elif` or `else` in the middle of a line reads as if it began the next. */
function breakBeforeElse(token: IToken, index: number, line: readonly IToken[]): IToken[] {
  const breaks = index > 0 && (token.tokenType === T.Elif || token.tokenType === T.Else);
  return breaks ? [markAfter(at(line, index - 1), T.Newline), token] : [token];
}

/** The tokens of a text, with its line ends and indentation as tokens too. */
export function layOut(text: string): IToken[] {
  const lines = linesOf(text);
  const depths = depthsOf(lines);
  if (depths instanceof InputError) throw depths;
  return lines.flatMap(({ tokens }, index) => {
    const change = (depths[index + 1] ?? 0) - at(depths, index);
    const marks = [T.Newline, ...new Array<TokenType>(Math.abs(change)).fill(change > 0 ? T.Indent : T.Dedent)];
    return [...tokens.flatMap(breakBeforeElse), ...marks.map((type) => markAfter(at(tokens, tokens.length - 1), type))];
  });
}
