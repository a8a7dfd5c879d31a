// Where `main` can begin in only one way, that move is the program's initial condition. A variable that only it
// assigns is a term in the inputs, and is replaced by that term everywhere.
import { all, eq, type Formula, nameOf, range, type Term, termVariables, variable } from "@proofspace/logic";
import { choiceName, isChoice, readsOf } from "@proofspace/program";
import { addSlot, isGlobal, MAIN, type Model, type Move, mainEntry, SINKS, substituted, writersOf } from "./model.ts";

function openingOf(model: Model): Move | undefined {
  const entry = mainEntry(model);
  const [only, ...others] = model.moves.filter(({ source, target }) => source === entry || target === entry);
  return only && others.length === 0 && only.target >= SINKS && only.target !== entry ? only : undefined;
}

/** Undefined if nothing changes. */
export function withInputs(model: Model): Model | undefined {
  const opening = openingOf(model);
  if (!opening) return undefined;
  const writers = writersOf(model.moves);
  const ownedByMain = (name: string) =>
    isGlobal(model, name) || model.moves.every((move) => move.thread === MAIN || !readsOf(move).has(name));
  const isCreated = (name: string) => model.threads.some(({ created }) => created === name);
  const isOnce = (name: string) =>
    writers.get(name)?.length === 1 && !model.slots.get(name)?.indices && ownedByMain(name);
  // An input is made once, so it is as good as a variable that starts with any value and never changes.
  const holders = range(opening.choices).map(
    (index) => [...opening.updates].find(([, term]) => nameOf(term) === choiceName(index))?.[0],
  );
  const inputs = holders.map((holder) => {
    const input = { scope: "global", initial: {} } as const;
    if (holder === undefined || !isOnce(holder) || isCreated(holder) || readsOf(opening).has(holder))
      return addSlot(model, "input", input);
    model.slots.set(holder, input);
    return holder;
  });
  const named = {
    ...substituted(opening, (name) => (isChoice(name) ? variable(inputs[Number(name.slice(1))] as string) : undefined)),
    choices: 0,
  };
  const first = { ...named, updates: new Map([...named.updates].filter(([name]) => !inputs.includes(name))) };
  const isFixed = (term: Term) =>
    [...termVariables(term)].every((name) => isGlobal(model, name) && (inputs.includes(name) || !writers.has(name)));
  const known = new Map([...first.updates].filter(([name, term]) => isOnce(name) && isFixed(term)));
  const reads = (move: Move) => move !== opening && [...readsOf(move)].some((name) => known.has(name));
  if (opening.choices === 0 && !model.moves.some(reads)) return undefined;
  return {
    ...model,
    moves: model.moves.map((move) =>
      move === opening ? first : reads(move) ? substituted(move, (name) => known.get(name)) : move,
    ),
  };
}

export interface Start {
  readonly model: Model;
  readonly initial: Formula;
  /** The variables whose values `initial` gives, and the threads that exist from the start. */
  readonly assigned: ReadonlySet<string>;
  readonly started: readonly number[];
}

export function startOf(model: Model): Start {
  const opening = openingOf(model);
  const none = { model, initial: all([]), assigned: new Set<string>(), started: [] };
  if (!opening || opening.choices > 0 || opening.approximates || opening.spurious) return none;
  const { guard, updates, starts, target } = opening;
  const reads = readsOf(opening);
  if ([...updates.keys()].some((name) => reads.has(name) || model.slots.get(name)?.indices)) return none;
  const threads = model.threads.map((thread, id) => (id === MAIN ? { ...thread, entry: target } : thread));
  const initial = all([guard, ...[...updates].map(([name, term]) => eq(variable(name), term))]);
  return {
    model: { ...model, threads, moves: model.moves.filter((move) => move !== opening) },
    initial,
    assigned: new Set(updates.keys()),
    started: starts,
  };
}
