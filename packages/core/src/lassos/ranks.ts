import type { Path } from "@proofspace/analysis";
import { tidy } from "@proofspace/analysis";
import {
  add,
  and,
  at,
  comparisonsOf,
  type Formula,
  ge,
  isConstant,
  lt,
  negate,
  summandsKey,
  type Term,
  termKey,
  termVariables,
  uniqueBy,
} from "@proofspace/logic";
import type { Workbench } from "@proofspace/pool";
import { after, assume, compose, IDENTITY, type Transition, termAfter } from "@proofspace/program";
import type { Rank, RankingProblem } from "@proofspace/ranking";
import { rankingWorkAt } from "../budgets.ts";
import type { FoundRank } from "./basis.ts";
import { readsChoice } from "./vocabulary.ts";

/** The terms that a guard keeps at 0 or more, or might in one of its cases. */
export function boundedBy(guard: Formula): Term[] {
  return comparisonsOf(guard)
    .filter((test) => !readsChoice(test))
    .flatMap(({ kind, term }) => {
      if (kind === ">=") return [term];
      return [term, negate(term)].map((side) => add(side, kind === "==" ? 0 : -1));
    });
}

/** The terms that the loop's tests bound, as each test reads them and as they were when the loop began. */
export function testedTerms(loop: Path): Term[] {
  return loop.flatMap(({ guard }, position) => {
    const before = loop.slice(0, position).reduce(compose, IDENTITY);
    return [...boundedBy(guard), ...boundedBy(after(before, guard))];
  });
}

function termsOf(rank: Rank): Term[] {
  switch (rank.kind) {
    case "linear":
      return [...rank.terms];
    case "multiphase":
      return rank.phases.flat();
    case "lexicographic":
      return rank.ranks.flatMap(termsOf);
    case "cases":
      return rank.cases.flatMap((each) => termsOf(each.rank));
  }
}

/** Those of the terms that one round of the loop lowers from 0 or more, whenever it follows the entry. */
function falling(terms: readonly Term[], entry: Transition, round: Transition, { solver }: Workbench): Term[] {
  const whole = compose(entry, round);
  const candidates = uniqueBy(terms, termKey).filter((term) => !isConstant(term));
  const falls = (term: Term): Formula =>
    and(lt(termAfter(whole, term), termAfter(entry, term)), ge(termAfter(entry, term), 0));
  const proved = solver.consequences(whole.guard, candidates.map(falls));
  return candidates.filter((_, index) => at(proved, index));
}

/** Stands for a plug-in's name where the rank is a term that the program tests. */
const TIE = "tested-term";

/**
 * Ranks for the lasso program, after its stem or from any state. Once a plug-in has shown that it ends, each tested
 * term that falls too is kept, for one lasso cannot tell which rank will serve for every thread count. After a stem
 * these come first, for there a plug-in's rank may rest on the values that this stem happens to give.
 */
export function ranksOf(
  problem: RankingProblem,
  tested: readonly Term[],
  afterStem: boolean,
  bench: Workbench,
  effort: number,
): FoundRank[] {
  const variables = new Set(problem.variables);
  const entry = afterStem ? at(problem.entries, 0) : assume(at(problem.facts, 0));
  const round = at(problem.edges, 0);
  const entries = [{ ...tidy(entry, variables), target: 0 }];
  const edges = [{ ...round, ...tidy(round, variables) }];
  const request = { proves: "termination", effort, budget: rankingWorkAt(effort) } as const;
  for (const { plugin, finding } of bench.plugins.ask({ ...problem, entries, edges }, request)) {
    const offered = termsOf(finding.rank).filter((term) =>
      [...termVariables(term)].every((name) => variables.has(name)),
    );
    const ties = bench.plugins.exclusive ? [] : falling(tested, entry, round, bench);
    const own = afterStem && ties.length > 0 ? [] : falling(offered, entry, round, bench);
    const isOffered = (rank: Term) => offered.some((term) => summandsKey(term) === summandsKey(rank));
    const ranks = uniqueBy([...own, ...ties], termKey).map((rank) => ({ rank, by: isOffered(rank) ? plugin : TIE }));
    if (ranks.length > 0) return ranks;
  }
  return [];
}
