import {
  and,
  assignArray,
  evaluate,
  evaluateTerm,
  type Formula,
  isArrayTerm,
  type Substitution,
  substitute,
  substituteTerm,
  type Term,
  TRUE,
  termVariables,
  type Valuation,
  variable,
  variablesOf,
} from "@proofspace/logic";

/**
 * A guarded, simultaneous assignment. The guard and the right-hand sides read the state before it and the choices
 * `?0`, `?1` …, which are any integers that satisfy the guard. A variable with no update keeps its value.
 */
export interface Transition {
  readonly guard: Formula;
  readonly updates: ReadonlyMap<string, Term>;
  /** How many choices it makes. */
  readonly choices: number;
}

export function choiceName(index: number): string {
  return `?${index}`;
}

export function isChoice(name: string): boolean {
  return name.startsWith("?");
}

export function assume(guard: Formula): Transition {
  return { guard, updates: new Map(), choices: 0 };
}

export const IDENTITY: Transition = assume(TRUE);

/** `formula` as it reads after the transition, in terms of the state before it and the choices. */
export function after(transition: Transition, formula: Formula): Formula {
  return substitute(formula, (name) => transition.updates.get(name));
}

export function termAfter(transition: Transition, term: Term): Term {
  return substituteTerm(term, (name) => transition.updates.get(name));
}

/** The guard and the right-hand sides under a substitution, with the assigned variables renamed by `assigned`. */
export function rewrite(
  { guard, updates, choices }: Transition,
  substitution: Substitution,
  assigned: (name: string) => string = (name) => name,
): Transition {
  return {
    guard: substitute(guard, substitution),
    updates: new Map([...updates].map(([name, value]) => [assigned(name), substituteTerm(value, substitution)])),
    choices,
  };
}

/** `first` and then `second`, whose choices are numbered after those of `first`. */
export function compose(first: Transition, second: Transition): Transition {
  const later = rewrite(second, (name) =>
    isChoice(name) ? variable(choiceName(first.choices + Number(name.slice(1)))) : first.updates.get(name),
  );
  return {
    guard: and(first.guard, later.guard),
    updates: new Map([...first.updates, ...later.updates]),
    choices: first.choices + second.choices,
  };
}

/** The variables and choices that the guard or a right-hand side mentions. */
export function readsOf(transition: Transition, into = new Set<string>()): Set<string> {
  variablesOf(transition.guard, into);
  for (const value of transition.updates.values()) termVariables(value, into);
  return into;
}

/**
 * The state after the transition with these choices, or undefined if the guard is false. `isArray` is needed only
 * where an array is assigned a number or another array.
 */
export function execute(
  transition: Transition,
  state: Valuation,
  choices: readonly bigint[],
  isArray?: (name: string) => boolean,
): Map<string, bigint> | undefined {
  const chosen = choices.map((value, index) => [choiceName(index), value] as const);
  const before = chosen.length === 0 ? state : new Map([...state, ...chosen]);
  if (!evaluate(transition.guard, before)) return undefined;
  const next = new Map(state);
  for (const [name, value] of transition.updates) {
    if (isArrayTerm(value) || isArray?.(name)) assignArray(next, name, value, before);
    else next.set(name, evaluateTerm(value, before));
  }
  return next;
}
