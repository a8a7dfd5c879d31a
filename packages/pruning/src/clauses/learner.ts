// Finds clauses that refute some goals and hold by induction. Only the clauses that a refutation uses are proved.
// One that fails is dropped, and whatever rested on it is open again.

import { type Clause, inductionQueries, type Query, type Support } from "@proofspace/certificate";
import { at, memo } from "@proofspace/logic";
import { QUERY_WORK } from "./budgets.ts";
import type { Conjecture, Level } from "./level.ts";
import { Evaluation, Refuter, type Use } from "./refuter.ts";

/** A query, with the instances that last refuted it. */
export interface Duty {
  readonly level: Level;
  readonly query: Query;
  /** The conjecture whose induction it is part of. A goal has none. */
  readonly owner?: Conjecture;
  uses?: readonly Use[];
}

function isOpen({ uses }: Duty): boolean {
  return !uses || uses.some(({ conjecture }) => conjecture?.isDropped);
}

export class Learner {
  private readonly duties = new Map<Conjecture, Duty[]>();
  private readonly evaluations = new Map<Level, Evaluation>();
  /** The conjectures on which the goals that have been proved rest. None of them is ever dropped. */
  readonly proved = new Set<Conjecture>();

  private dutiesOf(owner: Conjecture): Duty[] {
    const { level, invariant } = owner;
    return memo(this.duties, owner, () => {
      level.tools.solver.charge(60 * level.system.actions.length);
      return inductionQueries(level.system, invariant, "a clause").map((query) => ({ level, query, owner }));
    });
  }

  /** The conjectures on which the goals rest so far, and the open duty that is nearest to them. */
  private survey(goals: readonly Duty[]): { needed: Set<Conjecture>; open?: Duty } {
    const needed = new Set<Conjecture>();
    let open: Duty | undefined;
    const visit = (duties: readonly Duty[]) => {
      for (const duty of duties) {
        if (isOpen(duty)) open ??= duty;
        else for (const { conjecture } of duty.uses ?? []) if (conjecture) needed.add(conjecture);
      }
    };
    visit(goals);
    for (const conjecture of needed) if (!open || this.duties.has(conjecture)) visit(this.dutiesOf(conjecture));
    return { needed, open };
  }

  /** Whether the goals are refuted for good. If its work runs out, a later call goes on from there. */
  prove(goals: readonly Duty[]): boolean {
    for (;;) {
      const { needed, open } = this.survey(goals);
      if (!open) {
        for (const conjecture of needed) {
          conjecture.isProved = true;
          this.proved.add(conjecture);
        }
        return true;
      }
      const { level, query, owner } = open;
      const { machine, solver } = level.tools;
      solver.charge(needed.size);
      const evaluation = memo(this.evaluations, level, () => new Evaluation(level));
      const isNeeded = (conjecture: Conjecture) => needed.has(conjecture) || conjecture.isProved;
      const refuter = new Refuter(evaluation, query, isNeeded);
      const refute = () => refuter.refute(open.uses ?? []);
      const result = owner ? (solver.within(QUERY_WORK, refute) ?? { kind: "unknown" }) : refute();
      if (result.kind === "refuted") open.uses = result.uses;
      else if (!owner) return false;
      else if (result.kind === "unknown") owner.level.ban(owner);
      else {
        if (query.action) machine.take(machine.action(level.system, query.action), result.state);
        owner.level.drop(owner, result.state, result.identities.slice(0, owner.invariant.at.length));
      }
    }
  }

  /** Writes down proofs that rest on these clauses and lemmas. */
  supportsOf(duties: readonly Duty[], lists: readonly (readonly Conjecture[])[]): Support[] {
    const indexOf = (conjecture: Conjecture) =>
      at(
        lists.map((list) => list.indexOf(conjecture)).filter((index) => index >= 0),
        0,
      );
    return duties.flatMap(({ query, uses = [] }) => {
      const written = uses.map(({ conjecture, ...use }) => (conjecture ? { ...use, index: indexOf(conjecture) } : use));
      return written.length > 0 ? [{ query: query.key, uses: written }] : [];
    });
  }

  provedAt(level: Level): Conjecture[] {
    return [...this.proved].filter((conjecture) => conjecture.level === level);
  }

  /** The proved clauses of a level. Later proofs only add to those of the program, so their numbers stay. */
  clausesOf(level: Level): Clause[] {
    const own = this.provedAt(level);
    const lists = [own, level.base ? this.provedAt(level.base) : []];
    return own.map((conjecture) => ({
      ...conjecture.invariant,
      supports: this.supportsOf(this.dutiesOf(conjecture), lists),
    }));
  }
}
