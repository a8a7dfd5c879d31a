import {
  type Abstraction,
  type AbstractStep,
  type Component,
  type Difference,
  type Goal,
  type Link,
  leastColours,
  QUIET,
} from "@proofspace/certificate";
import { at, groupBy } from "@proofspace/logic";

/** A lasso of the difference. */
export interface AbstractLasso {
  readonly entry: number;
  readonly stem: readonly AbstractStep[];
  readonly loop: readonly AbstractStep[];
}

type Need = (link: Link) => boolean;

/** The shortest path from a state to a link that is wanted, that link included. The component has one. */
function pathTo(leaving: ReadonlyMap<number, readonly Link[]>, from: number, isWanted: Need): Link[] {
  const via = new Map<number, Link | undefined>([[from, undefined]]);
  for (const state of via.keys()) {
    for (const link of leaving.get(state) ?? []) {
      if (!via.has(link.target)) via.set(link.target, link);
      if (!isWanted(link)) continue;
      const path = [link];
      for (let back = via.get(state); back; back = via.get(back.source)) path.unshift(back);
      return path;
    }
  }
  throw new Error("a component lacks a link that it should have");
}

/** A short cycle that begins with a link and meets every need. */
function cycleFrom(leaving: ReadonlyMap<number, readonly Link[]>, first: Link, needs: readonly Need[]): Link[] {
  const cycle = [first];
  for (;;) {
    const open = needs.filter((need) => !cycle.some(need));
    const { target } = at(cycle, cycle.length - 1);
    if (open.length === 0 && target === first.source) return cycle;
    const isWanted: Need = (link) => (open.length > 0 ? open.some((need) => need(link)) : link.target === first.source);
    cycle.push(...pathTo(leaving, target, isWanted));
  }
}

function marksOf(goal: Goal): bigint[] {
  const marks = [];
  for (let mark = 1n; mark <= goal.marks; mark <<= 1n) if ((goal.marks & mark) !== 0n) marks.push(mark);
  return marks;
}

/** Lassos that end in a component, each with another first letter for its loop. Those near the start come first. */
export function* lassosInto(
  component: Component,
  goal: Goal,
  { states }: Abstraction,
  difference: Difference,
): Generator<AbstractLasso> {
  const leaving = groupBy(component, ({ source }) => source);
  const marked = marksOf(goal).map(
    (mark): Need =>
      (link) =>
        (at(goal.edges, link.step.edge).marks & mark) !== 0n,
  );
  const coloured = leastColours(component).flatMap((least, automaton): Need[] =>
    least === QUIET ? [] : [({ colours }) => colours[automaton] === least],
  );
  const begun = new Set<number>();
  for (const first of component.toSorted((a, b) => a.step.source - b.step.source)) {
    if (begun.has(first.step.letter)) continue;
    const short = cycleFrom(leaving, first, marked);
    const cycle = difference.accepting(short).length > 0 ? short : cycleFrom(leaving, first, [...marked, ...coloured]);
    for (const { step } of cycle) begun.add(step.letter);
    const stem: AbstractStep[] = [];
    let { via } = at(states, first.step.source);
    for (; typeof via === "object"; via = at(states, via.source).via) stem.unshift(via);
    yield { entry: via, stem, loop: cycle.map(({ step }) => step) };
  }
}
