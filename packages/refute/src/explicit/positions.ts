// What a concrete run tests and assigns at each of its steps.
import {
  all,
  and,
  assignArray,
  at,
  constant,
  evaluate,
  evaluateTerm,
  type Formula,
  not,
  splitCell,
  substitute,
  type Values,
} from "@proofspace/logic";
import { choiceName, LOCATION, splitName, type Transition } from "@proofspace/program";
import type { Move, Part } from "./machine.ts";
import { valuesOf } from "./observer.ts";
import type { Space } from "./space.ts";

export interface Turn {
  readonly thread: number;
  readonly move: Move;
}

/** A turn, and by thread the parts before it. */
export interface Position extends Turn {
  readonly parts: readonly Part[];
}

/** The values before the step, and its choices. */
export function valuesAt({ parts, move }: Position): Values {
  const [state, choices] = [valuesOf(parts), new Map(move.choices.map((value, index) => [choiceName(index), value]))];
  return { get: (name) => choices.get(name) ?? state.get(name) };
}

/** The step of its thread, with only the assignments that matter, and a test that the state atoms are as they were. */
export function transitionAt(
  { machine, product, property }: Space,
  { thread, move: { step }, parts }: Position,
): Transition {
  const values = valuesOf(parts);
  const located = (name: string) => (splitName(name).base === LOCATION ? constant(values.get(name) ?? 0n) : undefined);
  const atoms = product.observer.atoms(property.sentence).map((condition): Formula => {
    const atom = substitute(condition, located);
    return evaluate(atom, values) ? atom : not(atom);
  });
  const transition = machine.instance.transition({ ...step, updates: new Map(machine.updatesOf(step)) }, thread);
  return { ...transition, guard: and(transition.guard, all(atoms)) };
}

/** The cells whose values decide what happens at these positions. */
export function cellsReadAlong(space: Space, positions: readonly Position[]): { array: string; index: bigint }[] {
  const read = new Set<string>();
  for (const position of positions) {
    const values = valuesAt(position);
    const recording = new Map([...at(position.parts, 0).values, ...at(position.parts, 1).values]);
    recording.get = (name) => {
      read.add(name);
      return values.get(name);
    };
    const { guard, updates } = transitionAt(space, position);
    evaluate(guard, recording);
    for (const [name, value] of updates) {
      if (space.machine.arrays.has(name)) assignArray(new Map(), name, value, recording);
      else evaluateTerm(value, recording);
    }
  }
  return [...read].sort().flatMap((name) => {
    const cell = splitCell(name);
    return cell?.index === undefined ? [] : [{ array: cell.array, index: cell.index }];
  });
}
