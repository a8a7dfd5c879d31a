import { at, isFalse, isTrue, memo, termVariables, variablesOf } from "@proofspace/logic";
import { IDENTITY, isChoice, outgoing, reachable } from "@proofspace/program";
import { type Edge, effectReads, type Graph } from "./edges.ts";

/** Sets of variables, as bits. A variable gets its bit when it is first needed. */
class Bits {
  private readonly bits = new Map<string, bigint>();

  of(names: Iterable<string>): bigint {
    let set = 0n;
    for (const name of names) if (!isChoice(name)) set |= memo(this.bits, name, () => 1n << BigInt(this.bits.size));
    return set;
  }

  has(set: bigint, name: string): boolean {
    return (set & (this.bits.get(name) ?? 0n)) !== 0n;
  }
}

function withoutDeadUpdates(edge: Edge, isLive: (name: string) => boolean): Edge {
  if (edge.updates.size === 0) return edge;
  const updates = new Map([...edge.updates].filter(([name]) => isLive(name)));
  if (updates.size === edge.updates.size) return edge;
  if (!edge.total || updates.size > 0) return { ...edge, updates };
  const effect = edge.effect?.kind === "compute" ? undefined : edge.effect;
  return { ...edge, ...IDENTITY, approximates: undefined, effect };
}

function liveBefore(whole: Edge, after: bigint, bits: Bits): bigint {
  const edge = withoutDeadUpdates(whole, (name) => bits.has(after, name));
  if (isTrue(edge.guard) && edge.updates.size === 0 && !edge.effect) return after;
  const reads = variablesOf(edge.guard, effectReads(edge));
  for (const term of edge.updates.values()) termVariables(term, reads);
  const loaded = edge.effect?.kind === "load" && edge.effect.integer ? termVariables(edge.effect.integer.term) : [];
  return (after & ~bits.of([...edge.updates.keys(), ...loaded])) | bits.of(reads);
}

export function withoutUnreachable(graph: Graph): Graph {
  const possible = graph.edges.filter(({ guard }) => !isFalse(guard));
  const reached = reachable(graph.locations.length, possible, [graph.entry]);
  return { ...graph, edges: possible.filter(({ source }) => reached.has(source)) };
}

/** Tells whether a later test or access to memory can depend on the value of a variable at a location. */
export function liveness(graph: Graph): (location: number, name: string) => boolean {
  const bits = new Bits();
  const reversed = graph.edges.map((edge) => ({ source: edge.target, target: edge.source, edge }));
  const incoming = outgoing(graph.locations.length, reversed);
  const live = graph.locations.map(() => 0n);
  const order = postorder(graph);
  const pending = new Set(order);
  while (pending.size > 0) {
    for (const location of order) {
      if (!pending.delete(location)) continue;
      for (const { edge } of at(incoming, location)) {
        const grown = at(live, edge.source) | liveBefore(edge, at(live, location), bits);
        if (grown !== live[edge.source]) pending.add(edge.source);
        live[edge.source] = grown;
      }
    }
  }
  return (location, name) => bits.has(at(live, location), name);
}

/** Drops each assignment that no later test depends on. The same paths remain feasible. */
export function slice(graph: Graph): Graph {
  const isLive = liveness(graph);
  const edges = graph.edges.map((edge) => withoutDeadUpdates(edge, (name) => isLive(edge.target, name)));
  return { ...graph, edges };
}

/** The reachable locations, each after those that it leads to, loops aside. */
export function postorder({ locations, entry, edges }: Graph): number[] {
  const unvisited = outgoing(locations.length, edges);
  const [path, seen, order] = [[entry], new Set([entry]), [] as number[]];
  for (let location = path.at(-1); location !== undefined; location = path.at(-1)) {
    const target = at(unvisited, location).pop()?.target;
    if (target === undefined) order.push(...path.splice(-1));
    else if (!seen.has(target)) {
      seen.add(target);
      path.push(target);
    }
  }
  return order;
}
