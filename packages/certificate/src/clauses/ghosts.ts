// Ghosts stand in for "there is a thread": they remember one, or count some, so that every clause is universal.
// No step of the program reads a ghost, and no ghost can block a step. So they change no run.
import {
  add,
  all,
  and,
  constant,
  demand,
  eq,
  type Formula,
  forall,
  ge,
  implies,
  le,
  ne,
  or,
  range,
  subtract,
  type Term,
  variable,
} from "@proofspace/logic";
import { CELL, choiceName, type Transition, type Variable } from "@proofspace/program";
import type { Ghost, GhostUpdate } from "../pruning/clause-invariant.ts";
import type { Arc } from "../pruning/places.ts";
import type { Invariant } from "../pruning/preparation.ts";
import { MOVER, Population, standsAt } from "./population.ts";

const ANY = "#any";

export function ghostVariables(ghosts: readonly Ghost[]): Variable[] {
  demand(new Set(ghosts.map(({ name }) => name)).size === ghosts.length, "two ghosts have one name");
  return ghosts.map(({ kind, name }) => {
    // No variable of a program begins with `#`, and none of the checker's has a dot after its first word.
    demand(/^#[a-z]+\.[\p{L}\p{N}_.]+$/u.test(name), `a ghost may not be called ${name}`);
    const array = kind === "array" && { array: { initial: eq(variable(CELL), 0) } };
    return { name, scope: "global", type: "int", ...array };
  });
}

/** There are finitely many threads and at least one, so some thread has the least value. */
function isLeast(population: Population, value: Term, chosen: Term): Formula {
  const [own, other] = [chosen, variable(ANY)].map((thread) => population.term(value, MOVER, thread)) as [Term, Term];
  return and(population.isThread(chosen), forall(ANY, 0, population.count, le(own, other)));
}

function updatesOf(ghost: Ghost, arc: number | undefined): readonly GhostUpdate[] {
  return ghost.kind === "count" ? [] : ghost.updates.filter((update) => update.arc === arc);
}

/** What holds of the ghosts at the start. */
export function ghostsAtStart(population: Population, ghosts: readonly Ghost[]): Formula {
  // An initial value that read a ghost could contradict itself.
  const { program } = population;
  const plain = new Population(program, program.variables);
  return all(
    ghosts.flatMap((ghost) => {
      const [update] = updatesOf(ghost, undefined);
      const own = variable(ghost.name);
      if (ghost.kind === "count" || ghost.kind === "array") return [];
      if (!update) return [eq(own, 0)];
      if (ghost.kind === "integer") {
        plain.demandTerm(update.value, 0, "a ghost's initial value");
        return [eq(own, plain.term(update.value))];
      }
      plain.demandTerm(update.value, 2, "a ghost's initial value");
      return [isLeast(plain, plain.term(update.value, constant(0)), own)];
    }),
  );
}

/** An arc as `MOVER` takes it, with what it does to the ghosts. */
export function withGhosts(population: Population, ghosts: readonly Ghost[], arc: Arc, taken: Transition): Transition {
  const [guards, updates] = [[taken.guard], new Map(taken.updates)];
  let { choices } = taken;
  for (const ghost of ghosts) {
    const [update] = updatesOf(ghost, arc.id);
    if (ghost.kind === "count") {
      const change = Number(ghost.places.includes(arc.target)) - Number(ghost.places.includes(arc.source));
      if (change !== 0) updates.set(ghost.name, add(variable(ghost.name), change));
    } else if (update && ghost.kind === "least") {
      population.demandTerm(update.value, 2, "a ghost's update");
      const chosen = variable(choiceName(choices++));
      guards.push(isLeast(population, update.value, chosen));
      updates.set(ghost.name, chosen);
    } else if (update) {
      population.demandTerm(update.value, 1, "a ghost's update", ghost.kind === "array" ? "array" : "integer");
      updates.set(ghost.name, population.term(update.value, MOVER));
    }
  }
  return { guard: all(guards), updates, choices };
}

/** What a count says, given each position's place. Its witnesses are two threads that it counts, and one that it does not. */
export function countAxioms(population: Population, ghost: Ghost & { kind: "count" }, places: readonly number[]) {
  const [inside, outside] = [true, false].map((counted) =>
    range(places.length).filter((position) => ghost.places.includes(places[position] as number) === counted),
  ) as [number[], number[]];
  const [count, rest] = [variable(ghost.name), subtract(population.count, variable(ghost.name))];
  const witnesses = ["first", "second", "other"].map((word) => variable(`${ghost.name}~${word}`)) as [Term, Term, Term];
  const [first, second, other] = witnesses;
  const witness = (thread: Term, exists: Formula, positions: number[], distinct = and()) =>
    and(
      implies(exists, and(population.isThread(thread), standsAt(thread, positions), distinct)),
      or(exists, eq(thread, -1)),
    );
  const always = and(
    ge(count, 0),
    ge(rest, 0),
    witness(first, ge(count, 1), inside),
    witness(second, ge(count, 2), inside, ne(first, second)),
    witness(other, ge(rest, 1), outside),
  );
  const axioms = [1, 2].flatMap((size): Invariant[] => [
    { at: range(size).map(() => inside), fact: ge(count, size) },
    { at: range(size).map(() => outside), fact: ge(rest, size) },
  ]);
  return { always, axioms, witnesses };
}
