import { groupBy, memo } from "@proofspace/logic";
import { cycles } from "@proofspace/program";
import type { Block, Edge, Graph } from "./edges.ts";
import type { PointsTo } from "./pointers.ts";
import { liveness } from "./slice.ts";

/** Tells where a block may have been freed, or have left its scope. */
export class Lifetimes {
  private readonly incoming: ReadonlyMap<number, readonly Edge[]>;
  private readonly mortal: ReadonlySet<number>;
  /** For each block, the locations where it is known to be alive. */
  private readonly alive = new Map<Block, Set<number>>();
  private readonly doubtful = new Set<Block>();

  constructor(
    graph: Graph,
    private readonly pointsTo: PointsTo,
  ) {
    this.incoming = groupBy(graph.edges, ({ target }) => target);
    this.mortal = new Set(graph.edges.flatMap((edge) => this.endedBy(edge)));
    if (this.mortal.size > 0) this.findDangling(graph);
  }

  /** A pointer that is kept while its block is allocated anew dangles, though it seems to point into the new one. */
  private findDangling(graph: Graph): void {
    const [isLive, holders] = [liveness(graph), this.pointsTo.holders()];
    for (const edge of cycles(graph.locations.length, graph.edges).flat()) {
      if (edge.effect?.kind !== "allocate") continue;
      const { block } = edge.effect;
      const isKept = (name: string) => name !== block.base && isLive(edge.target, name);
      if (block.storage === "declared" && holders.get(block.id)?.some(isKept)) this.doubtful.add(block);
    }
  }

  private endedBy({ effect }: Edge): number[] {
    if (effect?.kind === "free") return this.pointsTo.blocksOf(effect.address.base);
    return effect?.kind === "expire" ? [effect.block.id] : [];
  }

  /** Searches back to the allocation. So that no path is searched twice, a block once in doubt stays so. */
  mayBeOver(block: Block, location: number): boolean {
    const alive = memo(this.alive, block, () => new Set());
    const pending = this.mortal.has(block.id) ? [location] : [];
    for (let next = pending.pop(); next !== undefined && !this.doubtful.has(block); next = pending.pop()) {
      if (alive.has(next)) continue;
      alive.add(next);
      for (const edge of this.incoming.get(next) ?? []) {
        if (this.endedBy(edge).includes(block.id)) this.doubtful.add(block);
        if (edge.effect?.kind !== "allocate" || edge.effect.block !== block) pending.push(edge.source);
      }
    }
    return this.doubtful.has(block);
  }
}
