import type { Cube } from "@proofspace/analysis";
import { add, at, constant, memo, range, sum, type Term, termVariables, variablesOf } from "@proofspace/logic";
import { readsOf } from "@proofspace/program";
import { IMPROVEMENTS } from "../budgets.ts";
import {
  type Attempt,
  allOf,
  anyOf,
  type Constraint,
  type Farkas,
  minus,
  nonNegative,
  offset,
  plus,
  type Solution,
  type Template,
  templateAfter,
  vanishes,
  weighted,
} from "../linear/index.ts";
import type { RankingProblem } from "../plugin.ts";

export type ProblemEdge = RankingProblem["edges"][number];

/** A template for each location. */
export type Measure = readonly Template[];

/** An edge that may be possible, with the cubes that cover it. */
export interface Way {
  readonly edge: ProblemEdge;
  readonly cubes: readonly Cube[];
}

export function waysOf({ edges, facts }: RankingProblem, farkas: Farkas): Way[] {
  const ways = edges.map((edge) => ({ edge, cubes: farkas.cubesOf(edge, at(facts, edge.source)) }));
  return ways.filter(({ cubes }) => cubes.length > 0);
}

/** The variables that a test reads, now or after some assignments. No other can help to bound a rank. */
export function testedVariables({ variables, facts, edges }: RankingProblem): string[] {
  const tested = new Set<string>();
  for (const formula of [...facts, ...edges.map(({ guard }) => guard)]) variablesOf(formula, tested);
  for (const name of tested) {
    for (const { updates } of edges) termVariables(updates.get(name) ?? constant(0), tested);
  }
  return variables.filter((name) => tested.has(name));
}

/**
 * Makes measures for a problem. An edge that leaves a variable alone and knows nothing of it cannot keep a measure
 * down unless both its ends give the variable the same coefficient, so they share one unknown.
 */
export function measures(
  problem: RankingProblem,
  farkas: Farkas,
  variables: readonly string[] = testedVariables(problem),
): () => Measure {
  const locations = range(problem.facts.length);
  const touched = problem.edges.map((edge) =>
    readsOf(edge, variablesOf(at(problem.facts, edge.source), new Set(edge.updates.keys()))),
  );
  const leaders = variables.map((name) => {
    const parent = [...locations];
    const root = (location: number): number => (parent[location] === location ? location : root(at(parent, location)));
    for (const [index, { source, target }] of problem.edges.entries()) {
      if (!at(touched, index).has(name)) parent[root(target)] = root(source);
    }
    return locations.map(root);
  });
  return () => {
    const unknowns = new Map<string, Term>();
    const weight = (index: number, location: number) =>
      memo(unknowns, `${index} ${at(at(leaders, index), location)}`, () => farkas.unknown());
    return locations.map((location) =>
      plus(offset(farkas.unknown()), ...variables.map((name, index) => weighted(name, weight(index, location)))),
    );
  };
}

/** By how much an edge lowers a measure. */
export function fall(edge: ProblemEdge, measure: Measure): Template {
  return minus(at(measure, edge.source), templateAfter(edge, at(measure, edge.target)));
}

/** What a rank must satisfy, with an unknown for each edge that is 0, or else 1 or more if the edge is ruled out. */
export interface Demands {
  readonly constraint: Constraint;
  readonly gains: readonly Term[];
}

/** What a rank is there for: the template is never negative as the edge is taken. */
export type Prover = (way: Way, template: Template, purpose: "falls" | "bounded") => Constraint;

/** Proves each demand from the edge's cubes alone. */
export function directly(farkas: Farkas): Prover {
  return ({ cubes }, template) => allOf(cubes.map((cube) => farkas.implies(cube, template)));
}

/** The demands on a nested rank. With one phase it is a linear rank. */
export function nestedDemands(
  ways: readonly Way[],
  phases: readonly Measure[],
  farkas: Farkas,
  prove: Prover,
): Demands {
  const gains = ways.map(() => farkas.unknown());
  const each = ways.map((way, index) => {
    const { edge } = way;
    const gain = at(gains, index);
    const [first, ...later] = phases.map((measure) => fall(edge, measure));
    const kept = later.map((change) => prove(way, change, "falls"));
    const lowered = later.map((change, phase) =>
      prove(way, minus(plus(change, at(at(phases, phase), edge.source)), offset(gain)), "falls"),
    );
    const bounded = prove(way, at(at(phases, phases.length - 1), edge.source), "bounded");
    return allOf([
      nonNegative(gain),
      prove(way, minus(first as Template, offset(gain)), "falls"),
      anyOf([allOf([vanishes(gain), ...kept]), allOf([nonNegative(add(gain, -1)), ...lowered, bounded])]),
    ]);
  });
  return { constraint: allOf(each), gains };
}

/** A solution that rules out an edge, and then as many more as a few queries find. */
function mostGains(attempt: Attempt, { constraint, gains }: Demands): Solution | undefined {
  const gained = (some: readonly Term[]) => nonNegative(add(sum(some), -1));
  let best = attempt(allOf([constraint, gained(gains)]));
  for (let round = 0; best && round < IMPROVEMENTS; round++) {
    const current = best;
    const missing = gains.filter((gain) => current.isZero(gain));
    if (missing.length === 0) break;
    const kept = gains.filter((gain) => !missing.includes(gain)).map((gain) => gained([gain]));
    const better = attempt(allOf([...kept, gained(missing)]));
    if (!better) break;
    best = better;
  }
  return best;
}

/** A solution with the same gains in which the templates read fewer variables, if a few queries find one. */
function fewestVariables(
  attempt: Attempt,
  found: Solution,
  gains: readonly Term[],
  templates: readonly Template[],
): Solution {
  const weights = new Map<string, Set<Term>>();
  for (const { weight, term } of templates.flat()) {
    for (const name of termVariables(term)) memo(weights, name, () => new Set()).add(weight);
  }
  const groups = [...weights.values()].map((group) => [...group]);
  const kept = gains.filter((gain) => !found.isZero(gain)).map((gain) => nonNegative(add(gain, -1)));
  let best = found;
  const isUsed = (group: readonly Term[]) => group.some((weight) => !best.isZero(weight));
  for (const group of groups.filter(isUsed).slice(0, IMPROVEMENTS)) {
    if (!isUsed(group) || groups.filter(isUsed).length === 1) continue;
    const dropped = [...group, ...groups.filter((other) => !isUsed(other)).flat()];
    best = attempt(allOf([...kept, ...dropped.map(vanishes)])) ?? best;
  }
  return best;
}

/** The best solution of the demands that a few queries find. */
export function synthesize(farkas: Farkas, demands: Demands, templates: readonly Template[]): Solution | undefined {
  return farkas.search((attempt) => {
    const found = mostGains(attempt, demands);
    return found && fewestVariables(attempt, found, demands.gains, templates);
  });
}
