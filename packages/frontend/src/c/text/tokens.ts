import { InputError, type SourcePosition } from "../../errors.ts";

export interface Token extends SourcePosition {
  readonly kind: "word" | "number" | "character" | "string" | "symbol";
  readonly text: string;
  /** Whether white space comes before it. Undefined next to a macro or an argument that gave nothing. */
  readonly spaced: boolean | undefined;
  /** Whether a compiler might spell it otherwise. The contents of such a string are unknown. */
  readonly inexact?: boolean;
}

const PATTERNS = [
  ["space", /[ \t\f\v]+|\/\/[^\n]*|\/\*[\s\S]*?(?:\*\/|$)/uy],
  ["string", /(?:u8|[LuU])?"(?:[^"\\\n]|\\.)*"/uy],
  ["character", /[LuU]?'(?:[^'\\\n]|\\.)+'/uy],
  [
    "word",
    /(?:[\p{L}_$]|\\u[\da-fA-F]{4}|\\U000[\da-fA-F]{5})(?:[\p{L}\p{N}_$]|\\u[\da-fA-F]{4}|\\U000[\da-fA-F]{5})*/uy,
  ],
  ["number", /\.?\d(?:[eEpP][+-]|[\w.])*/uy],
  ["symbol", /\.\.\.|%:%:|<[:%]|[:%]>|%:|<<=|>>=|->|\+\+|--|<<|>>|&&|\|\||##|[-+*/%&|^<>=!]=|[\s\S]/uy],
] as const;

const DIGRAPHS = new Map(Object.entries({ "<:": "[", ":>": "]", "<%": "{", "%>": "}", "%:": "#", "%:%:": "##" }));

/** A digraph is its bracket, and `\u00e9` in a name is its letter. */
function plain(token: Token): Token {
  const letter = (_: string, digits: string) => String.fromCodePoint(Number.parseInt(digits, 16));
  const escaped = token.kind === "word" && token.text.includes("\\");
  const text = escaped ? token.text.replace(/\\(?:u|U0{3})((?<=u).{4}|.{5})/g, letter) : DIGRAPHS.get(token.text);
  return text === undefined ? token : { ...token, text, inexact: true };
}

function scan(text: string, index: number) {
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = index;
    if (pattern.test(text)) return { kind, text: text.slice(index, pattern.lastIndex) };
  }
  throw new RangeError("the text has ended");
}

/** The text with continued lines joined, and where each line of the source starts in it. */
function splice(source: string): { text: string; starts: number[] } {
  const starts: number[] = [];
  let text = "";
  for (const line of source.split(/\r\n?|\n/)) {
    starts.push(text.length);
    const trimmed = line.trimEnd();
    text += trimmed.endsWith("\\") ? trimmed.slice(0, -1) : `${line}\n`;
  }
  return { text: `${text}\n`, starts };
}

/** The tokens of each logical line that has any. */
export function* tokenLines(source: string, file?: string): Generator<Token[]> {
  const { text, starts } = splice(source);
  let tokens: Token[] = [];
  let [line, spaced] = [1, false];
  for (let index = 0; index < text.length; ) {
    while ((starts[line] ?? Infinity) <= index) line++;
    const column = index - (starts[line - 1] ?? 0) + 1;
    const { kind, text: found } = scan(text, index);
    index += found.length;
    if (found === "\n") {
      if (tokens.length > 0) yield tokens;
      tokens = [];
    } else if (kind !== "space") tokens.push(plain({ kind, text: found, spaced, line, column, file }));
    else if (found.startsWith("/*") && index === text.length) {
      throw new InputError("this comment is not closed", positionOf({ line, column, file }));
    }
    spaced = kind === "space" || found === "\n";
  }
}

export function tokenize(source: string): Token[] {
  return [...tokenLines(source)].flat();
}

export function positionOf({ line, column, file, within }: SourcePosition): SourcePosition {
  const position = file === undefined ? { line, column } : { line, column, file };
  return within === undefined ? position : { ...position, within };
}

/** The token, as if it stood at another place. */
export function movedTo<T extends Token>(token: T, { line, column, file, within }: SourcePosition): T {
  return { ...token, line, column, file, within };
}
