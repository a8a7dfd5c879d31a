// A smaller thread graph with the same violations: variables that decide nothing are forgotten, and a step that no other
// thread and no atom can tell is joined to the step before it. Lipton, "Reduction", 1975, for both-movers only.
import {
  all,
  and,
  at,
  constant,
  demand,
  type Formula,
  isFalse,
  mapAtoms,
  memo,
  not,
  type Obligation,
  simplify,
  some,
  substitute,
  TRUE,
  termVariables,
  variable,
  variablesOf,
} from "@proofspace/logic";
import {
  choiceName,
  compose,
  countVariables,
  domainOf,
  isChoice,
  kindsOf,
  outgoing,
  type Program,
  type Question,
  readsOf,
  type Step,
  stepsOf,
} from "@proofspace/program";
import { ignores, variablesOfProperty } from "./invisible.ts";

export interface Coarsening {
  /** Variables that no step writes any more. A test of one may go either way, and a copy of one is any value. */
  readonly forgotten?: readonly string[];
  /** Locations at which no thread stands any more, for it takes its next step at once. */
  readonly bypassed?: readonly number[];
}

/** A step, with the steps that are `joined` to its end. */
export interface Path extends Step {
  readonly joined: readonly number[];
}

/** So that no certificate can exhaust the checker's memory or stack. */
const MAX_PATHS = 20_000;
const MAX_BYPASSED = 2_000;

/** The question's steps, without these variables. */
export function forgetting(question: Question, forgotten: readonly string[] = []): readonly Step[] {
  const gone = new Set(forgotten);
  if (gone.size === 0) return stepsOf(question);
  const isKept = (names: Iterable<string>) => [...names].every((name) => !gone.has(name));
  demand(isKept(variablesOfProperty(question)), "the property reads a forgotten variable");
  const declared = new Map(question.program.variables.map((each) => [each.name, each]));
  const constants = [...countVariables(question.program), question.program.identities?.self];
  demand(
    forgotten.every((name) => declared.has(name) && !constants.includes(name)),
    "a forgotten name is no variable that steps may write",
  );
  return stepsOf(question).map((step) => {
    let { choices } = step;
    const guards = [mapAtoms(step.guard, (atom) => (isKept(variablesOf(atom)) ? atom : TRUE))];
    const updates = new Map([...step.updates].filter(([name]) => !gone.has(name)));
    for (const [name, value] of updates) {
      const each = declared.get(name);
      if (!each || isKept(termVariables(value))) continue;
      demand(!each.array, `the array ${name} is computed from a forgotten variable`);
      const choice = choiceName(choices++);
      updates.set(name, variable(choice));
      guards.push(domainOf([{ ...each, name: choice }]));
    }
    return { ...step, guard: all(guards), updates, choices };
  });
}

/** Tells the steps that commute with all others: they write no global, and read none that a step writes. */
export function localityIn({ variables }: Program, steps: readonly Step[]): (step: Step) => boolean {
  const globals = new Set(variables.filter(({ scope }) => scope === "global").map(({ name }) => name));
  const shared = new Set(steps.flatMap(({ updates }) => [...updates.keys()]).filter((name) => globals.has(name)));
  return (step) =>
    step.kind === "command" && [...readsOf(step), ...step.updates.keys()].every((name) => !shared.has(name));
}

/** The steps that leave the other locations, each followed as far as the next of those. */
export function pathsOf(question: Question, { forgotten, bypassed = [] }: Coarsening): Path[] {
  const { program } = question;
  const steps = forgetting(question, forgotten);
  const gone = new Set(bypassed);
  demand(gone.size <= MAX_BYPASSED, "too many locations are bypassed");
  const isLocal = localityIn(program, steps);
  const leaving = outgoing(program.locations.length, steps);
  const tails = new Map<number, readonly Path[]>();
  const entered = new Set<number>();
  let made = 0;
  const tailsFrom = (location: number) =>
    memo(tails, location, () => {
      demand(!entered.has(location), `location ${location} is on a cycle of bypassed locations`);
      entered.add(location);
      demand(at(leaving, location).every(isLocal), `another thread can tell a step from location ${location}`);
      return at(leaving, location).flatMap(extend);
    });
  const extend = (step: Step): Path[] => {
    if (!gone.has(step.target)) return [{ ...step, joined: [] }];
    return tailsFrom(step.target).flatMap((tail) => {
      demand(made++ < MAX_PATHS, "joining makes too many steps");
      const both = compose(step, tail);
      const guard = simplify(both.guard);
      return isFalse(guard)
        ? []
        : [{ ...step, ...both, guard, target: tail.target, joined: [tail.id, ...tail.joined] }];
    });
  };
  const paths = steps.filter(({ source }) => !gone.has(source)).flatMap(extend);
  if (gone.size === 0) return paths;
  demand(!kindsOf(program).some(({ entry }) => gone.has(entry)), "an entry is bypassed");
  const hidden = steps.filter(({ source }) => gone.has(source));
  demand(ignores(question, hidden, paths), "the property can tell a joined step");
  return paths;
}

/** A state in which none of these steps is possible, as far as choosing 0 or 1 throughout shows. */
export function stuckAt(program: Program, leaving: readonly Step[]): Formula {
  const possible = leaving.flatMap(({ guard }) =>
    [0, 1].map((value) => substitute(guard, (name) => (isChoice(name) ? constant(value) : undefined))),
  );
  return and(not(some(possible)), domainOf(program.variables));
}

/** A thread that could be stuck at a bypassed location would lose the step that took it there. */
export function coarseningObligations(question: Question, { forgotten, bypassed = [] }: Coarsening): Obligation[] {
  const leaving = outgoing(question.program.locations.length, forgetting(question, forgotten));
  return bypassed.map((location) => ({
    says: `a step is always possible at the bypassed location ${location}`,
    refutation: stuckAt(question.program, at(leaving, location)),
  }));
}
