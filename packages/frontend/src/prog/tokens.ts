import type { Position } from "@proofspace/program";
import { createToken, type IToken, Lexer, type TokenType } from "chevrotain";
import { InputError } from "../errors.ts";
import { quoted } from "../suggest.ts";
import type { Word } from "./syntax.ts";

const abstract = (name: string, label: string) => createToken({ name, label, pattern: Lexer.NA });

export const Newline = abstract("Newline", "the end of the line");
export const Indent = abstract("Indent", "an indented block");
export const Dedent = abstract("Dedent", "the end of the block");
export const Operator = abstract("Operator", "an operator");
export const Connective = abstract("Connective", "a connective");
export const Sign = abstract("Sign", "`!` or `-`");
export const In = abstract("In", "`in`");
export const Equality = abstract("Equality", "`==` or `!=`");

const WORD = /[\p{L}_][\p{L}\p{Nd}_]*/uy;
export const Name = createToken({
  name: "Name",
  label: "a name",
  line_breaks: false,
  pattern: (text, offset) => {
    WORD.lastIndex = offset;
    return WORD.exec(text);
  },
});
export const Numeral = createToken({ name: "Numeral", label: "a number", pattern: /\d+/ });

/** Words that name nothing else. */
export const RESERVED = new Map<string, TokenType>();
/** Words that are special only where they begin a declaration. */
export const DECLARING = new Map<string, TokenType>();

function keyword(table: Map<string, TokenType>, ...words: string[]): TokenType {
  const type = abstract(words.join("_"), words.map(quoted).join(" or "));
  for (const word of words) table.set(word, type);
  return type;
}

export const If = keyword(RESERVED, "if");
export const Elif = keyword(RESERVED, "elif");
export const Else = keyword(RESERVED, "else");
export const While = keyword(RESERVED, "while");
export const Atomic = keyword(RESERVED, "atomic");
export const Guard = keyword(RESERVED, "assume", "await", "assert");
export const Jump = keyword(RESERVED, "skip", "break", "continue");
export const Truth = keyword(RESERVED, "true", "false");
export const Threads = keyword(DECLARING, "threads");
export const Scope = keyword(DECLARING, "global", "local");
export const Init = keyword(DECLARING, "init");
export const Property = keyword(DECLARING, "property");
export const Invariant = keyword(DECLARING, "invariant");
export const Const = keyword(DECLARING, "const");
export const Enum = keyword(DECLARING, "enum");
export const Thread = keyword(DECLARING, "thread");
export const Def = keyword(DECLARING, "def");

const SYMBOLS: TokenType[] = [];

function symbol(label: string, pattern: RegExp, ...categories: TokenType[]): TokenType {
  const type = createToken({ name: `Symbol${SYMBOLS.length}`, label: quoted(label), pattern, categories });
  SYMBOLS.push(type);
  return type;
}

// A symbol comes before those that are its prefix.
symbol("<->", /<->|↔/, Connective);
export const Arrow = symbol("->", /->|→/, Operator, Connective);
symbol("&&", /&&|\|\||∧|∨/, Operator, Connective);
symbol("==", /==|!=|≠/, Operator, Equality);
symbol("<=", /<=|>=|≤|≥/, Operator);
export const Count = symbol("++", /\+\+|--/);
export const Update = symbol("+=", /[+-]=/);
export const Assign = symbol("=", /=/);
export const Less = symbol("<", /</, Operator);
export const Greater = symbol(">", />/, Operator);
export const Star = symbol("*", /\*/, Operator);
symbol("+", /[+/%]/, Operator);
symbol("-", /-/, Operator, Sign);
export const Not = symbol("!", /!|¬/, Sign);
export const Quantifier = symbol("∀", /∀|∃/);
export const Open = symbol("(", /\(/);
export const Close = symbol(")", /\)/);
export const OpenSquare = symbol("[", /\[/);
export const CloseSquare = symbol("]", /]/);
export const OpenBrace = symbol("{", /\{/);
export const CloseBrace = symbol("}", /}/);
export const Query = symbol("?", /\?/);
export const Colon = symbol(":", /:/);
export const Comma = symbol(",", /,/);
export const Dot = symbol(".", /\./);
export const At = symbol("@", /@/);

const Blank = createToken({ name: "Blank", pattern: /[ \t\f\r\n\u00a0]+|(?:\/\/|#)[^\r\n]*/, group: Lexer.SKIPPED });
const LEXED = [Blank, Numeral, ...SYMBOLS, Name];

const LEXER = new Lexer(LEXED, { positionTracking: "onlyStart", recoveryEnabled: false, skipValidations: true });

export const VOCABULARY = [
  ...[Newline, Indent, Dedent, Operator, Connective, Sign, In, Equality],
  ...new Set([...RESERVED.values(), ...DECLARING.values()]),
  ...LEXED,
];

const PLAIN = new Map(
  Object.entries({
    "∧": "&&",
    "∨": "||",
    "¬": "!",
    "→": "->",
    "↔": "<->",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "∀": "forall",
    "∃": "exists",
  }),
);

const HINTS = new Map(
  Object.entries({
    ";": "a statement ends with its line",
    "&": "write `&&`",
    "|": "write `||`",
  }),
);

export function positionOf(token: IToken): Position {
  return { line: token.startLine ?? 1, column: token.startColumn ?? 1 };
}

export function wordOf(token: IToken): Word {
  return { text: PLAIN.get(token.image) ?? token.image, position: positionOf(token) };
}

export function tokenize(text: string): IToken[] {
  const { tokens, errors } = LEXER.tokenize(text);
  for (const { offset, line = 1, column = 1 } of errors) {
    const character = String.fromCodePoint(text.codePointAt(offset) ?? 0);
    const hint = HINTS.has(character) ? `: ${HINTS.get(character)}` : "";
    throw new InputError(`${quoted(character)} is not part of the language${hint}`, { line, column });
  }
  return tokens;
}
