import { at } from "./collections.ts";
import type { Formula } from "./formula.ts";
import { OPERATORS } from "./operators.ts";
import type { Term } from "./term.ts";

export type Sort = "Int" | "Bool" | "Array" | "Opaque";

const PREFIXES: Readonly<Record<Sort, string>> = { Int: "v", Bool: "p", Array: "a", Opaque: "q" };

/** The unknowns that some SMT-LIB text uses: each symbol's name and sort. */
export type Signature = Map<string, { readonly name: string; readonly sort: Sort }>;

/** A simple symbol that is no SMT-LIB word, and that no other name or sort shares, whatever the name holds. */
export function symbolOf(name: string, sort: Sort = "Int"): string {
  const escaped = name.replace(/[^\w.?@~]/g, (character) => `%${character.charCodeAt(0).toString(16)}%`);
  return `${PREFIXES[sort]}.${escaped}`;
}

export function declarationOf(symbol: string, sort: Sort | "Real"): string {
  if (sort === "Array") return `(declare-fun ${symbol} (Int) Int)`;
  return `(declare-const ${symbol} ${sort === "Opaque" ? "Bool" : sort})`;
}

export function numeral(value: bigint): string {
  return value < 0n ? `(- ${-value})` : `${value}`;
}

/** Writes terms and formulas as SMT-LIB, and records what must be declared for them. */
export class SmtWriter {
  readonly signature: Signature = new Map();
  /** Each cell that was written, by its text: its array, and the text of its index. */
  readonly reads = new Map<string, { readonly array: string; readonly index: string }>();

  private symbol(name: string, sort: Sort): string {
    const symbol = symbolOf(name, sort);
    if (!this.signature.has(symbol)) this.signature.set(symbol, { name, sort });
    return symbol;
  }

  /** A cell of an array, which is an uninterpreted function. */
  cell(array: string, index: Term): string {
    const read = { array, index: this.term(index) };
    const text = `(${this.symbol(array, "Array")} ${read.index})`;
    this.reads.set(text, read);
    return text;
  }

  /** A condition of which the solver is told nothing, so that what it refutes is false whatever the condition means. */
  opaque(key: string): string {
    return this.symbol(key, "Opaque");
  }

  term(term: Term): string {
    const parts = term.summands.map(({ coefficient, key, operation }) => {
      const factor = operation
        ? OPERATORS[operation.operator].smtlib(operation.operands, this, key)
        : this.symbol(key, "Int");
      return coefficient === 1n ? factor : `(* ${numeral(coefficient)} ${factor})`;
    });
    if (term.constant !== 0n || parts.length === 0) parts.push(numeral(term.constant));
    return parts.length === 1 ? at(parts, 0) : `(+ ${parts.join(" ")})`;
  }

  formula(formula: Formula): string {
    switch (formula.kind) {
      case "and":
      case "or":
        if (formula.operands.length === 0) return formula.kind === "and" ? "true" : "false";
        return `(${formula.kind} ${formula.operands.map((operand) => this.formula(operand)).join(" ")})`;
      case "proposition":
        return formula.holds ? this.symbol(formula.name, "Bool") : `(not ${this.symbol(formula.name, "Bool")})`;
      default: {
        const sides = `${this.term({ ...formula.term, constant: 0n })} ${numeral(-formula.term.constant)}`;
        return formula.kind === ">=" ? `(>= ${sides})` : formula.kind === "==" ? `(= ${sides})` : `(not (= ${sides}))`;
      }
    }
  }
}

export type Sexp = string | Sexp[];

/** Reads the solver's replies, which are well formed. Users' files have a reader of their own, with positions. */
export function parseReply(text: string): Sexp[] {
  const open: Sexp[][] = [[]];
  for (const token of text.match(/[()]|"(?:[^"]|"")*"|\|[^|]*\||[^\s()]+/g) ?? []) {
    if (token === "(") open.push([]);
    else {
      const item = token === ")" ? (open.pop() as Sexp[]) : token;
      at(open, open.length - 1).push(item);
    }
  }
  return at(open, 0);
}
