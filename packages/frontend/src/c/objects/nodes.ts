import {
  abs,
  add,
  constant,
  divide,
  gcd,
  isConstant,
  memo,
  scale,
  subtract,
  type Term,
  variable,
} from "@proofspace/logic";
import type { Trail } from "./path.ts";
import type { Setting } from "./setting.ts";
import { type Shape, type Slot, shapeOf } from "./shape.ts";
import type { State } from "./state.ts";

/** The values `modulus * k + rest` for every integer k. With the modulus 0, that is one constant. */
interface Congruence {
  readonly modulus: bigint;
  readonly rest: bigint;
}

/** A way from one node to another, with the terms that it puts in the slots there. */
export interface Arrival extends Trail {
  readonly target: Node;
  readonly terms: readonly Term[];
}

function congruenceOf({ term, inBytes }: Slot, old?: Congruence): Congruence {
  const own = term.summands.reduce((common, { coefficient }) => gcd(common, coefficient), 0n);
  const modulus = old ? gcd(gcd(own, old.modulus), abs(term.constant - old.rest)) : own;
  if (modulus === 0n) return { modulus, rest: term.constant };
  return inBytes ? { modulus, rest: ((term.constant % modulus) + modulus) % modulus } : { modulus: 1n, rest: 0n };
}

/** The states of one shape whose slots lie in these congruences. It is a location of the new graph. */
export class Node {
  congruences: readonly Congruence[];
  arrivals: Arrival[] = [];
  losses: (Trail & { readonly loss: "invalid" | "beyond" })[] = [];
  /** Whether its paths have been followed since it last grew. */
  expanded = false;

  constructor(
    private readonly setting: Setting,
    readonly shape: Shape,
    private readonly names: Map<string, string>,
  ) {
    this.congruences = shape.slots.map((slot) => congruenceOf(slot));
  }

  /** Takes in the states of a shape like its own, and tells whether it had to grow. */
  admit({ slots }: Shape): boolean {
    const old = this.congruences;
    this.congruences = slots.map((slot, index) => congruenceOf(slot, old[index]));
    return this.congruences.some(({ modulus }, index) => modulus !== old[index]?.modulus);
  }

  /** The variable of the new graph that holds k for a slot that is not constant. */
  private variableOf({ name, bounds }: Slot, modulus: bigint): string {
    const { variables } = this.setting.c;
    if (modulus === 1n && variables.all.has(name)) return name;
    const hint = (modulus === 1n ? name : `${name}.by${modulus}`).replace("#", "").replace(":", ".");
    return memo(this.names, `${name} ${modulus} ${bounds.min} ${bounds.max}`, () => variables.fresh(hint, bounds));
  }

  /** Its states, with `unknown` for k in each slot that is not constant. */
  stateWith(unknown = (slot: Slot, modulus: bigint) => variable(this.variableOf(slot, modulus))): State {
    const replace = (slot: Slot, index: number) => {
      const { modulus, rest } = this.congruences[index] as Congruence;
      return modulus === 0n ? constant(rest) : add(scale(modulus, unknown(slot, modulus)), rest);
    };
    return shapeOf(this.setting, this.shape.state, replace).state;
  }

  /** The values of its variables, for terms that it has admitted. */
  updatesFor(terms: readonly Term[]): Map<string, Term> {
    const updates = new Map<string, Term>();
    for (const [index, { modulus, rest }] of this.congruences.entries()) {
      if (modulus === 0n) continue;
      const term = terms[index] as Term;
      const name = this.variableOf(this.shape.slots[index] as Slot, modulus);
      updates.set(name, modulus === 1n ? term : divide(subtract(term, rest), modulus));
    }
    return updates;
  }
}

/** The key of the states that have this shape and these constants. */
export function variantOf({ key, slots }: Shape): string {
  return `${key}|${slots.map(({ term }) => (isConstant(term) ? term.constant : "")).join()}`;
}
