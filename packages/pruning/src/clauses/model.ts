// A model of a query, seen through the threads that the query's terms name.
import { at, memo, range, type Term } from "@proofspace/logic";
import { CANDIDATES_PER_VIEW, MAX_LITERALS } from "./budgets.ts";
import { type Cube, Suspect } from "./guess.ts";
import { Conjecture, type Level } from "./level.ts";
import type { State } from "./machine.ts";
import { arrangements } from "./samples.ts";
import type { View } from "./views.ts";

export interface NamedThread {
  readonly term: Term;
  readonly identity: number;
  /** Whether the query itself speaks of it. Any other is one that a variable points to. */
  readonly isCentral: boolean;
}

/** Distinct threads of a model, as one level views them. */
export interface Sighting {
  readonly level: Level;
  readonly threads: readonly NamedThread[];
  readonly positions: readonly number[];
  readonly view: View;
}

/** The views of a state at its own level and, if that is a limit program, as a state of the program. */
export function sightingsOf(level: Level, state: State, threads: readonly NamedThread[]): Sighting[] {
  const { viewer, base, tools, system } = level;
  const identities = threads.map(({ identity }) => identity);
  viewer.look(state, identities);
  const groups = range(tools.arity, 1).flatMap((size) => arrangements(threads.length, size));
  const near = groups.filter((group) => group.length < 3 || group.some((index) => at(threads, index).isCentral));
  const own = near.map((group) => ({
    level,
    threads: group.map((index) => at(threads, index)),
    positions: group.map((index) => viewer.positionOf(index)),
    view: viewer.view(group),
  }));
  tools.solver.charge(3 * own.length);
  if (!base) return own;
  const [plain, { positions }] = [state.copy(), tools.machine];
  plain.domain = state.domain;
  for (const identity of identities)
    plain.write(positions, identity, at(system.places, state.read(positions, identity)));
  return [...sightingsOf(base, plain, threads), ...own];
}

/** A lemma's premises on rounds and leaders are not counted, and a clause of the program is the safer guess. */
function costOf({ level, threads }: Sighting, size: number): number {
  const outlying = threads.filter(({ isCentral }) => !isCentral).length;
  return size + (level.base ? 1.3 : 0) + 0.6 * Math.min(outlying, 2) + 0.4 * (threads.length - 1);
}

/** Whether a literal reads only these variables. */
export function isAbout(level: Level, bit: number, names: ReadonlySet<string>): boolean {
  const { reads, firmness } = level.viewer.literal(bit);
  return firmness !== undefined || reads.every((name) => names.has(name));
}

/** The shortest clause that forbids one of the views and no sample. One about the query's own variables comes first. */
export function guessFrom(
  sightings: readonly Sighting[],
  read: ReadonlySet<string>,
  most = Number.POSITIVE_INFINITY,
): { conjecture: Conjecture; sighting: Sighting } | undefined {
  const isRising = ({ threads }: Sighting) =>
    threads.every(({ identity }, index) => index === 0 || identity > at(threads, index - 1).identity);
  const suspects = new Map<Sighting, Suspect>();
  const options = sightings.filter(isRising).flatMap((sighting) =>
    range(MAX_LITERALS + 1).flatMap((size) =>
      (size === 0 ? [true] : [true, false]).map((isNear) => ({
        sighting,
        size,
        isNear,
        cost: costOf(sighting, size) + (isNear ? 0 : 1.6),
      })),
    ),
  );
  let best: { cube: Cube; sighting: Sighting; cost: number } | undefined;
  for (const { sighting, size, isNear, cost } of options.sort((a, b) => a.cost - b.cost)) {
    if (cost > (best ? best.cost + 0.25 : most)) break;
    const { level, positions, view } = sighting;
    const suspect = memo(suspects, sighting, () => new Suspect(level.samples, positions, view));
    const sets = suspect.isSampled
      ? []
      : suspect.hittingSets(
          size,
          (bit) => level.viewer.literal(bit).ease > 0 && (!isNear || isAbout(level, bit, read)),
        );
    const likely = sets.map((set) => ({ set, chance: suspect.chanceOf(set) })).sort((a, b) => b.chance - a.chance);
    for (const { set } of likely.slice(0, CANDIDATES_PER_VIEW)) {
      const cube = suspect.generalise(set);
      if (level.banned.has(`${cube.literals.toSorted()}`)) continue;
      if (!best || cube.significance > best.cube.significance) best = { cube, sighting, cost: best?.cost ?? cost };
    }
    level.tools.solver.charge(suspect.work);
    suspect.work = 0;
  }
  if (!best) return undefined;
  const conjecture = new Conjecture(best.sighting.level, best.cube);
  best.sighting.level.conjectures.push(conjecture);
  return { conjecture, sighting: best.sighting };
}
