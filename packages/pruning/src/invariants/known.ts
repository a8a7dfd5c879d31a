import {
  abs,
  at,
  coefficientOf,
  comparison,
  type Formula,
  formulaKey,
  isConstant,
  isLinear,
  negate,
  scale,
  subtract,
  summandsKey,
  type Term,
} from "@proofspace/logic";

/** Facts already stated, to leave out those that plainly follow. Queries pay for every fact. */
export class Known {
  private readonly lows = new Map<string, bigint>();
  private readonly keys = new Set<string>();
  /** Linear terms that are 0. None has the first variable of one before it. */
  private readonly zeros: Term[] = [];

  /** `pending` is learnt only if something is asked, for most pairs of places have no fact to state. */
  constructor(
    private readonly outer?: Known,
    private pending?: Formula,
  ) {}

  private catchUp(): void {
    const { pending } = this;
    this.pending = undefined;
    if (pending) this.learn(pending);
  }

  private stated(key: string): boolean {
    this.catchUp();
    return this.keys.has(key) || (this.outer?.stated(key) ?? false);
  }

  private low(key: string): bigint | undefined {
    this.catchUp();
    return this.lows.get(key) ?? this.outer?.low(key);
  }

  /** A positive multiple of the term, less multiples of the known equations. */
  private reduced(term: Term): Term {
    this.catchUp();
    return this.zeros.reduce((rest, zero) => {
      const { key, coefficient } = at(zero.summands, 0);
      const own = coefficientOf(rest, key);
      return own === 0n ? rest : subtract(scale(abs(coefficient), rest), scale(coefficient < 0n ? -own : own, zero));
    }, this.outer?.reduced(term) ?? term);
  }

  /** Whether the known equations leave the term one value. */
  fixes(term: Term): boolean {
    return isConstant(this.reduced(term));
  }

  private atLeast(term: Term, bound: bigint): boolean {
    const direct = this.low(summandsKey(term));
    if (direct !== undefined && direct + term.constant >= bound) return true;
    let total = term.constant;
    for (const { coefficient, key } of term.summands) {
      const low = this.low(
        summandsKey({ constant: 0n, summands: [{ coefficient: coefficient < 0n ? -1n : 1n, key }] }),
      );
      if (low === undefined) return false;
      total += abs(coefficient) * low;
    }
    return total >= bound;
  }

  private implies(fact: Formula): boolean {
    if (this.stated(formulaKey(fact))) return true;
    switch (fact.kind) {
      case "and":
        return fact.operands.every((operand) => this.implies(operand));
      case "or":
        return fact.operands.some((operand) => this.implies(operand));
      case ">=":
        return this.atLeast(fact.term, 0n);
      case "==": {
        const rest = this.reduced(fact.term);
        return (
          (isConstant(rest) && rest.constant === 0n) ||
          (this.atLeast(fact.term, 0n) && this.atLeast(negate(fact.term), 0n))
        );
      }
      case "!=":
        return this.atLeast(fact.term, 1n) || this.atLeast(negate(fact.term), 1n);
      default:
        return false;
    }
  }

  /** What is known, and a fact more. */
  with(fact: Formula): Known {
    return new Known(this, fact);
  }

  /** Takes in a fact. False if it was known. */
  learn(fact: Formula): boolean {
    if (this.implies(fact)) return false;
    this.keys.add(formulaKey(fact));
    if (fact.kind === "and") for (const operand of fact.operands) this.learn(operand);
    const rest = fact.kind === "==" && isLinear(fact.term) ? this.reduced(fact.term) : undefined;
    const zero = rest && comparison("==", rest);
    if (zero?.kind === "==") this.zeros.push(zero.term);
    const nonNegative = fact.kind === ">=" ? [fact.term] : fact.kind === "==" ? [fact.term, negate(fact.term)] : [];
    for (const term of nonNegative) if (!this.atLeast(term, 0n)) this.lows.set(summandsKey(term), -term.constant);
    return true;
  }
}
