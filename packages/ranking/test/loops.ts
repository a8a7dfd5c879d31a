import {
  all,
  comparison,
  type Formula,
  parseFormula,
  parseTerm,
  range,
  Solver,
  scale,
  sum,
  type Term,
  TRUE,
  tuples,
  variable,
} from "@proofspace/logic";
import { startZ3 } from "@proofspace/logic/node";
import { assume, type Transition } from "@proofspace/program";
import fc from "fast-check";
import type { RankingProblem } from "../src/index.ts";

const z3 = await startZ3();

export function withSolver<T>(body: (solver: Solver) => T): T {
  const solver = new Solver(z3);
  try {
    return body(solver);
  } finally {
    solver.close();
  }
}

export const NAMES = ["x", "y", "z"];

/** Every state in a small box. */
export const STATES = tuples(NAMES.map(() => range(9, -4))).map(
  (values) => new Map(values.map((value, index) => [NAMES[index] as string, BigInt(value)])),
);

export function step(guard: string, updates: Record<string, string>): Transition {
  const terms = Object.entries(updates).map(([name, text]) => [name, parseTerm(text)] as const);
  return { guard: parseFormula(guard), updates: new Map(terms), choices: 0 };
}

/** One location, entered where `stem` holds, with these loops. */
export function loops(stem: Formula | string, ...steps: Transition[]): RankingProblem {
  return {
    variables: NAMES,
    facts: [TRUE],
    entries: [{ ...assume(typeof stem === "string" ? parseFormula(stem) : stem), target: 0 }],
    edges: steps.map((one) => ({ ...one, source: 0, target: 0 })),
  };
}

export const linearTerm: fc.Arbitrary<Term> = fc
  .tuple(fc.integer({ min: -3, max: 3 }), ...NAMES.map(() => fc.constantFrom(0n, 0n, 0n, 1n, -1n, 2n, -3n)))
  .map(([constant, ...factors]) =>
    sum([constant, ...factors.map((by, index) => scale(by, variable(NAMES[index] as string)))]),
  );

export const convexFormula: fc.Arbitrary<Formula> = fc
  .array(fc.tuple(fc.constantFrom<">=" | "==">(">=", ">=", ">=", ">=", "=="), linearTerm), {
    minLength: 1,
    maxLength: 5,
  })
  .map((atoms) => all(atoms.map(([kind, term]) => comparison(kind, term))));

/** Each variable is kept, moved by a term, or set to one. */
export const linearStep: fc.Arbitrary<Transition> = fc
  .tuple(convexFormula, ...NAMES.map(() => fc.tuple(fc.constantFrom("keep", "step", "move", "set"), linearTerm)))
  .map(([guard, ...changes]) => {
    const updates = changes.flatMap(([how, term], index) => {
      const name = NAMES[index] as string;
      const value = how === "set" ? term : sum([variable(name), how === "step" ? term.constant : term]);
      return how === "keep" ? [] : [[name, value] as const];
    });
    return { guard, updates: new Map(updates), choices: 0 };
  });
