import { boundsIn } from "@proofspace/analysis";
import type { Edge, Goal, Setting } from "@proofspace/certificate";
import {
  add,
  at,
  comparisonsOf,
  isLinear,
  negate,
  subtract,
  type Term,
  termKey,
  uniqueBy,
  variable,
} from "@proofspace/logic";
import { liveVariables, reachable, type Transition } from "@proofspace/program";
import { OCTAGON_VARIABLES } from "./budgets.ts";
import { recurringEdges, recurringNodes, transitionsOf } from "./problem.ts";

/** The part of a goal that an analysis looks at: its recurring nodes and the nearest that lead to them. */
export class Scope {
  readonly recurring: ReadonlySet<number>;
  readonly nodes: ReadonlySet<number>;
  /** The edges into those nodes. */
  readonly transitions: ReadonlyMap<Edge, Transition>;
  /** For each node, the variables on which a later test may depend. */
  readonly live: readonly Set<string>[];
  private readonly tests: readonly Term[];

  /** `horizon` is the number of nodes to take beside the recurring ones. */
  constructor(setting: Setting, goal: Goal, horizon: number, only?: ReadonlySet<string>) {
    const recurring = recurringNodes(goal);
    this.recurring = new Set(recurring);
    const reversed = goal.edges.map(({ source, target }) => ({ source: target, target: source }));
    this.nodes = new Set([...reachable(goal.nodes.length, reversed, recurring)].slice(0, recurring.length + horizon));
    const transitionOf = transitionsOf(setting, goal);
    this.transitions = new Map(
      goal.edges.filter(({ target }) => this.nodes.has(target)).map((edge) => [edge, transitionOf(edge)]),
    );
    const inner = [...this.transitions].filter(([{ source }]) => this.nodes.has(source));
    this.live = liveVariables(
      goal.nodes.length,
      inner.map(([edge, transition]) => ({ ...edge, ...transition })),
    ).map((names) => (only ? new Set([...names].filter((name) => only.has(name))) : names));
    const atoms = recurringEdges(goal).flatMap((edge) =>
      comparisonsOf(this.transitions.get(edge)?.guard ?? edge.guard),
    );
    const sides = boundsIn(atoms.filter(({ term }) => isLinear(term)));
    // A loop that counts up to a bound ends just past its test.
    this.tests = uniqueBy(
      sides.flatMap((side) => [side, add(side, 1), negate(side), add(negate(side), -1)]),
      termKey,
    );
  }

  /** Terms whose lower bounds at a node are worth keeping. Their constants are where a widening may stop. */
  hints(node: number, more: readonly Term[]): Term[] {
    const live = at(this.live, node);
    const signed = [...live].flatMap((name) => [variable(name), negate(variable(name))]);
    const pairs =
      live.size <= OCTAGON_VARIABLES
        ? signed.flatMap((one, index) => signed.slice(0, index - (index % 2)).map((other) => subtract(one, other)))
        : [];
    return [
      ...signed,
      ...[...more, ...this.tests].filter(({ summands }) => summands.every(({ key }) => live.has(key))),
      ...pairs,
    ];
  }
}
