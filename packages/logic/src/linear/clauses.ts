// Formulas as clauses, after Plaisted and Greenbaum: a literal for each junction implies its operands, or one of them.
import { memo } from "../collections.ts";
import { atLeastZero } from "../definitions.ts";
import { type Formula, isJunction, TRUE } from "../formula.ts";
import { OPERATORS } from "../operators.ts";
import type { Claim, Lemma } from "../refutation.ts";
import { negate, type Summand, summandsKey, type Term } from "../term.ts";
import { Column, exact } from "./simplex.ts";

/** A sum with no constant, and what is said of it. */
export class Form extends Column {
  /** The true literals that set its bounds. */
  lower: Literal | undefined = undefined;
  upper: Literal | undefined = undefined;
  readonly bounds: Literal[] = [];

  constructor(
    id: number,
    parts: Column["parts"],
    readonly summands: readonly Summand[],
  ) {
    super(id, parts);
  }
}

/** `form >= limit`, or `form <= limit`. */
export interface Bound {
  readonly form: Form;
  readonly isLower: boolean;
  readonly limit: bigint;
  readonly rounded: number;
}

export class Literal implements Claim {
  readonly negation: Literal;
  bound: Bound | undefined = undefined;
  /** Of a junction, or of an equation or its negation. */
  operands: readonly Literal[] | undefined = undefined;
  isDisjunction = false;

  isTrue = false;
  level = 0;
  reason: Clause | undefined = undefined;
  /** The looser bound that it hides while it is true. */
  hidden: Literal | undefined = undefined;
  /** The clauses to look at when it becomes false. */
  readonly watchers: Clause[] = [];

  /** A bound has no `meaning` until a proof is read, for most never need one. */
  constructor(
    private meaning: Formula | undefined,
    readonly holds = true,
    negation?: Literal,
  ) {
    this.negation = negation ?? new Literal(meaning, false, this);
  }

  get formula(): Formula {
    if (!this.holds) return this.negation.formula;
    if (!this.meaning && this.bound) {
      const term = { constant: -this.bound.limit, summands: this.bound.form.summands };
      this.meaning = atLeastZero(this.bound.isLower ? term : negate(term));
    }
    return this.meaning ?? TRUE;
  }
}

export class Clause implements Lemma {
  constructor(
    readonly claims: Literal[],
    readonly multipliers?: readonly number[],
    readonly antecedents?: readonly Clause[],
  ) {}

  /** Has it looked at whenever one of its first two literals becomes false. Their order may then change. */
  watch(): void {
    if (this.claims.length < 2) return;
    this.claims[0]?.watchers.push(this);
    this.claims[1]?.watchers.push(this);
  }
}

export class Clauses {
  /** By key: the variables, and the operations, each of which counts as one more. */
  readonly unknowns = new Map<string, Form>();
  readonly operations: Summand[] = [];
  readonly propositions = new Map<string, Literal>();
  private readonly sums = new Map<string, Form>();
  private readonly literals = new Map<string | Formula, Literal>();
  /** How many parts of formulas it has read. */
  steps = 0;

  /** Over the rationals the negation of a bound is strict, and says nothing here. No formula can ask for it. */
  constructor(readonly overIntegers: boolean) {}

  private unknown(summand: Summand): Form {
    return memo(this.unknowns, summand.key, () => {
      const { operation } = summand;
      if (operation) {
        this.operations.push(summand);
        const first = OPERATORS[operation.operator].binds ? 2 : operation.operator === "select" ? 1 : 0;
        for (const { summands } of operation.operands.slice(first)) for (const inner of summands) this.unknown(inner);
      }
      return new Form(this.unknowns.size + this.sums.size, [], [{ ...summand, coefficient: 1n }]);
    });
  }

  private form(term: Term): Form {
    const { summands } = term;
    this.steps += summands.length;
    if (summands.length === 1 && summands[0]?.coefficient === 1n) return this.unknown(summands[0]);
    return memo(this.sums, summandsKey(term), () => {
      const parts = summands.map((one) => ({ column: this.unknown(one), factor: exact(Number(one.coefficient)) }));
      return new Form(this.unknowns.size + this.sums.size, parts, summands);
    });
  }

  private bound(form: Form, isLower: boolean, limit: bigint): Literal {
    for (const known of form.bounds) if (known.bound?.isLower === isLower && known.bound.limit === limit) return known;
    const literal = new Literal(undefined);
    literal.bound = { form, isLower, limit, rounded: Number(limit) };
    form.bounds.push(literal);
    if (!this.overIntegers) return literal;
    const next = isLower ? limit - 1n : limit + 1n;
    literal.negation.bound = { form, isLower: !isLower, limit: next, rounded: Number(next) };
    form.bounds.push(literal.negation);
    return literal;
  }

  private junction(formula: Formula, isDisjunction: boolean, parts: readonly Literal[]): Literal {
    const literal = new Literal(formula);
    const operands = [...new Set(parts)];
    literal.operands = operands;
    literal.isDisjunction = isDisjunction;
    if (isDisjunction) new Clause([literal.negation, ...operands]).watch();
    else for (const operand of operands) new Clause([literal.negation, operand]).watch();
    return literal;
  }

  private encode(formula: Formula): Literal {
    if (isJunction(formula)) {
      return this.junction(
        formula,
        formula.kind === "or",
        formula.operands.map((operand) => this.literal(operand)),
      );
    }
    if (formula.kind === "proposition") {
      const literal = memo(this.propositions, formula.name, () => new Literal({ ...formula, holds: true }));
      return formula.holds ? literal : literal.negation;
    }
    const rises = (formula.term.summands[0]?.coefficient ?? 1n) > 0n;
    const term = rises ? formula.term : negate(formula.term);
    const form = this.form(term);
    if (formula.kind === ">=") return this.bound(form, rises, -term.constant);
    const sides = [this.bound(form, true, -term.constant), this.bound(form, false, -term.constant)];
    if (formula.kind === "==") return this.junction(formula, false, sides);
    return this.junction(formula, true, sides.map((side) => side.negation).reverse());
  }

  /** A junction may be added only while no literal is true. */
  literal(formula: Formula): Literal {
    this.steps++;
    const key = isJunction(formula) ? formula : formula.key;
    let literal = this.literals.get(key);
    if (!literal) {
      literal = this.encode(formula);
      this.literals.set(key, literal);
    }
    return literal;
  }
}
