import { at, memo, range, type Solver } from "@proofspace/logic";
import { predicateOf, type Qpa } from "../automaton.ts";
import type { Claim } from "../cases.ts";
import { type Assignment, type Atom, assign, type Positive } from "../positive.ts";
import { DOLLAR, placeOf, STEM } from "../program-automaton.ts";
import { MOST_COMPARED } from "./budgets.ts";

/** Atoms about threads, by their numbers, in ascending order. */
type Cube = readonly number[];

export interface Edge {
  readonly command: number;
  /** One more than the width stands for any other thread. */
  readonly mover: number;
  readonly target: number;
}

/** A least configuration of the automaton, as far as it concerns the threads in view. */
export interface State {
  /** Their variables are the threads themselves. */
  readonly atoms: readonly Atom[];
  readonly locations: readonly number[];
  readonly inStem: boolean;
  /** It accepts the empty word, so a word begins here. */
  readonly first: boolean;
  /** It satisfies the start formula, so a word may end here. */
  readonly last: boolean;
  /** In the order of the word, which is against the automaton's. */
  readonly edges: Edge[];
}

/** `exact`: there are no threads but those in view. `partial`: there may be others, which move and satisfy any `exists`. */
export type Scope = "exact" | "partial";

function insertAll(cube: number[], atoms: Cube): number[] {
  for (const atom of atoms) {
    if (cube.includes(atom)) continue;
    let place = cube.length;
    for (; place > 0 && (cube[place - 1] as number) > atom; place--) cube[place] = cube[place - 1] as number;
    cube[place] = atom;
  }
  return cube;
}

/**
 * The configurations that an automaton of violations reaches from some claims, projected on threads 1 to `width`.
 * The projection is closed, for its transitions have no quantifier. A word that leaves this graph is not accepted.
 */
export class Control {
  readonly states: State[] = [];
  private readonly cubes: Cube[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly atoms: Atom[] = [];
  private readonly atomNumbers = new Map<string, number>();
  /** By atom and letter, the cubes of its transition. */
  private readonly transitions: (readonly Cube[] | undefined)[][] = [];

  constructor(
    private readonly automaton: Qpa,
    claims: readonly Claim[],
    readonly width: number,
    private readonly scope: Scope,
    private readonly solver: Solver,
  ) {
    const starts = this.product(claims.map(({ formula, assignment }) => this.cubesOf(formula, assignment)));
    for (const cube of starts) this.stateOf(cube, true);
    const movers = range(scope === "exact" ? width : width + 1, 1);
    const letters = automaton.alphabet.flatMap((command) =>
      (command === DOLLAR ? [1] : movers).map((mover) => ({ command, mover })),
    );
    for (const [target, cube] of this.cubes.entries()) {
      for (const [index, { command, mover }] of letters.entries()) {
        for (const earlier of this.before(cube, index, command, mover)) {
          this.stateOf(earlier, false)?.edges.push({ command, mover, target });
        }
      }
    }
  }

  private before(cube: Cube, letter: number, command: number, mover: number): Cube[] {
    const factors: (readonly Cube[])[] = [];
    this.solver.charge(0.2);
    for (const number of cube) {
      this.transitions[number] ??= [];
      const known = this.transitions[number];
      const { predicate, variables } = at(this.atoms, number);
      known[letter] ??= this.cubesOf(predicateOf(this.automaton, predicate).delta(command), [mover, ...variables]);
      if (known[letter].length === 0) return [];
      factors.push(known[letter]);
    }
    return this.product(factors);
  }

  private product(factors: readonly (readonly Cube[])[]): Cube[] {
    const count = factors.reduce((total, { length }) => total * length, 1);
    this.solver.charge(2 * count);
    let cubes: number[][] = [[]];
    for (const factor of factors) {
      if (factor.length === 1) for (const cube of cubes) insertAll(cube, at(factor, 0));
      else cubes = cubes.flatMap((cube) => factor.map((part) => insertAll([...cube], part)));
    }
    return count > 1 && count <= MOST_COMPARED ? this.least(cubes) : cubes;
  }

  private least(cubes: readonly Cube[]): Cube[] {
    const kept: Cube[] = [];
    for (const cube of cubes.toSorted((a, b) => a.length - b.length)) {
      this.solver.charge(kept.length / 50);
      if (!kept.some((smaller) => smaller.every((atom) => cube.includes(atom)))) kept.push(cube);
    }
    return kept;
  }

  private cubesOf(formula: Positive, assignment: Assignment): Cube[] {
    if (formula.kind === "atom") {
      const ground = { ...formula, variables: formula.variables.map((variable) => at(assignment, variable)) };
      const add = () => this.atoms.push(ground) - 1;
      return [[memo(this.atomNumbers, `${ground.variables} ${ground.predicate}`, add)]];
    }
    if ("left" in formula) {
      return (assignment[formula.left] === assignment[formula.right]) === (formula.kind === "same") ? [[]] : [];
    }
    if (formula.kind === "exists" && this.scope === "partial") return [[]];
    const parts =
      "operands" in formula
        ? formula.operands.map((operand) => this.cubesOf(operand, assignment))
        : range(this.width, 1).map((thread) =>
            this.cubesOf(formula.body, assign(assignment, formula.variable, thread)),
          );
    return formula.kind === "and" || formula.kind === "forall" ? this.product(parts) : this.least(parts.flat());
  }

  /** There is none for a cube that has a thread in two places. */
  private stateOf(cube: Cube, last: boolean): State | undefined {
    const number = memo(this.numbers, String(cube), () => {
      const atoms = cube.map((atom) => at(this.atoms, atom));
      const places = atoms.filter(({ predicate }) => placeOf(predicate) !== undefined);
      if (places.length > this.width) return -1;
      this.cubes.push(cube);
      const byThread = places.sort((a, b) => at(a.variables, 0) - at(b.variables, 0));
      const state = {
        atoms,
        locations: byThread.map(({ predicate }) => placeOf(predicate) as number),
        inStem: atoms.some(({ predicate }) => predicate === STEM),
        first: atoms.every(({ predicate }) => predicateOf(this.automaton, predicate).accepting),
        last,
        edges: [],
      };
      return this.states.push(state) - 1;
    });
    return this.states[number];
  }
}
