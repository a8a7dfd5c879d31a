import type { Taken } from "@proofspace/analysis";
import { at, range, type Valuation } from "@proofspace/logic";
import { assigningOnly, execute } from "@proofspace/program";
import { MAX_FOLDED_PERIOD, MIN_FOLDED_ROUNDS } from "../budgets.ts";
import { accelerate } from "./accelerate.ts";
import { concatenate, type Edge } from "./path.ts";

export type Run = readonly Taken<Edge>[];

/** For each location, the variables whose values must not be lost there. */
type Kept = readonly ReadonlySet<string>[];

/** How many times in a row the run takes the edges that it takes first. */
function roundsOf(run: Run, from: number, period: number): number {
  let end = from + period;
  while (end < run.length && at(run, end).edge === at(run, end - period).edge) end++;
  return Math.floor((end - from) / period);
}

export function stateAfter(run: Run, start: Valuation): Valuation {
  return run.reduce((state, { edge, choices }) => execute(edge, state, choices) ?? state, start);
}

/** One accelerated step that does what all these rounds do. */
function shortcut(kept: Kept, rounds: Run, period: number, before: Valuation): Taken<Edge> | undefined {
  const first = rounds.slice(0, period);
  const { source } = at(first, 0).edge;
  const live = at(kept, source);
  const cycle = concatenate(first.map(({ edge }) => edge));
  const path =
    cycle && accelerate(assigningOnly(cycle, live), { before, choices: first.flatMap(({ choices }) => choices) });
  const choices = [BigInt(rounds.length / period)];
  const reached = path && execute(path, before, choices);
  if (!reached) return undefined;
  const expected = stateAfter(rounds, before);
  const same = [...live].every((name) => reached.get(name) === expected.get(name));
  return same ? { edge: { ...path, source, target: source }, choices } : undefined;
}

/** The same run, with long repetitions accelerated, so that a person can read it. */
export function fold(kept: Kept, run: Run, start: Valuation): Run {
  const folded: Taken<Edge>[] = [];
  for (let [from, state, failures] = [0, start, 0]; from < run.length; ) {
    const period = range(MAX_FOLDED_PERIOD, 1).find((length) => roundsOf(run, from, length) >= MIN_FOLDED_ROUNDS) ?? 1;
    const rounds = run.slice(from, from + period * roundsOf(run, from, period));
    const step = rounds.length >= MIN_FOLDED_ROUNDS ? shortcut(kept, rounds, period, state) : undefined;
    // The first rounds of a loop often differ from the rest, but a loop that resists them all is left as it is.
    failures = step || rounds.length < MIN_FOLDED_ROUNDS ? 0 : failures + 1;
    const covered = step || failures > 2 ? rounds : [at(run, from)];
    folded.push(...(step ? [step] : covered));
    [from, state] = [from + covered.length, stateAfter(covered, state)];
  }
  return folded;
}
