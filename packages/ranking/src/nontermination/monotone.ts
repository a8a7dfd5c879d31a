import {
  abs,
  all,
  and,
  comparison,
  conjuncts,
  eq,
  evaluate,
  type Formula,
  ge,
  gt,
  isConstant,
  isFalse,
  lt,
  ne,
  range,
  remainder,
  type Solver,
  simplify,
  substituteTerm,
  subtract,
  termKey,
  uniqueBy,
  type Valuation,
  variable,
} from "@proofspace/logic";
import { after, assume, choiceName, rewrite, type Transition, termAfter } from "@proofspace/program";
import { MAX_GUESSES, MAX_SUPPORT_DEPTH, MONOTONE_QUERY_WORK } from "../budgets.ts";
import type { Farkas } from "../linear/index.ts";
import { type Anchored, anchor } from "./anchors.ts";
import { arrives, loopPlugin, type RecurrentSet, type SimpleLasso, toParameters, withParameters } from "./loops.ts";
import { swells } from "./swelling.ts";

/** A fact that the loop has yet to be shown to keep, and how many strengthenings led to it. */
interface Goal {
  readonly fact: Formula;
  readonly depth: number;
}

/** Facts of which each, together with `fact`, makes it hold again after a round. */
function reasonsFor({ fact, depth }: Goal, loop: Transition): readonly Formula[] {
  if (fact.kind === "or") return fact.operands;
  if (!("term" in fact)) return [];
  const change = subtract(termAfter(loop, fact.term), fact.term);
  if (fact.kind === "==") return [eq(change, 0)];
  if (fact.kind === ">=") return [ge(change, 0), ...(depth < 2 && !isConstant(change) ? [after(loop, fact)] : [])];
  const misses = isConstant(change) ? ne(remainder(fact.term, abs(change.constant)), 0) : comparison("==", change);
  return [gt(fact.term, 0), lt(fact.term, 0), misses];
}

/** Strengthens the guard of a loop that makes no choice until the loop keeps it, backtracking where the stem misses it. */
class Strengthening {
  private guesses = MAX_GUESSES;

  constructor(
    private readonly lasso: SimpleLasso,
    private readonly solver: Solver,
  ) {}

  /** `model` shows that the stem reaches `known`, if that is known. */
  add(known: Formula, goal: Goal, rest: readonly Goal[], model?: Valuation): [Formula, Valuation] | undefined {
    if ([this.lasso.stem, this.lasso.loop].some((before) => swells(before, assume(goal.fact)))) return undefined;
    const set = simplify(and(known, goal.fact));
    if (isFalse(set) || this.guesses-- <= 0) return undefined;
    const query = arrives(this.lasso, set);
    const reached =
      model && evaluate(query, model) ? model : this.solver.within(MONOTONE_QUERY_WORK, () => this.solver.model(query));
    if (typeof reached !== "object") return undefined;
    const goals = [...conjuncts(goal.fact).map((fact) => ({ fact, depth: goal.depth })), ...rest];
    const index = goals.findIndex(({ fact }) => !this.keeps(set, fact));
    const open = goals[index];
    if (!open) return [set, reached];
    for (const fact of open.depth < MAX_SUPPORT_DEPTH ? reasonsFor(open, this.lasso.loop) : []) {
      const found = this.add(set, { fact, depth: open.depth + 1 }, goals.slice(index + 1), reached);
      if (found) return found;
    }
    return undefined;
  }

  private keeps(set: Formula, fact: Formula): boolean {
    return (
      this.solver.within(MONOTONE_QUERY_WORK, () => this.solver.entails(set, after(this.lasso.loop, fact))) === true
    );
  }
}

function strengthen(lasso: SimpleLasso, anchored: Anchored, solver: Solver): RecurrentSet | undefined {
  const loop = rewrite(anchored, toParameters);
  const found = new Strengthening({ ...lasso, loop }, solver).add(all([]), { fact: loop.guard, depth: 0 }, []);
  const choices = anchored.originals.map((choice) => substituteTerm(choice, toParameters));
  return found && withParameters({ set: found[0], choices }, found[1]);
}

/** The same set without the facts that follow from the others, and with opposite bounds as equations. */
function tersely(set: Formula, farkas: Farkas): Formula {
  const follows = (premise: Formula, fact: Formula) => farkas.cubes(premise).every((cube) => cube.entails(fact));
  const tight = (fact: Formula) => (fact.kind === ">=" && follows(set, eq(fact.term, 0)) ? eq(fact.term, 0) : fact);
  let facts = conjuncts(all(conjuncts(set).map(tight)));
  for (const fact of facts) {
    const others = facts.filter((other) => other !== fact);
    if (follows(all(others), fact)) facts = others;
  }
  return all(facts);
}

/**
 * Finds a recurrent set by monotonicity: `t >= 0` lasts if `t` does not fall, which lasts if its change does not
 * fall, and so on. Each choice is the same in every round, or keeps the same distance from one of its bounds.
 */
export const monotoneGuard = loopPlugin("monotone-guard", 0, (lasso, { solver, farkas }) => {
  const { loop } = lasso;
  const constant = { ...loop, originals: range(loop.choices).map((index) => variable(choiceName(index))) };
  const ways = [anchor(loop, "lower", true), anchor(loop, "upper", true), constant];
  for (const way of uniqueBy(ways, ({ originals }) => originals.map(termKey).join())) {
    const found = strengthen(lasso, way, solver);
    if (found) return { ...found, set: tersely(found.set, farkas) };
  }
  return undefined;
});
