import { at, groupBy, memo } from "@proofspace/logic";
import { type Arrow, cycles } from "@proofspace/program";
import type { Goal } from "../pruning/goal.ts";
import type { Abstraction, AbstractStep } from "./abstraction.ts";
import { isFall, type ParityAutomaton, QUIET } from "./parity-automaton.ts";

/** A step of the abstraction in a product with some automata. It has a colour from each. */
export interface Link extends Arrow {
  readonly step: AbstractStep;
  readonly colours: readonly number[];
}

/** Links that are strongly connected. */
export type Component = readonly Link[];

function componentsOf<T extends Link>(links: readonly T[]): T[][] {
  const numbers = new Map<number, number>();
  const numberOf = (state: number) => memo(numbers, state, () => numbers.size);
  const arrows = links.map((link) => ({ source: numberOf(link.source), target: numberOf(link.target), link }));
  return cycles(numbers.size, arrows).map((group) => group.map(({ link }) => link));
}

/** For each automaton, the least colour among the links. */
export function leastColours(links: Component): number[] {
  return at(links, 0).colours.map((_, automaton) =>
    links.reduce((least, { colours }) => Math.min(least, at(colours, automaton)), QUIET),
  );
}

/** The runs of the goal, less those that the basis shows to be infeasible and those that a module accepts. */
export class Difference {
  /** `spend` is told of the links that are made, and may throw to stop the work. */
  constructor(
    private readonly goal: Goal,
    private readonly abstraction: Abstraction,
    private readonly spend: (links: number) => void,
  ) {}

  /** Components in which a run could still stay for ever. The difference is empty if there is none. */
  *remaining(automata: readonly ParityAutomaton[]): Generator<Component> {
    const links = this.abstraction.steps
      .filter(({ edge }) => at(this.goal.edges, edge).recurs)
      .map((step) => ({ source: step.source, target: step.target, step, colours: [] }));
    for (const component of this.accepting(links)) yield* this.subtract(component, automata);
  }

  /** The components that collect every mark, and in which no automaton has a fall as its least colour. */
  accepting<T extends Link>(links: readonly T[]): T[][] {
    this.spend(links.length);
    return componentsOf(links).flatMap((component) => {
      const marks = component.reduce((bits, { step }) => bits | at(this.goal.edges, step.edge).marks, 0n);
      if ((this.goal.marks & ~marks) !== 0n) return [];
      const least = leastColours(component);
      const kept = component.filter(
        ({ colours }) => !colours.some((one, automaton) => isFall(one) && one === least[automaton]),
      );
      return kept.length === component.length ? [component] : this.accepting(kept);
    });
  }

  /** Where one automaton rules out a link, its product is forgotten again. Only where none does are products stacked. */
  private *subtract(component: Component, automata: readonly ParityAutomaton[]): Generator<Component> {
    let stacked: { readonly automaton: ParityAutomaton; readonly parts: readonly Component[] } | undefined;
    for (const automaton of automata) {
      const product = this.product(component, automaton);
      if (!product.some(({ colours }) => isFall(colours.at(-1) ?? QUIET))) continue;
      const parts = this.accepting(product);
      const kept = new Set(parts.flat().map(({ of }) => of));
      if (kept.size < component.length) {
        for (const part of this.accepting([...kept])) yield* this.subtract(part, automata);
        return;
      }
      stacked ??= { automaton, parts };
    }
    if (!stacked) return yield component;
    const others = automata.filter((automaton) => automaton !== stacked.automaton);
    for (const part of stacked.parts) yield* this.subtract(part, others);
  }

  /** The component in step with an automaton that starts at any of its states, for a run's past does not matter. */
  private product(component: Component, automaton: ParityAutomaton): (Link & { readonly of: Link })[] {
    const leaving = groupBy(component, ({ source }) => source);
    const pairs: (readonly [state: number, watching: number])[] = [];
    const numbers = new Map<string, number>();
    const pairOf = (state: number, watching: number) =>
      memo(numbers, `${state} ${watching}`, () => pairs.push([state, watching]) - 1);
    const factsAt = (state: number) => at(this.abstraction.states, state).facts;
    // A run that stays in the component may be only in a part of it, so one start would not do.
    for (const state of leaving.keys()) pairOf(state, 0);
    const links = [];
    for (const [source, [state, watching]] of pairs.entries()) {
      for (const of of leaving.get(state) ?? []) {
        const { step } = of;
        const { target, colour } = automaton.next(watching, factsAt(step.source), step.letter, factsAt(step.target));
        links.push({ source, target: pairOf(of.target, target), step, colours: [...of.colours, colour], of });
        this.spend(1);
      }
    }
    return links;
  }
}
