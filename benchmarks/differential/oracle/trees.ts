// The oracle's own reading of expressions and formulas. It trusts its input to be well formed.

/**
 * `op` is `number`, `name`, `cell`, `call`, `chain` (whose `name` lists the comparisons), a quantifier (whose `name`
 * is its variable), `{` for a state atom, or an operator as it is written.
 */
export interface Tree {
  readonly op: string;
  readonly name: string;
  readonly parts: readonly Tree[];
  /** The kind that a quantifier ranges over. */
  readonly of?: string;
}

export const tree = (op: string, name: string, ...parts: Tree[]): Tree => ({ op, name, parts });
export const part = ({ parts }: Pick<Tree, "parts">, index: number) => parts[index] as Tree;

const SIGNS: Record<string, string> = {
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
};
const EXPRESSIONS = [["->"], ["||"], ["&&"], ["==", "!="], ["<", "<=", ">", ">="], ["+", "-"], ["*", "/", "%"]];
const FORMULAS = [["<->"], ["->"], ["||"], ["&&"], ["U", "W", "R"]];

export function tokensOf(line: string): string[] {
  const tokens = line.replace(/(\/\/|#).*/, "").match(/[\p{L}\d_]+|<->|->|&&|\|\||\+\+|--|[-+<>=!]=|\S/gu) ?? [];
  return tokens.map((token) => SIGNS[token] ?? token);
}

/** Reads the tokens of one line from left to right. */
export class Cursor {
  private index = 0;

  constructor(private readonly tokens: readonly string[]) {}

  peek(ahead = 0): string {
    return this.tokens[this.index + ahead] ?? "";
  }

  next(): string {
    if (!this.peek()) throw new SyntaxError(`the line ends early: ${this.tokens.join(" ")}`);
    return this.tokens[this.index++] as string;
  }

  eat(...words: string[]): string | undefined {
    return words.includes(this.peek()) ? this.next() : undefined;
  }

  /** What `read` gives, followed by a closing token. */
  before<T>(closing: string, read: () => T): T {
    const result = read();
    if (!this.eat(closing)) throw new SyntaxError(`expected ${closing}: ${this.tokens.join(" ")}`);
    return result;
  }

  list<T>(read: () => T): T[] {
    const items = this.peek() === ")" ? [] : [read()];
    while (this.eat(",")) items.push(read());
    return items;
  }

  /** After `forall` or `exists`. */
  quantified(op: string, body: () => Tree): Tree {
    const binders: { name: string; of?: string }[] = [];
    for (let group = 0; !this.eat("."); this.eat(",")) {
      binders.push({ name: this.next() });
      const of = this.eat("in") && this.next();
      for (; of && group < binders.length; group++) Object.assign(binders[group] ?? {}, { of });
    }
    return binders.reduceRight<Tree>((inner, binder) => ({ op, parts: [inner], ...binder }), body());
  }

  expression(): Tree {
    const test = this.binary(0);
    if (!this.eat("?")) return test;
    return tree(
      "?",
      "",
      test,
      this.before(":", () => this.expression()),
      this.expression(),
    );
  }

  private binary(level: number): Tree {
    const operators = EXPRESSIONS[level];
    if (!operators) return this.operand();
    const [parts, names] = [[this.binary(level + 1)], [] as string[]];
    for (let op = this.eat(...operators); op; op = this.eat(...operators)) {
      names.push(op);
      parts.push(this.binary(op === "->" ? level : level + 1));
    }
    if (names.length > 0 && (level === 3 || level === 4)) return tree("chain", names.join(" "), ...parts);
    return parts.reduce((left, right, index) => tree(names[index - 1] ?? "", "", left, right));
  }

  operand(): Tree {
    const word = this.next();
    if (word === "(") return this.before(")", () => this.expression());
    if (word === "!") return tree("!", "", this.operand());
    if (word === "-") return tree("-", "", tree("number", "0"), this.operand());
    if (word === "*") return tree("call", "nondet");
    if (/^(\d|true$|false$)/.test(word)) return tree("number", { true: "1", false: "0" }[word] ?? word);
    if (word === "forall" || word === "exists") return this.quantified(word, () => this.expression());
    if (this.eat("["))
      return tree(
        "cell",
        word,
        this.before("]", () => this.expression()),
      );
    if (this.eat("(")) return tree("call", word, ...this.before(")", () => this.list(() => this.expression())));
    return tree("name", word);
  }

  /** `command` reads what stands before the colon of a command atom, and gives its mark. */
  formula(command: () => string, level = 0): Tree {
    const operators = FORMULAS[level];
    if (!operators) return this.unary(command);
    const left = this.formula(command, level + 1);
    const op = this.eat(...operators);
    return op ? tree(op, "", left, this.formula(command, level)) : left;
  }

  private unary(command: () => string): Tree {
    if (/^[\p{L}_]/u.test(this.peek()) && !/^([XFG]+|forall|exists)$/.test(this.peek())) {
      const first = this.operand();
      const op = this.eat("==", "!=");
      return op ? tree("chain", op, first, this.operand()) : first;
    }
    const word = this.next();
    if (word === "(") return this.before(")", () => this.formula(command));
    if (word === "{")
      return tree(
        "{",
        "",
        this.before("}", () => this.expression()),
      );
    if (word === "<")
      return tree(
        "call",
        this.before(":", command),
        this.before(">", () => tree("name", this.next())),
      );
    if (word === "forall" || word === "exists") return this.quantified(word, () => this.formula(command));
    return [...word].reduceRight((body, op) => tree(op, "", body), this.unary(command));
  }
}
