// Polynomial equations that sampled runs satisfy, as in DIG (Nguyen, Kapur, Weimer and Forrest, 2012): an equation
// over the monomials m1 … mk is an affine relation among their values. The solver keeps those that are inductive.
import { AffineHull, repair, Simulation, someValue } from "@proofspace/analysis";
import { type Goal, premise, type Refine } from "@proofspace/certificate";
import {
  all,
  and,
  at,
  comparisonsOf,
  constant,
  evaluateTerm,
  type Formula,
  factorOf,
  isLinear,
  not,
  Random,
  range,
  substitute,
  substituteTerm,
  type Term,
  termKey,
  variable,
} from "@proofspace/logic";
import { after, choiceName, execute, isChoice, liveVariables, outgoing } from "@proofspace/program";
import { MAX_MONOMIALS, POLYNOMIAL_QUERY_WORK, POLYNOMIAL_RUN_LENGTH, POLYNOMIAL_RUNS } from "./budgets.ts";
import { recurringEdges } from "./problem.ts";
import type { Context } from "./tactic.ts";

/** The variables of a summand that is a product of them, each as often as it occurs. */
function factorsOf({ key, operation }: Term["summands"][number]): string[] | undefined {
  if (!operation) return isChoice(key) ? undefined : [key];
  const factors = operation.operands.map(({ summands: [only] }) => only && factorsOf(only));
  return operation.operator === "*" && factors.every(Boolean) ? (factors.flat() as string[]) : undefined;
}

interface Monomial {
  readonly term: Term;
  readonly factors: readonly string[];
}

/** The products in the loop's tests, and those that its assignments turn them into, up to the same degree. */
function productsOf(goal: Goal): Monomial[] {
  const edges = recurringEdges(goal);
  const found = new Map<string, Monomial>();
  const gather = ({ summands }: Term, degree: number) => {
    for (const summand of summands) {
      const factors = factorsOf(summand) ?? [];
      if (factors.length > 1 && factors.length <= degree && found.size < MAX_MONOMIALS)
        found.set(termKey(factorOf(summand)), { term: factorOf(summand), factors });
    }
  };
  for (const { term } of edges.flatMap(({ guard }) => comparisonsOf(guard))) gather(term, Number.POSITIVE_INFINITY);
  const degree = Math.max(...[...found.values()].map(({ factors }) => factors.length));
  for (const { term } of found.values())
    for (const { updates } of edges)
      gather(
        substituteTerm(term, (name) => updates.get(name)),
        degree,
      );
  return [...found.values()].sort((a, b) => a.factors.length - b.factors.length);
}

/** For each node, the equations among its live variables and their products that no run has broken. */
function sampledEquations(goal: Goal, products: readonly Monomial[], { bench }: Context): Formula[][] {
  const columns = liveVariables(goal.nodes.length, goal.edges).map((live) => [
    ...[...live].map(variable),
    ...products.filter(({ factors }) => factors.every((name) => live.has(name))).map(({ term }) => term),
  ]);
  const hulls = columns.map((terms) => new AffineHull(terms.map((_, column) => `${column}`)));
  const random = new Random(1);
  const simulation = new Simulation(goal.nodes.length, goal.edges, random, bench.solver);
  for (const run of range(POLYNOMIAL_RUNS)) {
    const entry = at(goal.entries, run % goal.entries.length);
    const names = [...goal.variables, ...range(entry.choices).map(choiceName)];
    // Loops mostly go on while some input is positive and large.
    const values = new Map(names.map((name) => [name, someValue(random) + BigInt(random.below(run + 1))]));
    const choices = () => range(entry.choices).map((index) => values.get(choiceName(index)) ?? 0n);
    const start = repair(entry.guard, values, names, random) && execute(entry, values, choices());
    if (!start) continue;
    simulation.start(entry.target, start);
    for (
      let [node, left] = [entry.target as number | undefined, POLYNOMIAL_RUN_LENGTH];
      node !== undefined && left > 0;
      left--
    ) {
      const terms = at(columns, node);
      bench.solver.charge(terms.length + terms.length ** 2 / 4);
      at(hulls, node).admit((_, column) => evaluateTerm(at(terms, column), simulation.state));
      node = simulation.step(true)?.edge.target;
    }
  }
  return hulls.map((hull, node) =>
    hull
      .equations()
      .map((equation) => substitute(equation, (column) => at(columns, node)[Number(column)] ?? constant(0))),
  );
}

/** A fact for each node that holds such equations, if the loop tests a product and some equation about one is inductive. */
export function polynomialInvariants(goal: Goal, context: Context): Refine | undefined {
  const products = goal.environment ? [] : productsOf(goal);
  if (products.length === 0 || goal.entries.length === 0) return undefined;
  const { solver } = context.bench;
  const facts = sampledEquations(goal, products, context);
  const weaken = (way: Goal["entries"][number], before: Formula): boolean => {
    const known = at(facts, way.target);
    const follows = (fact: Formula) =>
      solver.within(POLYNOMIAL_QUERY_WORK, () => solver.check(and(before, not(after(way, fact))))) === "unsat";
    facts[way.target] = known.filter(follows);
    return at(facts, way.target).length < known.length;
  };
  for (const entry of goal.entries) weaken(entry, entry.guard);
  while (
    goal.edges.some((edge) => weaken(edge, and(all(at(facts, edge.source)), premise(context.setting, goal, edge))))
  );
  if (
    facts
      .flat()
      .flatMap((fact) => comparisonsOf(fact))
      .every(({ term }) => isLinear(term))
  )
    return undefined;
  const out = outgoing(goal.nodes.length, goal.edges);
  return {
    rule: "refine",
    copies: facts.map((own, of) => ({ of, fact: all(own), next: at(out, of).map(({ target }) => [target]) })),
    entries: goal.entries.map(({ target }) => [target]),
  };
}
