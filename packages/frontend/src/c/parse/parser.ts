import { InputError } from "../../errors.ts";
import { MAX_NESTING } from "../limits.ts";
import type { Entity, Syntax } from "../text/syntax.ts";
import { positionOf, type Token } from "../text/tokens.ts";
import { isName, respelt } from "./keywords.ts";
import { type Names, Scopes } from "./names.ts";

/** A node while it is being built. */
export type Node = { -readonly [Key in keyof Syntax]: Syntax[Key] };

export function node(type: string, token: Token, children: (Syntax | undefined)[] = [], entity?: Entity): Node {
  return { type, field: null, token, depth: 0, children: children.filter((child) => child !== undefined), entity };
}

/** Gives a node its role in its parent. */
export function as<T extends Node | undefined>(field: string, child: T): T {
  if (child) child.field = field;
  return child;
}

export function tooDeep(token: Token): never {
  throw new InputError(`the nesting is more than ${MAX_NESTING} deep`, positionOf(token));
}

/** The state of a recursive descent through the tokens of one file. */
export class Parser {
  readonly scopes: Scopes;
  /** The names that each parameter list declares. A function's body goes on in that scope. */
  readonly parameters = new Map<Syntax, Names>();
  private readonly tokens: readonly Token[];
  private readonly end: Token;
  private index = 0;
  private depth = 0;

  constructor(tokens: readonly Token[], externals: Names) {
    this.tokens = tokens.map((token, index) => respelt(token, tokens[index + 1]));
    this.end = { line: 1, column: 1, ...tokens.at(-1), spaced: true, kind: "symbol", text: "" };
    this.scopes = new Scopes(externals);
  }

  get ended(): boolean {
    return this.index >= this.tokens.length;
  }

  peek(ahead = 0): Token {
    return this.tokens[this.index + ahead] ?? this.end;
  }

  sees(text: string, ahead = 0): boolean {
    return this.peek(ahead).text === text;
  }

  take(): Token {
    return this.tokens[this.index++] ?? this.missing("something");
  }

  accept(text: string): Token | undefined {
    return this.sees(text) ? this.take() : undefined;
  }

  expect(text: string): Token {
    return this.accept(text) ?? this.missing(text);
  }

  name(): Token {
    return isName(this.peek()) ? this.take() : this.missing("a name");
  }

  missing(what: string): never {
    const last = this.tokens[Math.min(this.index, this.tokens.length) - 1];
    const cause = last ? `${what} is missing after ${last.text}` : `${what} is missing before ${this.peek().text}`;
    throw new InputError(cause, positionOf(last ?? this.peek()));
  }

  /** Items with commas between them, up to and with the closing bracket. */
  list<T>(close: string, item: () => T): T[] {
    const items: T[] = [];
    while (!this.sees(close) || (items.length > 0 && close !== "}")) {
      items.push(item());
      if (!this.accept(",")) break;
    }
    this.expect(close);
    return items;
  }

  inParentheses<T>(inner: () => T): T {
    this.expect("(");
    const result = this.nested(inner);
    this.expect(")");
    return result;
  }

  /** The tokens between a parenthesis and its partner. */
  group(): Token[] {
    const tokens: Token[] = [];
    this.expect("(");
    for (let depth = 1, token = this.take(); ; token = this.take()) {
      depth += Number(token.text === "(") - Number(token.text === ")");
      if (depth === 0) return tokens;
      tokens.push(token);
    }
  }

  /** Every cycle of the grammar passes through here, so the stack cannot overflow. */
  nested<T>(inner: () => T): T {
    if (++this.depth > MAX_NESTING) tooDeep(this.peek());
    const result = inner();
    this.depth--;
    return result;
  }

  scoped<T>(inner: () => T, names?: Names): T {
    this.scopes.enter(names);
    const result = inner();
    this.scopes.leave();
    return result;
  }
}
