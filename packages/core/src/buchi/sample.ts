import {
  type Abstraction,
  type Alphabet,
  abstractionOf,
  automataOf,
  type Buchi,
  coversAll,
  Difference,
  factsOf,
  type Goal,
  includes,
  lettersOf,
  MAX_STEPS,
  type ParityAutomaton,
  type Triple,
} from "@proofspace/certificate";
import { all, at, type Formula, Rejection, type Solver } from "@proofspace/logic";
import type { Task } from "@proofspace/pool";
import { BUCHI_BATCH } from "../budgets.ts";
import { backgroundOf, GrowingBasis } from "./growing.ts";
import { type AbstractLasso, lassosInto } from "./lassos.ts";

/** A lasso of a goal, by the numbers of its entry and edges. */
export interface GoalLasso {
  readonly entry: number;
  readonly stem: readonly number[];
  readonly loop: readonly number[];
  /** What the basis proves whenever the loop begins. */
  readonly known: Formula;
}

export interface Sampling {
  readonly goal: Goal;
  readonly alphabet: Alphabet;
  readonly rule: Buchi;
  /** How many steps of the abstraction to look at first. */
  readonly horizon: number;
  readonly variety: number;
  /** The most work that it may take. */
  readonly budget: number;
}

export type Sampled =
  /** `triples` are those that it has added. With no lasso, they and the rule cover the goal. */
  | { readonly lassos: readonly GoalLasso[]; readonly triples: readonly Triple[]; readonly horizon: number }
  | { readonly reason: string };

/** Takes a lasso from each component in turn. Each variety passes over those that the ones before would give. */
function batchOf(
  goal: Goal,
  abstraction: Abstraction,
  automata: readonly ParityAutomaton[],
  variety: number,
  solver: Solver,
) {
  const difference = new Difference(goal, abstraction, (links) => solver.charge(3 * links));
  const wanted = BUCHI_BATCH * (1 + variety);
  const sources: Iterator<AbstractLasso>[] = [];
  for (const component of difference.remaining(automata)) {
    if (sources.push(lassosInto(component, goal, abstraction, difference)) >= wanted) break;
  }
  const lassos: AbstractLasso[] = [];
  for (const source of sources) {
    const next = source.next();
    if (next.done) continue;
    if (lassos.push(next.value) >= wanted) break;
    sources.push(source);
  }
  return lassos;
}

function sample(input: Sampling, solver: Solver): Sampled {
  const { goal, alphabet, rule, horizon: first, variety } = input;
  const { predicates, modules } = rule;
  const background = backgroundOf(alphabet.edges.map((letter) => at(alphabet.letters, letter)));
  const basis = new GrowingBasis(lettersOf(alphabet, modules), predicates, rule.triples, background, solver);
  const automata = automataOf(alphabet, modules, basis);
  for (let horizon = first; ; horizon = Math.min(4 * horizon, MAX_STEPS)) {
    const abstraction = abstractionOf(goal, alphabet, basis, horizon);
    solver.charge(2 * abstraction.steps.length);
    const lassos = batchOf(goal, abstraction, automata, variety, solver).map(({ entry, stem, loop }) => {
      const { facts } = at(abstraction.states, at(loop, 0).source);
      const known = all(predicates.filter((_, predicate) => includes(facts, factsOf([predicate]))));
      return { entry, stem: stem.map(({ edge }) => edge), loop: loop.map(({ edge }) => edge), known };
    });
    if (lassos.length > 0) return { lassos, triples: basis.found, horizon };
    if (abstraction.complete) break;
    if (horizon === MAX_STEPS) return { reason: "the predicates give the program too many states" };
  }
  // A triple that was found late may apply to an earlier state too, so the checker may see another difference.
  const grown = { ...rule, triples: [...rule.triples, ...basis.found] };
  if (coversAll(goal, alphabet, grown, (work) => solver.charge(work)))
    return { lassos: [], triples: basis.found, horizon: first };
  if (basis.found.length === 0) throw new Error("the same triples give two differences");
  const again = sample({ ...input, rule: grown }, solver);
  return "reason" in again ? again : { ...again, triples: [...basis.found, ...again.triples] };
}

export const sampleTask: Task<Sampling, Sampled> = {
  name: "sample a goal's lassos",
  run(input, { solver }) {
    try {
      return solver.within(input.budget, () => sample(input, solver)) ?? { reason: "the difference grew too large" };
    } catch (error) {
      if (error instanceof Rejection) return { reason: error.message };
      throw error;
    }
  },
};
