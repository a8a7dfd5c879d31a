import { Rejection, Solver, type Z3 } from "@proofspace/logic";
import type { Plugin } from "@proofspace/ranking";
import type { Call, Profile, Response } from "./calls.ts";
import { overIntegers } from "./integers.ts";
import { flawOf } from "./verify.ts";

/** A user's plug-in as a task's portfolio may ask it. */
export function remotePlugin(profile: Profile, z3: Z3, call: (call: Call) => Response): Plugin {
  return {
    ...profile,
    find(whole, tools) {
      const { problem, exact } = overIntegers(whole);
      // A rank of a problem with more runs is a rank of this one. A recurrent set is not.
      if (!exact && profile.proves === "nontermination") return undefined;
      const budget = Math.min(tools.budget, tools.solver.remaining);
      const { finding, work = 0 } = call({ plugin: profile.name, problem, budget });
      // A plug-in with a time of its own may go past the budget, which must not cost it its finding.
      tools.solver.charge(Math.min(work, finding ? budget / 2 : budget));
      const reviewer = new Solver(z3);
      try {
        const flaw = finding && reviewer.within(budget, () => flawOf(finding, problem, reviewer));
        if (flaw) throw new Rejection(flaw);
        return finding;
      } finally {
        reviewer.close();
      }
    },
  };
}
