import { type Counterexample, type RunEvent, replay } from "@proofspace/certificate";
import { abs, at, type Valuation } from "@proofspace/logic";
import type { Question } from "@proofspace/program";

/** Enough to see a variable drift, and so few that one which is squared in each is still quick to compute. */
const ROUNDS = 10;

function statesIn(events: readonly RunEvent[]): Valuation[] {
  return events.flatMap((event) => [...(event.kind === "step" ? [] : statesIn(event.firstRound)), event.state]);
}

/** Whether the values move ever further, one way or to and fro, by steps that do not shrink. */
function drifts(values: readonly bigint[]): boolean {
  const moves = values.slice(1).map((value, index) => value - at(values, index));
  const speeds = moves.map(abs);
  const isOneWay = moves.every((move) => move > 0n) || moves.every((move) => move < 0n);
  return speeds.slice(1).every((speed, index) => speed >= at(speeds, index) + (isOneWay ? 0n : 1n));
}

/** Says that a run of a C program relies on a signed variable that is unbounded, if its first rounds show it. */
export function overflow(question: Question, counterexample: Counterexample): string[] {
  const signed = question.program.variables.flatMap(({ name, bits }) => (bits ? { name, bits } : []));
  if (signed.length === 0) return [];
  const { stem, rounds } = replay(question, counterexample, ROUNDS);
  const states = statesIn([...stem, ...rounds.flat()]);
  const ends = rounds.slice(ROUNDS / 2).flatMap((round) => round.at(-1)?.state ?? []);
  const valuesOf = (name: string, among: readonly Valuation[]) => among.flatMap((state) => state.get(name) ?? []);
  const culprit = signed.find(({ name, bits }) => {
    const late = valuesOf(name, ends);
    const leaves = valuesOf(name, states).some((value) => BigInt.asIntN(bits, value) !== value);
    return leaves || (late.length === ROUNDS / 2 && drifts(late));
  });
  if (!culprit) return [];
  return [
    `This run needs a signed overflow: \`${culprit.name}\` outgrows its ${culprit.bits} bits. ` +
      "C leaves that undefined, and proofspace takes signed integers as unbounded.",
  ];
}
