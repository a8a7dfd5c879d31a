import {
  all,
  and,
  at,
  comparisonsOf,
  evaluate,
  type Formula,
  isLinear,
  type Solver,
  shrink,
  type Term,
  termVariables,
  type Valuation,
  variablesOf,
} from "@proofspace/logic";
import { after, type Transition } from "@proofspace/program";
import { currentName } from "../basis.ts";
import { type Bits, bit, bitsOf, includes, membersOf } from "./bits.ts";

const isInequality = (formula: Formula) => formula.kind === ">=" && isLinear(formula.term);

/** The variables that the terms multiply or divide. */
function nonlinearIn(terms: Iterable<Term>): Set<string> {
  const operands = [...terms].flatMap(({ summands }) => summands.flatMap(({ operation }) => operation?.operands ?? []));
  return new Set(operands.flatMap((operand) => [...termVariables(operand)]));
}

/** A nonlinear update bears on every fact about its variables, and a nonlinear test mostly on their bounds. */
function hardUnder({ guard, updates }: Transition): (formula: Formula) => boolean {
  const [computed, tested] = [nonlinearIn(updates.values()), nonlinearIn(comparisonsOf(guard).map(({ term }) => term))];
  return (formula) => {
    const names = [...variablesOf(formula)];
    const isBound = names.length === 1 && tested.has(at(names, 0));
    return !isInequality(formula) || isBound || names.some((name) => computed.has(currentName(name)));
  };
}

/**
 * The triples of one move that sums of inequalities cannot show, found by the solver. They are about the facts that are
 * no linear inequalities, and those whose variables the move multiplies or divides. Most programs have neither.
 */
export class HardTriples {
  private readonly hard: Bits;
  /** What each of them says of the state before the move, when it is said of the state after. */
  private readonly goals = new Map<number, Formula>();
  private readonly triples: { readonly pre: Bits; readonly post: Bits }[] = [];
  /** The facts that held before and after some executions of the move. They refute most candidates with no query. */
  private readonly executions: { readonly before: Bits; readonly after: Bits }[] = [];

  constructor(
    private readonly transition: Transition,
    private readonly formulas: readonly Formula[],
    private readonly absurdity: number,
    private readonly solver: Solver,
  ) {
    const isHard = hardUnder(transition);
    const hard = [...formulas.keys()].filter((fact) => isHard(at(formulas, fact)));
    this.hard = hard.some((fact) => fact !== absurdity) ? bitsOf(hard) : 0n;
    for (const fact of hard) this.goals.set(fact, after(transition, at(formulas, fact)));
  }

  private premise(facts: readonly number[]): Formula {
    return and(this.transition.guard, all(facts.map((fact) => at(this.formulas, fact))));
  }

  private goal(fact: number): Formula {
    return this.goals.get(fact) as Formula;
  }

  /** The facts that follow, beyond those that are `known` to. With `false` the others may be missing. */
  apply(facts: Bits, known: Bits): Bits {
    const given = facts & this.hard;
    let [derived, open] = [0n, this.hard & ~known];
    if (open === 0n) return derived;
    this.solver.charge((this.triples.length + this.executions.length) / 10);
    for (const { pre, post } of this.triples) if (includes(given, pre)) derived |= post;
    for (const execution of this.executions) if (includes(execution.before, given)) open &= execution.after;
    if (includes(derived, open) || includes(derived, bit(this.absurdity))) return derived;
    return derived | this.ask(membersOf(given), membersOf(open & ~derived));
  }

  private ask(given: number[], open: readonly number[]): Bits {
    const hard = membersOf(this.hard);
    const record = (model: Valuation) => {
      const holding = (formulaOf: (fact: number) => Formula) =>
        bitsOf(hard.filter((fact) => evaluate(formulaOf(fact), model)));
      this.executions.push({
        before: holding((fact) => at(this.formulas, fact)),
        after: holding((fact) => this.goal(fact)),
      });
    };
    const follows = this.solver.consequences(
      this.premise(given),
      open.map((fact) => this.goal(fact)),
      record,
    );
    const proved = open.filter((_, index) => follows[index]);
    const posts = proved.includes(this.absurdity) ? [this.absurdity] : proved;
    for (const post of posts) {
      const pre = shrink([], given, (some) => this.solver.entails(this.premise(some), this.goal(post)));
      this.triples.push({ pre: bitsOf(pre), post: bit(post) });
    }
    return bitsOf(posts);
  }

  /** The precondition of the triple by which `apply` derived the fact from these. */
  support(fact: number, facts: Bits): Bits {
    return at(
      this.triples.filter(({ pre, post }) => post === bit(fact) && includes(facts, pre)),
      0,
    ).pre;
  }
}
