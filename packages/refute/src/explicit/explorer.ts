import { at, type Random, range, type Valuation } from "@proofspace/logic";
import { RUN_LENGTH } from "../budgets.ts";
import type { Roots } from "./runs.ts";
import type { Edge, Node, Space } from "./space.ts";
import type { Start } from "./starts.ts";

/** Broad exploration finds the shortest runs. Deep exploration follows seeded runs, and reaches further. */
export type Order = "broad" | "deep";

/** Grows a space from its initial states. */
export class Explorer {
  readonly roots: Roots;
  private expanded = 0;
  /** No node before this one is left to expand. */
  private oldest = 0;
  /** Where the present seeded run has got to. */
  private walked: readonly Edge[] = [];

  constructor(
    readonly space: Space,
    starts: readonly Start[],
    most: number,
    private readonly order: Order,
    private readonly random: Random,
  ) {
    const roots = new Map<number, Valuation[]>();
    for (const { shared, threads: ways } of starts) {
      for (const team of this.teams(ways, Math.ceil(most / starts.length))) {
        const parts = [shared, ...team.map(({ own }) => own)];
        const { node, permutation } = space.locate({ parts, monitors: parts.map(() => 0) });
        roots.set(
          node.id,
          range(team.length, 1).map((threadIndex) => at(team, permutation.indexOf(threadIndex) - 1).values),
        );
      }
    }
    this.roots = roots;
  }

  /** Ways for all threads to start: all alike, and then mixed. The environment's order does not matter. */
  private teams<T>(ways: readonly (readonly T[])[], most: number): (readonly T[])[] {
    const { threads, product, machine, solver } = this.space;
    let teams: readonly (readonly number[])[] = [[]];
    for (const threadIndex of range(threads, 1)) {
      const least = (team: readonly number[]) => (product.followsAlike[threadIndex] ? at(team, threadIndex - 2) : 0);
      const longer = teams.flatMap((team) =>
        range(at(ways, threadIndex - 1).length - least(team), least(team)).map((way) => [...team, way]),
      );
      solver.charge(longer.length * (1 + (threadIndex >> 3)));
      teams = machine.sampler.thin(longer, 2 * most);
    }
    const alike = range(Math.max(...ways.map(({ length }) => length))).map((way) =>
      ways.map(({ length }) => way % length),
    );
    return [...alike, ...teams].map((team) => team.map((way, index) => at(at(ways, index), way)));
  }

  get finished(): boolean {
    return this.expanded === this.space.nodes.length;
  }

  edges(): Edge[] {
    return this.space.nodes.flatMap((node) => node.edges ?? []);
  }

  private next(): Node {
    const { nodes } = this.space;
    const onward = this.walked.map(({ target }) => at(nodes, target)).filter((node) => !node.edges);
    if (onward.length > 0 && this.expanded % RUN_LENGTH > 0) return at(onward, this.random.below(onward.length));
    while (at(nodes, this.oldest).edges) this.oldest++;
    return at(nodes, this.oldest);
  }

  /** Expands one more node. There must be one. */
  advance(): void {
    const edges = this.space.expand(this.next());
    if (this.order === "deep") this.walked = edges;
    this.expanded++;
  }
}
