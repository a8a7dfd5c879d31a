import { range } from "@proofspace/logic";
import type { Task } from "@proofspace/pool";
import type { Question, Sentence } from "@proofspace/program";
import { VACUITY_QUERY_WORK, VACUITY_THREADS } from "../budgets.ts";
import { probe } from "./probe.ts";

/** The `fair` in a sentence, however it is spelt. */
function fairnessIn(sentence: Sentence, steps: number): Sentence | undefined {
  if (sentence.kind === "forall" && sentence.body.kind === "G" && sentence.body.body.kind === "F") {
    const atom = sentence.body.body.body;
    if (atom.kind === "takes" && atom.thread === sentence.thread && atom.steps.length === steps) return sentence;
  }
  if (sentence.kind === "implies" || sentence.kind === "and")
    return fairnessIn(sentence.left, steps) ?? fairnessIn(sentence.right, steps);
  return sentence.kind === "forall" || sentence.kind === "exists" ? fairnessIn(sentence.body, steps) : undefined;
}

/** The runs that a property speaks of: the infinite ones, of those the fair ones, and of those the ones that it assumes. */
function subjectsOf({ program, property: { sentence } }: Question): { premise: Sentence; name: string }[] {
  const fair = fairnessIn(sentence, program.steps.length);
  return [
    { premise: { kind: "constant", value: true }, name: "infinite run" } as const,
    ...(fair ? [{ premise: fair, name: "fair infinite run" }] : []),
    ...(sentence.kind === "implies" && sentence.left !== fair
      ? [{ premise: sentence.left, name: "infinite run that meets its assumption" }]
      : []),
  ];
}

function listed(counts: readonly number[]): string {
  const numbers = counts.length === 1 ? `${counts}` : `${counts.slice(0, -1).join(", ")} or ${counts.at(-1)}`;
  return `${numbers} thread${numbers === "1" ? "" : "s"}`;
}

/** For a property that holds, gives a warning if it seems to do so only because there is no run to judge. */
export const vacuityTask: Task<{ readonly question: Question }, string | undefined> = {
  name: "vacuity",
  run({ question }, bench) {
    const { program, property } = question;
    const start = bench.solver.within(VACUITY_QUERY_WORK, () => bench.solver.check(program.initial));
    if (start === "unsat") return `${property.name} holds only because the program has no initial state`;
    if (property.kind !== "temporal") return undefined;
    const counts = program.threads === "any" ? range(VACUITY_THREADS, 1) : [program.threads];
    const lacking = (premise: Sentence) => (threads: number) => {
      const denial = { ...property, sentence: { kind: "not", body: premise } as const };
      const found = probe({ question: { program, property: denial }, threads, effort: 0 }, bench);
      return typeof found === "string" && found !== "bounded";
    };
    // An assumption may well need a few threads, so the largest count decides.
    const empty = subjectsOf(question).find(({ premise }) => counts.slice(-1).every(lacking(premise)));
    if (!empty) return undefined;
    return `${property.name} may hold only because there is no run to judge: no ${empty.name} was found with ${listed(counts.filter(lacking(empty.premise)))}`;
  },
};
