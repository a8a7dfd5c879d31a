import {
  all,
  and,
  constant,
  eq,
  FALSE,
  type Formula,
  factorOf,
  formulaKey,
  gt,
  implies,
  isConstant,
  lt,
  type Term,
  TRUE,
  termVariables,
  uniqueBy,
} from "@proofspace/logic";
import { after } from "@proofspace/program";
import { MAX_DRIFTS } from "../budgets.ts";
import type { Plugin, RankingProblem, Termination, Tools } from "../plugin.ts";

/** The parts of assigned values that read only variables which no edge changes, such as `d` in `x = x + d`. */
function drifts({ variables, edges }: RankingProblem): Term[] {
  const fixed = new Set(variables.filter((name) => edges.every(({ updates }) => !updates.has(name))));
  const parts = edges
    .flatMap(({ updates }) => [...updates.values()])
    .map((value) => ({
      ...value,
      summands: value.summands.filter((one) => [...termVariables(factorOf(one))].every((name) => fixed.has(name))),
    }));
  return uniqueBy(
    parts.filter((part) => !isConstant(part)),
    (part) => formulaKey(eq(part, 0)),
  );
}

function proveCase(
  problem: RankingProblem,
  when: Formula,
  inner: readonly Plugin[],
  tools: Tools,
): Termination | undefined {
  const entries = problem.entries.map((entry) => ({ ...entry, guard: and(entry.guard, after(entry, when)) }));
  const { facts } = problem;
  if (entries.every(({ guard }) => tools.solver.check(guard) === "unsat")) {
    const rank = { kind: "linear", terms: facts.map(() => constant(0)) } as const;
    return { kind: "termination", rank, invariants: facts.map(() => FALSE) };
  }
  for (const plugin of inner) {
    const finding = plugin.find({ ...problem, entries, facts: facts.map((fact) => and(fact, when)) }, tools);
    if (finding?.kind === "termination") return finding;
  }
  return undefined;
}

/** Splits on the sign of a term that the edges leave unchanged, and has the inner plug-ins rank each case. */
export function bySign(name: string, effort: number, inner: readonly Plugin[]): Plugin {
  const split = (problem: RankingProblem, drift: Term, tools: Tools): Termination | undefined => {
    const cases: (Termination & { readonly when: Formula })[] = [];
    for (const when of [gt(drift, 0), lt(drift, 0), eq(drift, 0)]) {
      const finding = proveCase(problem, when, inner, tools);
      if (!finding) return undefined;
      cases.push({ ...finding, when });
    }
    const invariantAt = (location: number) =>
      all(cases.map(({ when, invariants }) => implies(when, invariants?.[location] ?? TRUE)));
    return {
      kind: "termination",
      rank: { kind: "cases", cases: cases.map(({ when, rank }) => ({ when, rank })) },
      invariants: problem.facts.map((_, location) => invariantAt(location)),
    };
  };
  return {
    name,
    proves: "termination",
    effort,
    find: (problem, tools) =>
      drifts(problem)
        .slice(0, MAX_DRIFTS)
        .reduce<Termination | undefined>((found, drift) => found ?? split(problem, drift, tools), undefined),
  };
}
