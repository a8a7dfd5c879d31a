import { OLD, type Repetition, type Stretch } from "@proofspace/certificate";
import { at, substituteTerm, type Term, variable } from "@proofspace/logic";
import { type Arrow, compose, type Indexer, type Letter, type Program, type Transition } from "@proofspace/program";
import { swells } from "@proofspace/ranking";

/** A stretch whose inputs are still open. */
interface Part {
  readonly stretch: Letter | Omit<Repetition, "times">;
  /** A step's choices, or a repetition's number of rounds. */
  readonly inputs: number;
  readonly assigns: readonly string[];
}

/** Steps and accelerated cycles in a row, as one transition. Its choices are the inputs of its parts, in order. */
export interface Path extends Transition {
  readonly parts: readonly Part[];
}

export type Edge = Path & Arrow;

export function stepPath(program: Program, indexer: Indexer, letter: Letter): Path {
  const transition = indexer.transition(at(program.steps, letter.step), letter.thread);
  return {
    ...transition,
    parts: [{ stretch: letter, inputs: transition.choices, assigns: [...transition.updates.keys()] }],
  };
}

/** One or more paths in a row, unless their terms would swell. */
export function concatenate(paths: readonly Path[]): Path | undefined {
  let joined: Transition = at(paths, 0);
  for (const path of paths.slice(1)) {
    if (swells(joined, path)) return undefined;
    joined = compose(joined, path);
  }
  const { guard, updates, choices } = joined;
  return { guard, updates, choices, parts: paths.flatMap(({ parts }) => parts) };
}

/** The path as a round or a move of a counterexample. The choices are terms over the state before the path. */
export function stretchesOf({ parts }: Pick<Path, "parts">, choices: readonly Term[]): Stretch[] {
  const assigned = new Set<string>();
  const before = (name: string) => (assigned.has(name) ? variable(OLD + name) : undefined);
  let used = 0;
  return parts.map(({ stretch, inputs, assigns }) => {
    const terms = choices.slice(used, used + inputs).map((choice) => substituteTerm(choice, before));
    used += inputs;
    for (const name of assigns) assigned.add(name);
    return "body" in stretch
      ? { ...stretch, times: at(terms, 0) }
      : { thread: stretch.thread, step: stretch.step, choices: terms };
  });
}
