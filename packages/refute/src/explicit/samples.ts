import {
  abs,
  all,
  at,
  type Comparison,
  coefficientOf,
  comparisonsOf,
  conjuncts,
  constantsOf,
  euclideanQuotient,
  evaluate,
  evaluateTerm,
  type Formula,
  factorOf,
  groupBy,
  isComparison,
  type Random,
  range,
  type Solver,
  type Summand,
  substitute,
  termVariables,
  type Valuation,
  variablesOf,
} from "@proofspace/logic";
import { CHOICE_QUERY_WORK } from "../budgets.ts";

/** An unknown, and the conjuncts in which it is the last to get a value. */
interface Unknown {
  readonly name: string;
  readonly completes: readonly Formula[];
}

/** A formula whose unknowns get their values one at a time. */
export interface ConstraintProblem {
  readonly formula: Formula;
  /** The conjuncts with no unknown. */
  readonly given: Formula;
  readonly wanted: readonly Unknown[];
  /** Of these, which come last, any values that fit will do. */
  readonly incidental: readonly Unknown[];
}

export function problemOf(
  formula: Formula,
  names: readonly string[],
  matters: (name: string) => boolean,
): ConstraintProblem {
  const wanted = names.filter(matters);
  const ordered = [...new Set([...wanted, ...names])];
  const places = new Map(ordered.map((name, index) => [name, index]));
  const lastOf = (part: Formula) => Math.max(-1, ...[...variablesOf(part)].map((name) => places.get(name) ?? -1));
  const parts = groupBy(conjuncts(formula), lastOf);
  const unknowns = ordered.map((name, index) => ({ name, completes: parts.get(index) ?? [] }));
  return {
    formula,
    given: all(parts.get(-1) ?? []),
    wanted: unknowns.slice(0, wanted.length),
    incidental: unknowns.slice(wanted.length),
  };
}

const bySize = (a: bigint, b: bigint) => Number(abs(a) - abs(b)) || Number(b - a);

/** The value of a variable at which a comparison that is linear in it turns, given the others. It holds there if it is a bound. */
function threshold({ term }: Comparison, name: string, values: Valuation): bigint | undefined {
  const coefficient = coefficientOf(term, name);
  const inside = (summand: Summand) => summand.operation && termVariables(factorOf(summand)).has(name);
  if (coefficient === 0n || term.summands.some(inside)) return undefined;
  const rest = evaluateTerm(term, values) - coefficient * (values.get(name) ?? 0n);
  return euclideanQuotient(rest, abs(coefficient)) * (coefficient > 0n ? -1n : 1n);
}

/** Small numbers, and those on either side of the constants in the program's tests. */
function tellingValues(guards: readonly Formula[], breadth: number): bigint[] {
  const turns = guards.flatMap((guard) =>
    comparisonsOf(guard).flatMap((atom) => {
      const { key, coefficient, operation } = at(atom.term.summands, 0);
      const turn = operation ? -atom.term.constant : threshold(atom, key, new Map());
      return turn === undefined ? [] : [turn, turn + (atom.kind === ">=" && coefficient > 0n ? -1n : 1n)];
    }),
  );
  const small = range(3 + 2 * breadth, -breadth).map(BigInt);
  const others = [...new Set(turns)].filter((value) => !small.includes(value)).sort(bySize);
  return [...new Set([...small, -1n])].sort(bySize).concat(others.slice(0, 4 * 2 ** breadth));
}

/** Picks a few of the solutions of formulas. More `breadth` gives more. */
export class Sampler {
  /** Whether every solution that matters has been given so far. */
  complete = true;
  private readonly telling: readonly bigint[];

  constructor(
    guards: readonly Formula[],
    breadth: number,
    private readonly solver: Solver,
    private readonly random: Random,
    suggested: readonly bigint[] = [],
  ) {
    this.telling = [...new Set([...suggested, ...tellingValues(guards, breadth)])];
  }

