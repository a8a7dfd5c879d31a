import { guessFacts, Simulation, type Taken } from "@proofspace/analysis";
import {
  all,
  and,
  at,
  comparisonsOf,
  constant,
  evaluateTerm,
  FALSE,
  type Formula,
  groupBy,
  implies,
  not,
  proposition,
  Random,
  type Solver,
  some,
  substituteTerm,
  type Term,
  uniqueBy,
  type Valuation,
  variable,
} from "@proofspace/logic";
import {
  type Arrow,
  after,
  assume,
  isChoice,
  liveVariables,
  rewrite,
  type Transition,
  termAfter,
} from "@proofspace/program";
import { SAMPLE_RUNS, SAMPLE_STEPS } from "../budgets.ts";
import type { Nontermination, Plugin, RankingProblem } from "../plugin.ts";
import { type Anchored, anchor } from "./anchors.ts";
import { swells } from "./swelling.ts";

type Edge = Anchored & Arrow & { readonly index: number };

/** An edge with its choices made. */
interface Move extends Transition, Arrow {
  readonly index: number;
  readonly originals: readonly Term[];
}

/** A step of a run, with the state before it. */
type Sample = Taken<Edge> & { readonly state: Valuation };

/** For each location that is in the set, the facts that hold there. */
type Facts = Map<number, readonly Formula[]>;

function moveOf({ edge, choices }: Taken<Edge>): Move {
  const chosen = (name: string) => (isChoice(name) ? constant(choices[Number(name.slice(1))] ?? 0n) : undefined);
  return { ...edge, ...rewrite(edge, chosen), originals: edge.originals.map((term) => substituteTerm(term, chosen)) };
}

/** A run from an entry, unless it gets stuck. */
function longRun(simulation: Simulation<Edge>, steps: number): Sample[] | undefined {
  const samples: Sample[] = [];
  while (samples.length < steps && !simulation.diverged) {
    const state = new Map(simulation.state);
    const taken = simulation.step(false);
    if (!taken) return undefined;
    samples.push({ ...taken, state });
  }
  return samples;
}

/** That some move is possible, and that each possible one leads into the set. */
function goesOn(moves: readonly Move[], facts: Facts): Formula {
  const stays = (move: Move) => implies(move.guard, after(move, all(facts.get(move.target) ?? [FALSE])));
  return and(some(moves.map(({ guard }) => guard)), ...moves.map(stays));
}

/** Weakens the facts until every move keeps them, after Houdini. False once they no longer leave a move possible. */
function weaken(facts: Facts, movesFrom: ReadonlyMap<number, readonly Move[]>, solver: Solver): boolean {
  const pending = new Set(facts.keys());
  for (const location of pending) {
    pending.delete(location);
    const moves = movesFrom.get(location) ?? [];
    const known = all(facts.get(location) ?? []);
    if (!solver.entails(known, some(moves.map(({ guard }) => guard)))) return false;
    for (const move of moves) {
      const guesses = facts.get(move.target) ?? [];
      const kept = solver.consequences(
        and(known, move.guard),
        guesses.map((guess) => after(move, guess)),
      );
      if (!kept.includes(false)) continue;
      facts.set(
        move.target,
        guesses.filter((_, index) => kept[index]),
      );
      pending.add(move.target);
    }
  }
  return true;
}

/** Only the facts that the argument needs, by unsatisfiable cores. */
function essential(facts: Facts, movesFrom: ReadonlyMap<number, readonly Move[]>, solver: Solver): Facts {
  const needed: Facts = new Map([...facts.keys()].map((location) => [location, []]));
  for (let grown = true; grown; ) {
    grown = false;
    for (const [location, known] of facts) {
      const own = needed.get(location) ?? [];
      const fails = and(all(own), not(goesOn(movesFrom.get(location) ?? [], needed)));
      const spare = known.filter((fact) => !own.includes(fact));
      const offered = spare.map((fact, index) => implies(proposition(`${index}`), fact));
      const core = solver.core(and(fails, ...offered), Object.keys(spare));
      if (typeof core === "string") return facts;
      needed.set(location, [...own, ...core.map((index) => at(spare, Number(index)))]);
      grown ||= core.length > 0;
    }
  }
  return needed;
}

/** Generalises the states of a run to a closed set. Its moves are those of the run, and the `spare` edges. */
function closedSet(
  problem: RankingProblem,
  run: readonly Sample[],
  spare: readonly Edge[],
  solver: Solver,
): Nontermination | undefined {
  const visits = groupBy(run, ({ edge }) => edge.source);
  const untaken = spare.filter((edge) => visits.has(edge.source) && !run.some((sample) => sample.edge === edge));
  const taken = [...run, ...untaken.map((edge) => ({ edge, choices: [] }))].filter(({ edge }) =>
    visits.has(edge.target),
  );
  const moves = uniqueBy(taken, ({ edge, choices }) => `${edge.index} ${choices}`).map(moveOf);
  const live = liveVariables(problem.facts.length, moves);
  const tests = moves
    .flatMap(({ guard }) => comparisonsOf(guard))
    .filter((test) => !moves.some((move) => swells(move, assume(test))));
  const facts: Facts = new Map();
  for (const [location, samples] of visits) {
    facts.set(
      location,
      guessFacts(
        at(live, location),
        tests,
        samples.map(({ state }) => state),
      ),
    );
    solver.charge(50 * samples.length * at(live, location).size);
  }
  const movesFrom = groupBy(moves, ({ source }) => source);
  if (!weaken(facts, movesFrom, solver)) return undefined;
  const needed = essential(facts, movesFrom, solver);
  return {
    kind: "nontermination",
    sets: problem.facts.map((_, location) => all(needed.get(location) ?? [FALSE])),
    moves: moves.map(({ index, originals }) => ({ edges: [index], choices: originals })),
  };
}

/** Finds a closed recurrent set over a whole graph, for runs that follow no one cycle. It guesses from runs that last. */
export const closedRegions: Plugin = {
  name: "closed-regions",
  proves: "nontermination",
  effort: 1,
  find(problem, { solver }) {
    for (const entry of problem.entries) {
      const model = solver.model(entry.guard);
      if (typeof model === "string") continue;
      const state = new Map(
        problem.variables.map((name) => [name, evaluateTerm(termAfter(entry, variable(name)), model)]),
      );
      for (let seed = 0; seed < SAMPLE_RUNS; seed++) {
        const side = seed % 2 === 0 ? "lower" : "upper";
        const edges = problem.edges.map((edge, index) => ({
          ...edge,
          ...anchor(edge, side, edge.source === edge.target),
          index,
        }));
        const simulation = new Simulation(problem.facts.length, edges, new Random(seed), solver);
        simulation.start(entry.target, state);
        const run = longRun(simulation, SAMPLE_STEPS + 4 * edges.length);
        if (!run) continue;
        return closedSet(problem, run, [], solver) ?? closedSet(problem, run, edges, solver);
      }
    }
    return undefined;
  },
};
