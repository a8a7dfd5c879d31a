// Decides linear formulas by DPLL(T). It picks an operand only of a disjunction that the simplex's present values break,
// so most disjunctions of a large premise never reach the tableau.
import { atLeastZero } from "../definitions.ts";
import { conjuncts, type Formula } from "../formula.ts";
import { scale, sum } from "../term.ts";
import { findBranch } from "./branching.ts";
import { Clause, Clauses, type Form, type Literal } from "./clauses.ts";
import { Overflow, Simplex } from "./simplex.ts";
import { Trail } from "./trail.ts";

/** Branching need not end where nothing is bounded. Z3 knows cuts that do. */
const MAX_BRANCHES = 60;

/** A false clause of denied premises, or else whether the values that it holds now satisfy them all. */
export type Decision = Clause | "sat" | "unknown";

export class LinearSearch {
  readonly clauses: Clauses;
  private readonly simplex = new Simplex();
  private readonly trail = new Trail(this.simplex);
  private spoilt = false;
  private evaluations = 0;

  constructor(over: "integers" | "rationals") {
    this.clauses = new Clauses(over === "integers");
  }

  /** In the units of `Solver`. */
  get work(): number {
    return 2 * this.clauses.steps + (this.trail.steps >> 1) + (this.evaluations >> 3) + (this.simplex.steps >> 5);
  }

  private isMet(literal: Literal): boolean {
    this.evaluations++;
    const { bound, operands } = literal;
    if (literal.isTrue || literal.negation.isTrue) return literal.isTrue;
    if (bound) return bound.isLower ? bound.form.estimate >= bound.rounded : bound.form.estimate <= bound.rounded;
    if (!operands) return !literal.holds;
    for (const operand of operands) if (this.isMet(operand) === literal.isDisjunction) return literal.isDisjunction;
    return !literal.isDisjunction;
  }

  /** An open operand of the latest disjunction that is not met. */
  private choose(): Literal | undefined {
    const { disjunctions } = this.trail;
    scan: for (let index = disjunctions.length - 1; index >= 0; index--) {
      let open: Literal | undefined;
      for (const operand of disjunctions[index]?.operands ?? []) {
        if (this.isMet(operand)) continue scan;
        if (!operand.negation.isTrue) open ??= operand;
      }
      return open;
    }
    return undefined;
  }

  /** The side of a branch that is nearer to 0, since small solutions are the likeliest and the plainest. */
  private branch(): Literal | undefined {
    const branch = this.clauses.overIntegers ? findBranch(this.simplex) : undefined;
    if (!branch) return undefined;
    const parts = branch.parts.map(({ column, factor }) =>
      scale(BigInt(factor), { constant: 0n, summands: (column as Form).summands }),
    );
    const above = this.clauses.literal(atLeastZero(sum([...parts, -branch.floor - 1])));
    if (above.isTrue || above.negation.isTrue) throw new Overflow();
    return branch.floor < 0 ? above : above.negation;
  }

  private conflict(deadline: number): Clause | undefined {
    const { trail, simplex } = this;
    const conflict = trail.propagate();
    const bounds = conflict ? undefined : simplex.repair(simplex.steps + 32 * (deadline - this.work + 1));
    if (!bounds) return conflict;
    return new Clause(
      bounds.map(
        ({ column, multiplier }) => ((column as Form)[multiplier > 0 ? "lower" : "upper"] as Literal).negation,
      ),
      bounds.map(({ multiplier }) => Math.abs(multiplier)),
    );
  }

  private search(premises: readonly Literal[], deadline: number): Decision {
    const { trail } = this;
    for (const premise of premises) {
      if (premise.isDisjunction && premise.operands?.length === 0) return new Clause([premise.negation]);
      if (premise.negation.isTrue) return new Clause([premise, premise.negation]);
      if (!premise.isTrue) trail.assign(premise);
    }
    for (let branches = 0; branches <= MAX_BRANCHES; ) {
      const conflict = this.conflict(deadline);
      const learnt = conflict && trail.analyse(conflict);
      const [first, second] = learnt?.claims ?? [];
      if (learnt && (!first || first.negation.level === 1)) return learnt;
      if (this.work > deadline) break;
      if (learnt && first) {
        trail.backtrack(second?.negation.level ?? 1);
        learnt.watch();
        trail.assign(first, learnt);
        continue;
      }
      const chosen = this.choose();
      const decision = chosen ?? this.branch();
      if (!decision) return "sat";
      if (!chosen) branches++;
      trail.level++;
      trail.assign(decision);
    }
    return "unknown";
  }

  /** Whether all the formulas can hold. `more` gives facts that go with what has been read so far. */
  decide(formulas: readonly Formula[], budget: number, more: () => Formula | undefined = () => undefined): Decision {
    if (this.spoilt) return "unknown";
    try {
      this.trail.backtrack(0);
      const premises: Literal[] = [];
      const assume = (formula: Formula) => {
        for (const part of conjuncts(formula)) premises.push(this.clauses.literal(part));
      };
      formulas.forEach(assume);
      for (let fact = more(); fact; fact = more()) assume(fact);
      return this.search(premises, this.work + budget);
    } catch (error) {
      if (!(error instanceof Overflow)) throw error;
      this.spoilt = true;
      return "unknown";
    }
  }
}
