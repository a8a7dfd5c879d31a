import { Rejection, Solver, type Z3 } from "@proofspace/logic";
import { Farkas, type Finding, type Plugin, type RankingProblem } from "@proofspace/ranking";
import { rebuildFinding } from "./rebuild.ts";
import { type Guest, LINEAR, LOGIC } from "./tools.ts";
import { flawOf } from "./verify.ts";

/** Runs a plug-in's turn under a watchdog that allows it so many milliseconds. */
export type Supervision = <T>(allowance: number, turn: () => T) => T;

/** A unit of work is about a microsecond. The rest is room for a slow or busy machine. */
function allowanceFor(budget: number): number {
  return Math.min(3000 + Math.ceil(budget / 250), 2 ** 30);
}

function inSession<T>(z3: Z3, budget: number, body: (solver: Solver) => T): { result?: T; work: number } {
  const solver = new Solver(z3);
  try {
    return { result: solver.within(budget, () => body(solver)), work: Math.min(solver.work, budget) };
  } finally {
    solver.close();
  }
}

function ask(guest: Guest, problem: RankingProblem, solver: Solver, budget: number): Finding | undefined {
  const tools = { solver, farkas: new Farkas(solver), budget, logic: LOGIC, linear: LINEAR };
  const found: unknown = guest.find(structuredClone(problem), tools);
  // Nobody waits for it, and its rejection must not end the worker.
  if (found instanceof Promise) found.catch(() => {});
  return found === undefined || found === null ? undefined : rebuildFinding(found, guest.proves, problem);
}

/** A loaded plug-in as the portfolio may ask it. It gets a copy of the problem, and a session of its own with `z3`. */
export function host(guest: Guest, z3: Z3, supervise: Supervision): Plugin {
  const { name, proves, effort } = guest;
  return {
    name,
    proves,
    effort,
    find(problem, tools) {
      const budget = Math.min(tools.budget, tools.solver.remaining);
      const { result: finding, work } = supervise(allowanceFor(budget), () =>
        inSession(z3, budget, (solver) => ask(guest, problem, solver, budget)),
      );
      tools.solver.charge(work);
      const flaw = finding && inSession(z3, budget, (solver) => flawOf(finding, problem, solver)).result;
      if (flaw) throw new Rejection(flaw);
      return finding;
    },
  };
}
