import { termVariables } from "@proofspace/logic";
import { cycles, IDENTITY } from "@proofspace/program";
import { forgetInteger } from "../lower/values.ts";
import type { Block, Graph } from "./edges.ts";

export const ANY_SIZE = "an object whose size is computed";

/** Lets each size that is computed be any value. One that is set only once can keep the value that it starts with. */
export function withAnySizes(graph: Graph, blocks: readonly Block[]): Graph {
  const sizes = new Set(blocks.flatMap(({ size }) => [...termVariables(size)]));
  const repeated = new Set(cycles(graph.locations.length, graph.edges).flat());
  const edges = graph.edges.map((edge) => {
    const size = [...edge.updates.keys()].find((name) => sizes.has(name));
    if (size === undefined) return edge;
    return { ...edge, ...(repeated.has(edge) ? forgetInteger(size, {}, ANY_SIZE) : IDENTITY) };
  });
  return { ...graph, edges };
}
