import { abs, type Formula, formulaKey, negate, summandsKey, type Term } from "@proofspace/logic";

/** Facts already stated, to leave out those that plainly follow. Queries pay for every fact. */
export class Known {
  private readonly lows = new Map<string, bigint>();
  private readonly keys = new Set<string>();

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
      case "==":
        return this.atLeast(fact.term, 0n) && this.atLeast(negate(fact.term), 0n);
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
    const nonNegative = fact.kind === ">=" ? [fact.term] : fact.kind === "==" ? [fact.term, negate(fact.term)] : [];
    for (const term of nonNegative) if (!this.atLeast(term, 0n)) this.lows.set(summandsKey(term), -term.constant);
    return true;
  }
}
