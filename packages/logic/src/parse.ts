import { select } from "./arrays.ts";
import { at } from "./collections.ts";
import { ite } from "./conditionals.ts";
import { all, eq, FALSE, type Formula, ge, gt, le, lt, ne, not, some, TRUE } from "./formula.ts";
import { OPERATORS, type Operator } from "./operators.ts";
import { exists, forall } from "./quantifiers.ts";
import { constant, divide, isConstant, multiply, negate, remainder, sum, type Term, variable } from "./term.ts";

const TOKEN = /\d+|[\p{L}_?#][\p{L}\p{N}_.?#@'~]*|[<>=!]=|&&|\|\||\S/gu;
const NAME = /^[\p{L}_?#]/u;
const RELATIONS = new Map(Object.entries({ ">=": ge, "<=": le, ">": gt, "<": lt, "==": eq, "!=": ne }));
const PRODUCTS = new Map(Object.entries({ "*": multiply, "/": divide, "%": remainder }));
const MAX_DEPTH = 200;
const MAX_EXPANSION = 10_000;

/** Reads what `showTerm` and `showFormula` write. Parentheses hold either sort, so sorts are checked on use. */
class Reader {
  private readonly tokens: string[];
  private index = 0;
  private depth = 0;
  /** Quotients of numbers, such as `1/2`, that have lost their fraction. */
  private readonly rounded = new Set<Term>();

  constructor(private readonly text: string) {
    this.tokens = text.match(TOKEN) ?? [];
  }

  private fail(cause: string): never {
    throw new SyntaxError(`${cause} in ${JSON.stringify(this.text.slice(0, 80))}`);
  }

  private accept(token: string): boolean {
    if (this.tokens[this.index] !== token) return false;
    this.index++;
    return true;
  }

  private acceptFrom<T>(table: ReadonlyMap<string, T>): T | undefined {
    const found = table.get(this.tokens[this.index] ?? "");
    if (found) this.index++;
    return found;
  }

  term(value: Term | Formula): Term {
    return "kind" in value ? this.fail("a number was expected") : value;
  }

  formula(value: Term | Formula): Formula {
    return "kind" in value ? value : this.fail("a condition was expected");
  }

  whole(): Term | Formula {
    const value = this.top();
    return this.index < this.tokens.length ? this.fail("text is left over") : value;
  }

  private top(): Term | Formula {
    try {
      return this.junction("||");
    } catch (error) {
      // An operator was given an operand of the wrong sort.
      if (error instanceof RangeError) this.fail(error.message);
      throw error;
    }
  }

  private junction(operator: "||" | "&&"): Term | Formula {
    const operands: (Term | Formula)[] = [];
    do operands.push(operator === "||" ? this.junction("&&") : this.comparison());
    while (this.accept(operator));
    if (operands.length === 1) return at(operands, 0);
    return (operator === "||" ? some : all)(operands.map((operand) => this.formula(operand)));
  }

  private comparison(): Term | Formula {
    const left = this.sum();
    const relation = this.acceptFrom(RELATIONS);
    return relation ? relation(this.term(left), this.term(this.sum())) : left;
  }

  private sum(): Term | Formula {
    const operands = [this.product()];
    for (;;) {
      if (this.accept("+")) operands.push(this.product());
      else if (this.accept("-")) operands.push(negate(this.term(this.product())));
      else return operands.length === 1 ? at(operands, 0) : sum(operands.map((operand) => this.term(operand)));
    }
  }

  private product(): Term | Formula {
    let value = this.primary();
    for (let count = 0, apply = this.acceptFrom(PRODUCTS); apply; count++, apply = this.acceptFrom(PRODUCTS)) {
      const [left, right] = [this.term(value), this.term(this.primary())];
      if (count > MAX_DEPTH || left.summands.length * right.summands.length > MAX_EXPANSION) {
        this.fail("a product is too large");
      }
      if (
        apply === multiply &&
        this.rounded.has(isConstant(left) ? left : right) &&
        !(isConstant(left) && isConstant(right))
      ) {
        this.fail("a coefficient is a fraction, which would be rounded down; multiply the whole by its denominator");
      }
      value = apply(left, right);
      if (apply === divide && isConstant(value) && remainder(left, right).constant !== 0n) this.rounded.add(value);
    }
    return value;
  }

  private primary(): Term | Formula {
    if (++this.depth > MAX_DEPTH) this.fail("the nesting is too deep");
    const value = this.atom(this.tokens[this.index++] ?? this.fail("the text ends early"));
    this.depth--;
    return value;
  }

  private atom(token: string): Term | Formula {
    if (token === "-") return negate(this.term(this.primary()));
    if (token === "!") return not(this.formula(this.primary()));
    if (token === "true" || token === "false") return token === "true" ? TRUE : FALSE;
    if (/^\d/.test(token) && this.tokens[this.index] === ".") this.fail("a number must be whole");
    if (/^\d/.test(token)) return constant(BigInt(token));
    if (NAME.test(token)) return this.named(token);
    if (token !== "(") this.fail(`${JSON.stringify(token)} is out of place`);
    const value = this.conditional();
    return this.accept(")") ? value : this.fail("a parenthesis is not closed");
  }

  private expect(...tokens: string[]): void {
    for (const token of tokens) if (!this.accept(token)) this.fail(`${JSON.stringify(token)} was expected`);
  }

  private termBefore(...tokens: string[]): Term {
    const term = this.term(this.junction("||"));
    this.expect(...tokens);
    return term;
  }

  private conditional(): Term | Formula {
    const value = this.junction("||");
    if (!this.accept("?")) return value;
    return ite(this.formula(value), this.termBefore(":"), this.termBefore());
  }

  /** No word is reserved: what follows a name tells a variable from a quantifier or an operator. */
  private named(name: string): Term | Formula {
    if (this.accept("[")) return select(variable(name), this.termBefore("]"));
    if ((name === "forall" || name === "exists") && this.tokens[this.index + 1] === "in") {
      const bound = at(this.tokens, this.index++);
      this.expect("in", "range", "(");
      const [low, high] = [this.termBefore(","), this.termBefore(")", ".")];
      return (name === "forall" ? forall : exists)(bound, low, high, this.formula(this.junction("||")));
    }
    if (!Object.hasOwn(OPERATORS, name) || !this.accept("(")) return variable(name);
    const { arity, build } = OPERATORS[name as Operator];
    const operands = [this.termBefore()];
    while (this.accept(",")) operands.push(this.termBefore());
    this.expect(")");
    return operands.length === arity ? build(operands) : this.fail(`${name} has the wrong number of operands`);
  }
}

/** Reads a term such as `2*x - y / 3`. Throws a `SyntaxError` on anything else. */
export function parseTerm(text: string): Term {
  const reader = new Reader(text);
  return reader.term(reader.whole());
}

/** Reads a formula such as `x > 0 && (y == 1 || !(y < x))`. Throws a `SyntaxError` on anything else. */
export function parseFormula(text: string): Formula {
  const reader = new Reader(text);
  return reader.formula(reader.whole());
}
