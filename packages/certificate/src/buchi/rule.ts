import { and, at, demand, type Formula, not, range, showFormula, termVariables, variablesOf } from "@proofspace/logic";
import { after, type Transition } from "@proofspace/program";
import { demandVocabulary, type Goal, type Reduction } from "../pruning/goal.ts";
import type { Setting } from "../pruning/setting.ts";
import { abstractionOf } from "./abstraction.ts";
import { type Alphabet, alphabetOf, Basis, oldName, remembering, type Triple } from "./basis.ts";
import { Difference } from "./difference.ts";
import { type Module, ParityAutomaton } from "./parity-automaton.ts";

/** Closes a goal: by these Hoare triples, each of its runs is infeasible or lowers one of these ranks for ever. */
export interface Buchi {
  readonly rule: "buchi";
  /** Over the goal's variables and the ghosts. */
  readonly predicates: readonly Formula[];
  /** Their letters are those of the goal's alphabet, and then the ghost step of each module. */
  readonly triples: readonly Triple[];
  readonly modules: readonly Module[];
}

/** The most steps of an abstraction, and links of its products, so that no certificate can exhaust the checker. */
export const MAX_STEPS = 400_000;
const MAX_LINKS = 3_000_000;

/** An automaton may hold a watcher for each count up to its period. */
export const MAX_PERIOD = 32;

export function lettersOf(alphabet: Alphabet, modules: readonly Module[]): Transition[] {
  return [...alphabet.letters, ...modules.map(({ phases }) => remembering(phases))];
}

export function automataOf(alphabet: Alphabet, modules: readonly Module[], basis: Basis): ParityAutomaton[] {
  return modules.map((module, index) => new ParityAutomaton(module, alphabet.letters.length + index, basis));
}

function demandVocabularies(goal: Goal, { predicates, modules }: Buchi): void {
  const variables = new Set(goal.variables);
  for (const { phases, pinned } of modules) {
    const period = pinned?.period ?? 1;
    demand(phases.length > 0, "a rank needs a phase");
    demand(range(MAX_PERIOD, 1).includes(period), `a module's period must be from 1 to ${MAX_PERIOD}`);
    for (const term of phases) demandVocabulary(variables, termVariables(term), "a rank");
  }
  const depth = modules.reduce((most, { phases }) => Math.max(most, phases.length), 0);
  const allowed = new Set([...variables, ...range(depth).map(oldName)]);
  for (const predicate of predicates) demandVocabulary(allowed, variablesOf(predicate), "a predicate");
}

/** Whether the rule's triples, if they are valid, leave no run of the goal. `spend` is told of the work, and may throw. */
export function coversAll(goal: Goal, alphabet: Alphabet, rule: Buchi, spend?: (work: number) => void): boolean {
  const { predicates, triples, modules } = rule;
  const basis = new Basis(lettersOf(alphabet, modules), predicates, triples);
  const abstraction = abstractionOf(goal, alphabet, basis, MAX_STEPS);
  spend?.(triples.length + 2 * abstraction.steps.length);
  demand(abstraction.complete, "the predicates give the goal too many states");
  let links = 0;
  const difference = new Difference(goal, abstraction, (more) => {
    spend?.(3 * more);
    links += more;
    demand(links <= MAX_LINKS, "the modules give the goal too many states");
  });
  return difference.remaining(automataOf(alphabet, modules, basis)).next().done === true;
}

export function buchi(setting: Setting, goal: Goal, rule: Buchi): Reduction {
  demandVocabularies(goal, rule);
  const alphabet = alphabetOf(setting, goal);
  demand(coversAll(goal, alphabet, rule), "the triples and ranks leave a run that may violate the property");
  const letters = lettersOf(alphabet, rule.modules);
  const obligations = rule.triples.map(({ pre, letter, post }) => {
    const before = and(...pre.map((predicate) => at(rule.predicates, predicate)));
    const [step, next] = [at(letters, letter), at(rule.predicates, post)];
    return {
      says: `{${showFormula(before)}} letter ${letter} {${showFormula(next)}} is a valid Hoare triple`,
      refutation: and(before, step.guard, not(after(step, next))),
    };
  });
  return { obligations, goals: [] };
}
