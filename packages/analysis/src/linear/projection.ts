import {
  abs,
  add,
  type Comparison,
  coefficientOf,
  comparison,
  isComparison,
  scale,
  subtract,
  sum,
  summandsKey,
  type Term,
  variable,
} from "@proofspace/logic";
import { MAX_COMBINATIONS } from "../budgets.ts";
import type { Meter } from "./cube.ts";

/** Of inequalities that differ only in their constants, the strongest. */
function strongest(constraints: readonly Comparison[]): Comparison[] {
  const best = new Map<string, Comparison>();
  for (const one of constraints) {
    const key = one.kind === ">=" ? summandsKey(one.term) : one.key;
    if (one.term.constant <= (best.get(key) ?? one).term.constant) best.set(key, one);
  }
  return [...best.values()];
}

/** `constraint` with a multiple of `pivot` added, so that `name` cancels. */
function cancel(name: string, constraint: Comparison, pivot: Comparison): Comparison[] {
  const [own, other] = [coefficientOf(constraint.term, name), coefficientOf(pivot.term, name)];
  const combined = comparison(
    constraint.kind,
    add(scale(abs(other), constraint.term), scale(other > 0n ? -own : own, pivot.term)),
  );
  return isComparison(combined) ? [combined] : [];
}

/** What the constraints on a variable say of the others: by Gauss if an equation has it, or by Fourier and Motzkin. */
function eliminate(name: string, constraints: readonly Comparison[]): Comparison[] {
  const weight = (one: Comparison) => coefficientOf(one.term, name);
  const equations = constraints.filter(({ kind }) => kind === "==");
  const pivot = equations.find((one) => abs(weight(one)) === 1n) ?? equations[0];
  if (pivot) return constraints.flatMap((one) => (one === pivot ? [] : cancel(name, one, pivot)));
  const [below, above] = [constraints.filter((one) => weight(one) > 0n), constraints.filter((one) => weight(one) < 0n)];
  const simple = (side: Comparison[]) =>
    below.length * above.length <= MAX_COMBINATIONS
      ? side
      : side.toSorted((a, b) => a.term.summands.length - b.term.summands.length).slice(0, Math.sqrt(MAX_COMBINATIONS));
  return simple(below).flatMap((low) => simple(above).flatMap((high) => cancel(name, low, high)));
}

/** The unwanted variable that is cheapest to eliminate: one in an equation, or else in few constraints. */
function nextUnwanted(constraints: readonly Comparison[], kept: ReadonlySet<string>): string | undefined {
  const uses = new Map<string, number>();
  for (const { kind, term } of constraints) {
    for (const { key } of term.summands) {
      if (kept.has(key)) continue;
      if (kind === "==") return key;
      uses.set(key, (uses.get(key) ?? 0) + 1);
    }
  }
  let best: [string, number] | undefined;
  for (const use of uses) if (!best || use[1] < best[1]) best = use;
  return best?.[0];
}

/** Linear consequences of convex constraints that read only the kept variables. */
function project(constraints: readonly Comparison[], kept: ReadonlySet<string>, meter: Meter): Comparison[] {
  const done: Comparison[] = [];
  const isDone = ({ term }: Comparison) => term.summands.every(({ key }) => kept.has(key));
  for (let open = strongest(constraints); ; ) {
    done.push(...open.filter(isDone));
    open = open.filter((one) => !isDone(one));
    const name = nextUnwanted(open, kept);
    if (name === undefined) return strongest(done);
    const reads = (one: Comparison) => coefficientOf(one.term, name) !== 0n;
    const made = eliminate(name, open.filter(reads));
    meter.charge(1 + (open.length >> 2) + 3 * made.length);
    open = [...open.filter((one) => !reads(one)), ...strongest(made)];
  }
}

/** Linear facts of the kept variables after the updates, from a state and choices that satisfy the constraints. */
export function image(
  constraints: readonly Comparison[],
  updates: ReadonlyMap<string, Term>,
  kept: ReadonlySet<string>,
  meter: Meter,
): Comparison[] {
  // An assigned variable's old value, and each nonlinear summand, becomes a plain variable that is not kept.
  const isOld = ({ key, operation }: Term["summands"][number]) => operation !== undefined || updates.has(key);
  const old = (term: Term) =>
    term.summands.some(isOld)
      ? sum([
          term.constant,
          ...term.summands.map((one) => scale(one.coefficient, variable(isOld(one) ? `${one.key}'` : one.key))),
        ])
      : term;
  const before = constraints.map((one) => (one.term.summands.some(isOld) ? comparison(one.kind, old(one.term)) : one));
  const assigned = [...updates]
    .filter(([name]) => kept.has(name))
    .map(([name, value]) => comparison("==", subtract(variable(name), old(value))));
  return project([...assigned, ...before].filter(isComparison), kept, meter);
}