  tries(value: bigint): boolean {
    return this.telling.includes(value);
  }

  /** At most `most` of the items, with the first half kept and the rest drawn by lot. */
  thin<T>(items: readonly T[], most: number): readonly T[] {
    if (items.length <= most) return items;
    this.complete = false;
    const rest = items.slice(most >> 1);
    return [
      ...items.slice(0, most >> 1),
      ...range(most - (most >> 1)).flatMap(() => rest.splice(this.random.below(rest.length), 1)),
    ];
  }

  /** Values to try for an unknown, and whether no other can satisfy the conjuncts that it completes. */
  private candidates(name: string, parts: readonly Formula[], values: Valuation): [readonly bigint[], boolean] {
    let [low, high]: (bigint | undefined)[] = [];
    for (const atom of parts.filter(isComparison)) {
      const turn = atom.kind === "!=" ? undefined : threshold(atom, name, values);
      if (turn === undefined) continue;
      if (atom.kind === "==") return [[turn], true];
      if (coefficientOf(atom.term, name) > 0n) low = low === undefined || turn > low ? turn : low;
      else high = high === undefined || turn < high ? turn : high;
    }
    if (low !== undefined && high !== undefined && high - low < this.telling.length) {
      return [range(Math.max(0, Number(high - low) + 1)).map((offset) => low + BigInt(offset)), true];
    }
    const turns = parts.flatMap((part) => comparisonsOf(part)).flatMap((atom) => threshold(atom, name, values) ?? []);
    return [[...new Set([...this.telling, ...turns.flatMap((turn) => [turn, turn + 1n, turn - 1n])])], false];
  }

  /** The candidates that fit, and whether no other value does. */
  private fitting({ name, completes }: Unknown, values: Valuation): [readonly bigint[], boolean] {
    const [candidates, exhaustive] = this.candidates(name, completes, values);
    const trial = new Map(values);
    this.solver.charge(candidates.length * (1 + (values.size >> 3)));
    return [
      candidates.filter((value) => completes.every((part) => evaluate(part, trial.set(name, value)))),
      exhaustive,
    ];
  }

  /** Solutions that extend the known values. The solver is asked only where sampling finds none. */
  solutions(problem: ConstraintProblem, known: Valuation, most: number): readonly Valuation[] {
    if (!evaluate(problem.given, known)) return [];
    let partial: readonly Valuation[] = [known];
    let skipped = false;
    for (const unknown of problem.wanted) {
      const extended = partial.flatMap((values) => {
        const [fitting, exhaustive] = this.fitting(unknown, values);
        skipped ||= !exhaustive;
        return fitting.map((value) => new Map(values).set(unknown.name, value));
      });
      skipped ||= extended.length > most;
      partial = this.thin(extended, most);
    }
    const found =
      problem.incidental.length === 0 ? partial : partial.flatMap((values) => this.completed(problem, values));
    const solutions = found.length === 0 && skipped ? this.solved(problem.formula, known) : found;
    if (skipped && solutions.length > 0) this.complete = false;
    return solutions;
  }

  /** One solution with these values of the unknowns that are wanted, if there is any. */
  private completed({ formula, incidental }: ConstraintProblem, known: Valuation): Valuation[] {
    const values = new Map(known);
    let forced = true;
    for (const unknown of incidental) {
      const [[value, other], exhaustive] = this.fitting(unknown, values);
      forced &&= exhaustive && other === undefined;
      if (value === undefined) return forced ? [] : this.solved(formula, known);
      values.set(unknown.name, value);
    }
    return [values];
  }

  private solved(formula: Formula, known: Valuation): Valuation[] {
    const open = substitute(formula, constantsOf(known));
    const model = this.solver.within(CHOICE_QUERY_WORK, () => this.solver.model(open)) ?? "unknown";
    if (model === "unknown") this.complete = false;
    return typeof model === "object" ? [new Map([...model, ...known])] : [];
  }
}
