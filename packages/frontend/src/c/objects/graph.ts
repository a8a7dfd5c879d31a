import { at, memo, variable } from "@proofspace/logic";
import { INVALID_ACCESS, type Location, NOT_FOLLOWED, type Position, type RelationUse } from "@proofspace/program";
import { type Edge, edgeOf, type Graph } from "../graph/edges.ts";
import type { Move } from "../lower/flow.ts";
import { Exploration } from "./explore.ts";
import type { Node } from "./nodes.ts";
import type { Loss, Trail } from "./path.ts";
import type { Setting } from "./setting.ts";

const SINKS: Readonly<Record<Loss, { name: string; approximates: string }>> = {
  invalid: { name: INVALID_ACCESS, approximates: "an invalid access to memory" },
  beyond: { name: NOT_FOLLOWED, approximates: "a run that the reading does not follow" },
};

/** An exploration learns which accesses are into arrays, and what it did before it knew is of no use. */
const MAX_RESTARTS = 4;

class Builder {
  readonly locations: Location[] = [];
  readonly edges: Edge[] = [];
  private readonly numbers = new Map<Node, number>();
  private readonly sinks = new Map<Loss, number>();
  private readonly parameters = new Map<number, string>();
  private readonly start: Position;

  constructor(
    private readonly setting: Setting,
    private readonly exploration: Exploration,
  ) {
    this.start = at(setting.graph.locations, setting.graph.entry).position ?? { line: 1, column: 1 };
    this.numberOf(exploration.start);
    for (const [node, source] of this.numbers) this.addNode(node, source);
  }

  private location(location: Location = {}): number {
    return this.locations.push(location) - 1;
  }

  private link(source: number, target: number, move: Move): number {
    this.edges.push(edgeOf(source, target, move.position ?? this.start, move));
    return target;
  }

  private numberOf(node: Node): number {
    const { location } = node.shape.state;
    const isKept = this.exploration.heads.has(location) || node === this.exploration.start;
    return memo(this.numbers, node, () => this.location(isKept ? at(this.setting.graph.locations, location) : {}));
  }

  /** A run that is lost goes on for ever, inexactly. So no NO passes there, and a YES shows that no run gets there. */
  private sink(loss: Loss): number {
    return memo(this.sinks, loss, () => {
      const { name, approximates } = SINKS[loss];
      const location = this.location({ name, position: this.start });
      return this.link(location, location, { approximates });
    });
  }

  private relate(source: number, use: RelationUse, position?: Position): number {
    const target = use.role === "assumes" ? this.location() : this.sink("beyond");
    this.link(source, target, { position, effect: { kind: "relation", use } });
    return use.role === "assumes" ? target : source;
  }

  /** The step of a path, and then a step for each relation, whose arguments it leaves in variables. */
  private addTrail(
    source: number,
    target: number,
    { relations, ...move }: Trail,
    updates: Move["updates"] = new Map(),
  ): void {
    if (relations.length === 0) return void this.link(source, target, { ...move, updates });
    const all = new Map(updates);
    const uses = relations.map((use) => {
      const names = use.arguments.map((term) => {
        const name = memo(this.parameters, all.size - updates.size, () => this.setting.c.variables.fresh("argument"));
        all.set(name, term);
        return name;
      });
      return { ...use, arguments: names.map(variable) };
    });
    const first = this.link(source, this.location(), { ...move, updates: all });
    const last = uses.reduce((here, use) => this.relate(here, use, move.position), first);
    this.link(last, target, { position: move.position });
  }

  private addNode(node: Node, source: number): void {
    const name = this.exploration.exits.get(node);
    if (name !== undefined) {
      const names = node.updatesFor(node.shape.slots.map(({ term }) => term)).keys();
      this.relate(source, { role: "establishes", name, arguments: [...names].map(variable) });
    } else if (!node.expanded) this.link(source, this.sink("beyond"), {});
    else {
      for (const { target, terms, ...trail } of node.arrivals) {
        this.addTrail(source, this.numberOf(target), trail, target.updatesFor(terms));
      }
      for (const { loss, ...trail } of node.losses) this.addTrail(source, this.sink(loss), trail);
    }
  }
}

/** A graph over integers alone that has every run of the lowered one. */
export function resolveObjects(setting: Setting): Graph {
  const learnt = () => [...setting.arrays.values()].reduce((count, edges) => count + edges.size, 0);
  for (let restarts = 0; ; restarts++) {
    const [before, exploration] = [learnt(), new Exploration(setting)];
    setting.work = 0;
    exploration.run();
    if (learnt() > before && restarts < MAX_RESTARTS) continue;
    setting.checkRaces();
    if (exploration.exits.size > 0 && !exploration.isComplete) setting.refuse("a recursion with this many shapes");
    const { locations, edges } = new Builder(setting, exploration);
    return { locations, entry: 0, edges };
  }
}
