import { all, and, at, type Formula, range, substitute, TRUE, variable, variablesOf } from "@proofspace/logic";
import { type Question, type Sentence, splitName } from "@proofspace/program";
import type { Goal } from "./goal.ts";
import type { Setting } from "./setting.ts";

/** What the invariants say, without counting, of the globals and of a thread at this location. */
function factsAt({ preparation, graph, indexer }: Setting, location: number): Formula {
  const places = range(graph.places.length).filter((place) => at(graph.places, place).location === location);
  if (preparation.bypassed?.includes(location)) return TRUE;
  const readable = new Set(
    indexer.variables(1).filter((name) => !preparation.forgotten?.includes(splitName(name).base)),
  );
  const facts = preparation.invariants
    .filter(({ at: sets }) => sets.length <= 1 && sets.every((set) => places.every((place) => set.includes(place))))
    .filter(({ fact }) => [...variablesOf(fact)].every((name) => readable.has(name)));
  return substitute(all(facts.map(({ fact }) => fact)), (name) => variable(splitName(name).base));
}

/**
 * The question that the goals leave: each step also assumes the invariants, and a run is judged only if from some
 * time on it takes no step but those that recur in a goal. Its stem may still take any.
 */
export function remainderOf(setting: Setting, goals: readonly Goal[]): Question {
  const { program, property } = setting.question;
  const moves = goals.flatMap(({ edges }) => edges.flatMap((edge) => (edge.recurs ? edge.moves : [])));
  const recurring = new Set(
    moves.map(({ arc }) => at(setting.graph.arcs, arc)).flatMap(({ step, joined }) => [step, ...joined]),
  );
  const pruned = range(program.steps.length).filter((step) => !recurring.has(step));
  const takesPruned: Sentence = { kind: "takes", thread: "any thread", steps: pruned, text: "pruned" };
  const keepsTaking: Sentence = {
    kind: "exists",
    thread: "any thread",
    body: { kind: "G", body: { kind: "F", body: takesPruned } },
  };
  const steps = program.steps.map((step) => ({ ...step, guard: and(step.guard, factsAt(setting, step.source)) }));
  return {
    program: { ...program, steps },
    property: { ...property, sentence: { kind: "or", left: keepsTaking, right: property.sentence } },
  };
}
