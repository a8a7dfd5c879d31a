import {
  abs,
  assignArray,
  constant,
  demand,
  evaluate,
  evaluateTerm,
  type Formula,
  restName,
  splitCell,
  substituteTerm,
  type Term,
  termVariables,
  type Valuation,
  variablesOf,
} from "@proofspace/logic";
import { OLD, type Stretch } from "../counterexample.ts";
import type { System } from "./system.ts";

// A larger value counts as lost. Repeated squaring would otherwise fill the memory within a few dozen steps.
const MAX_VALUE = 1n << 65_536n;

function isKnown(name: string, state: Valuation): boolean {
  return state.has(name) || state.has(restName(name));
}

/** Whether a formula holds in a state, which must have a value for all that it reads. */
export function holdsIn(formula: Formula, state: Valuation): boolean {
  for (const name of variablesOf(formula)) {
    demand(isKnown(name, state), `a test reads ${name}, whose value is lost or too large`);
  }
  return evaluate(formula, state);
}

/** A stem, a round or a move, run on numbers. */
export class ConcreteRun {
  private readonly values: Map<string, bigint>;

  constructor(
    private readonly system: System,
    private readonly start: Valuation,
  ) {
    this.values = new Map(start);
  }

  /** The current values, without those that are lost. They change as the run goes on. */
  get state(): Valuation {
    return this.values;
  }

  /** Takes a stretch, and gives the values of its inputs; or undefined, if it is not possible. */
  take(stretch: Stretch): bigint[] | undefined {
    const { guard, updates } = this.system.command(stretch);
    const inputs = this.system.inputs(stretch);
    this.assign(inputs.map(([name, term]) => [name, substituteTerm(term, (read) => this.old(read))]));
    const possible = holdsIn(guard, this.values);
    if (possible) {
      this.assign([...updates]);
      for (const name of this.system.lostBy(stretch)) this.lose(name);
    }
    const given = inputs.flatMap(([name]) => this.values.get(name) ?? []);
    for (const [name] of inputs) this.values.delete(name);
    return possible ? given : undefined;
  }

  private old(name: string): Term | undefined {
    const value = name.startsWith(OLD) ? this.start.get(name.slice(OLD.length)) : undefined;
    return value === undefined ? undefined : constant(value);
  }

  private lose(name: string): void {
    this.values.delete(name);
    if (!this.system.arrays.has(name)) return;
    for (const key of this.values.keys()) if (splitCell(key)?.array === name) this.values.delete(key);
  }

  private assign(terms: readonly (readonly [string, Term])[]): void {
    if (terms.length === 0) return;
    const before = new Map(this.values);
    for (const [name, term] of terms) {
      if (![...termVariables(term)].every((read) => isKnown(read, before))) this.lose(name);
      else if (this.system.arrays.has(name)) {
        assignArray(this.values, name, term, before);
        if ([...this.values.values()].some((value) => abs(value) >= MAX_VALUE)) this.lose(name);
      } else {
        const value = evaluateTerm(term, before);
        if (abs(value) < MAX_VALUE) this.values.set(name, value);
        else this.lose(name);
      }
    }
  }
}
