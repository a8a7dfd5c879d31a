import { all, and, type Formula, isTrue, not, or, simplify, some } from "@proofspace/logic";

/** What must hold for an evaluation to go on: an index is inside its array, or a divisor is at least 1. */
interface Check {
  readonly of: "index" | "divisor";
  readonly holds: Formula;
}

/** The checks of one step's expressions, in the order of evaluation. */
export class Checks {
  private readonly made: Check[] = [];

  add(of: Check["of"], holds: Formula): void {
    if (!isTrue(holds)) this.made.push({ of, holds });
  }

  /** Runs `evaluate`, and weakens or quantifies each check that it makes. */
  mapped<Result>(evaluate: () => Result, map: (holds: Formula) => Formula): Result {
    const start = this.made.length;
    const result = evaluate();
    for (const { of, holds } of this.made.splice(start)) this.add(of, map(holds));
    return result;
  }

  /** Runs `evaluate` for an operand that is needed only on one outcome of a test. */
  under<Result>(test: Formula, outcome: boolean, evaluate: () => Result): Result {
    return this.mapped(evaluate, (holds) => or(outcome ? not(test) : test, holds));
  }

  /** That every check passes. */
  passed(): Formula {
    return simplify(all(this.made.map(({ holds }) => holds)));
  }

  /** That the first check to go wrong is that of an index. */
  outside(): Formula {
    const divisors: Formula[] = [];
    const ways: Formula[] = [];
    for (const { of, holds } of this.made) {
      if (of === "divisor") divisors.push(holds);
      else ways.push(and(all(divisors), not(holds)));
    }
    return divisors.length === 0 ? not(this.passed()) : some(ways);
  }
}
