import { InputError, NeedsPreprocessor } from "../../errors.ts";
import { MAX_NESTING, MAX_TOKENS } from "../limits.ts";
import { movedTo, positionOf, type Token, tokenize } from "./tokens.ts";

interface Macro {
  /** Absent for an object-like macro. A variadic one ends with `__VA_ARGS__`. */
  readonly parameters?: readonly string[];
  readonly body: readonly Token[];
}

/** A token, with the macros that it came from and so may not call again. */
interface Marked extends Token {
  readonly hidden?: ReadonlySet<string>;
}

const REST = "__VA_ARGS__";

function parametersOf(name: Token, list: readonly Token[]): string[] {
  const text = list.map((token) => token.text).join(" ");
  const parameters = text === "" ? [] : text.split(" , ");
  if (parameters.some((parameter) => parameter.includes(" "))) {
    throw new NeedsPreprocessor(`the parameter list of the macro ${name.text}`, positionOf(name));
  }
  return parameters.map((parameter) => (parameter === "..." ? REST : parameter));
}

function stringify(argument: readonly Token[], place: Token): Token {
  const spelt = ({ kind, text }: Token) => (kind === "symbol" ? text : text.replace(/["\\]/g, "\\$&"));
  const text = argument.map((token, index) => (index > 0 && token.spaced ? " " : "") + spelt(token)).join("");
  const inexact = argument.some((token, index) => token.inexact || (index > 0 && token.spaced === undefined));
  return { ...place, kind: "string", text: `"${text}"`, inexact };
}

/** Tokens that replace one take its leading space, so that `#` sees it. */
function inPlaceOf({ spaced }: Token, [first, ...rest]: readonly Marked[]): Marked[] {
  return first ? [{ ...first, spaced: first.spaced === undefined ? undefined : spaced }, ...rest] : [];
}

/** Compilers differ on the space that is left where something gave no tokens. This marks the place. */
const GAP: Token = { kind: "symbol", text: "", spaced: undefined, line: 0, column: 0 };

function withoutGaps(tokens: readonly Marked[]): Marked[] {
  const follows = (index: number) => tokens[index - 1]?.text === "";
  return tokens.flatMap((token, index) =>
    token.text === "" ? [] : follows(index) ? { ...token, spaced: undefined } : token,
  );
}

function paste(left: Token, right: Token, call: Token): Token {
  const [token, ...more] = tokenize(left.text + right.text);
  if (token && more.length === 0 && !left.inexact && !right.inexact) return { ...token, spaced: left.spaced };
  throw new NeedsPreprocessor(`pasting ${left.text} and ${right.text} in a macro`, positionOf(call));
}

/** Takes a call's arguments from `pending`, whose last token is the opening parenthesis. */
function takeArguments(call: Token, parameters: readonly string[], pending: Marked[]) {
  const values: Marked[][] = [[]];
  const variadic = parameters.at(-1) === REST;
  while (pending.pop()?.text === "");
  for (let depth = 0, token = pending.pop(); token; token = pending.pop()) {
    if (token.text === ")" && depth === 0) {
      if (variadic && values.length === parameters.length - 1) values.push([]);
      if (parameters.length === 0 && values[0]?.every(({ text }) => text === "")) values.shift();
      if (values.length === parameters.length) return { values, close: token };
      throw new InputError(`the macro ${call.text} takes ${parameters.length} arguments`, positionOf(call));
    }
    depth += Number(token.text === "(") - Number(token.text === ")");
    if (token.text === "," && depth === 0 && !(variadic && values.length === parameters.length)) values.push([]);
    else values.at(-1)?.push(token);
  }
  throw new InputError(`this call of the macro ${call.text} is not closed`, positionOf(call));
}

/** The macros in force, and their expansion by Prosser's hide sets. */
export class Macros {
  private readonly table = new Map<string, Macro>();
  /** What each `#line` adds to the numbers of the lines after it. */
  private readonly shifts: { readonly after: number; readonly by: bigint }[] = [];
  private work = 0;

  /** `mayBeMacro` tells the names that the compiler or a header may have defined, unknown to us. */
  constructor(private readonly mayBeMacro: (name: string) => boolean) {}

  has(name: string): boolean {
    return this.table.has(name);
  }

  undefine(name: string): void {
    this.table.delete(name);
  }

  define(name: Token, rest: readonly Token[]): void {
    const optional = rest.find(({ text }) => text === "__VA_OPT__");
    if (optional) throw new NeedsPreprocessor(optional.text, positionOf(optional));
    if (rest[0]?.text !== "(" || rest[0].spaced) {
      this.table.set(name.text, { body: rest });
      return;
    }
    const close = rest.findIndex((token) => token.text === ")");
    if (close < 0) throw new InputError("the parameters of this macro are not closed", positionOf(name));
    this.table.set(name.text, { parameters: parametersOf(name, rest.slice(1, close)), body: rest.slice(close + 1) });
  }

  /** Gives the line that follows `after` the number that `rest` begins with, for `__LINE__` alone. */
  renumber(after: number, rest: readonly Token[]): void {
    const number = this.expand(rest)[0]?.text ?? "";
    if (/^\d+$/.test(number)) this.shifts.push({ after, by: BigInt(number) - BigInt(after + 1) });
  }

  private lineOf(token: Token): string {
    const { line, within } = token;
    if (within !== undefined) throw new NeedsPreprocessor("__LINE__ in a header", positionOf(token));
    return `${BigInt(line) + (this.shifts.findLast(({ after }) => after < line)?.by ?? 0n)}`;
  }

  expand(tokens: readonly Token[]): Token[] {
    return this.rescan(tokens, 0).filter(({ text }) => text !== "");
  }

  private rescan(tokens: readonly Marked[], depth: number): Marked[] {
    const pending = tokens.toReversed();
    const output: Marked[] = [];
    for (let token = pending.pop(); token; token = pending.pop()) {
      this.charge(1, token);
      const macro = token.hidden?.has(token.text) ? undefined : this.table.get(token.text);
      const opens = () => pending.findLast(({ text }) => text !== "")?.text === "(";
      if (macro && (!macro.parameters || opens())) this.call(token, macro, pending, depth);
      else if (token.text === "__LINE__") output.push({ ...token, kind: "number", text: this.lineOf(token) });
      else {
        const doubtful = depth > 0 && token.kind === "word" && !this.has(token.text) && this.mayBeMacro(token.text);
        output.push(doubtful ? { ...token, inexact: true } : token);
      }
    }
    return output;
  }

  charge(tokens: number, place: Token): void {
    this.work += tokens;
    if (this.work <= MAX_TOKENS) return;
    throw new InputError(`the file has more than ${MAX_TOKENS} tokens, with its macros expanded`, positionOf(place));
  }

  private call(call: Marked, macro: Macro, pending: Marked[], depth: number): void {
    const { values, close } = macro.parameters
      ? takeArguments(call, macro.parameters, pending)
      : { values: [], close: call };
    const hidden = new Set([...(call.hidden ?? [])].filter((name) => close.hidden?.has(name))).add(call.text);
    this.charge(hidden.size, call);
    if (depth + hidden.size > MAX_NESTING) {
      throw new InputError(`macros are nested more than ${MAX_NESTING} deep`, positionOf(call));
    }
    for (const token of inPlaceOf(call, this.substitute(call, macro, values, depth)).reverse()) {
      this.charge((token.hidden?.size ?? 0) + token.text.length / 100, call);
      const marks = token.hidden ? new Set([...token.hidden, ...hidden]) : hidden;
      pending.push({ ...movedTo(token, call), hidden: marks });
    }
  }

  private substitute(call: Token, { parameters, body }: Macro, values: readonly Marked[][], depth: number): Marked[] {
    const argumentFor = (token?: Token) => values[parameters?.indexOf(token?.text ?? "") ?? -1];
    const pieces: Marked[][] = [];
    for (const [index, token] of body.entries()) {
      const [before, after, argument] = [body[index - 1], body[index + 1], argumentFor(token)];
      if (token.text === "##" || (argument && before?.text === "#")) continue;
      const quoted = token.text === "#" ? argumentFor(after) : undefined;
      const pasted = before?.text === "##" || after?.text === "##";
      let piece = quoted ? [stringify(withoutGaps(quoted), token)] : [token];
      if (argument) piece = inPlaceOf(token, pasted ? withoutGaps(argument) : this.rescan(argument, depth + 1));
      this.charge(piece.length, call);
      if (before?.text === "##") {
        const earlier = withoutGaps(pieces.pop() ?? []);
        const [left, right] = [earlier.at(-1), piece[0]];
        // GNU's `, ## __VA_ARGS__` drops the comma if no argument follows.
        if (left?.text === "," && token.text === REST)
          piece = right ? [...earlier, GAP, ...piece] : earlier.slice(0, -1);
        else if (left && right) piece = [...earlier.slice(0, -1), paste(left, right, call), ...piece.slice(1)];
        else piece = left ? [...earlier, GAP] : [GAP, ...piece];
      }
      pieces.push(piece.length > 0 ? piece : [GAP]);
    }
    return pieces.length > 0 ? pieces.flat() : [GAP];
  }
}
