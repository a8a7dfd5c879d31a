import { variable } from "@proofspace/logic";
import type { HeapReading, Program } from "@proofspace/program";
import type { Edge, Graph } from "../graph/edges.ts";
import { join } from "../graph/join.ts";
import { toProgram } from "../graph/program.ts";
import { slice, withoutUnreachable } from "../graph/slice.ts";
import type { Context } from "../lower/context.ts";
import { resolveObjects } from "./graph.ts";
import { type Precision, Setting } from "./setting.ts";

const SUMMARIES = { summarises: true, variants: 0, width: 200, depth: 0, work: 1_500_000 };

/** Certificates number the steps that these give, so none may change. */
const PRECISIONS: Readonly<Record<HeapReading["name"], Precision>> = {
  runs: { summarises: false, contents: false, variants: 12, width: 128, depth: 12, work: 400_000 },
  "long-runs": { summarises: false, contents: false, variants: 4000, width: 8000, depth: 256, work: 6_000_000 },
  shapes: { ...SUMMARIES, contents: false },
  contents: { ...SUMMARIES, contents: true },
};

/** The end of a scope must know which object it ends. */
function withOperands(edge: Edge): Edge {
  const { effect } = edge;
  if (effect?.kind !== "expire" || effect.block.storage === "alloca") return edge;
  return { ...edge, effect: { ...effect, operands: [variable(effect.block.base)] } };
}

/** The program of a graph that was lowered for objects. */
export function readObjects(c: Context, lowered: Graph, name: HeapReading["name"]): Program {
  const needed = slice(withoutUnreachable({ ...lowered, edges: lowered.edges.map(withOperands) }));
  let graph = slice(resolveObjects(new Setting(c, needed, PRECISIONS[name])));
  for (let round = 0; round < 2; round++) graph = slice(withoutUnreachable(join(graph)));
  return { ...toProgram(graph, c.variables, c.assumes), reading: { name, assumesSafety: false, relations: [] } };
}
