import type { Program } from "@proofspace/program";
import type { ReadOptions } from "../options.ts";
import { addressOf } from "./graph/edges.ts";
import { join } from "./graph/join.ts";
import { resolveMemory } from "./graph/memory.ts";
import { toProgram } from "./graph/program.ts";
import { boundResults } from "./graph/results.ts";
import { withAnySizes } from "./graph/sizes.ts";
import { slice, withoutUnreachable } from "./graph/slice.ts";
import { Context } from "./lower/context.ts";
import { lowerFile } from "./lower/file.ts";
import { checkOrder } from "./lower/order.ts";
import { plainTokens } from "./text/dialect.ts";
import { preprocess } from "./text/preprocess.ts";
import { parse } from "./text/syntax.ts";

/** Reads a C file as a program of one thread that must terminate. */
export async function readC(
  text: string,
  { integers = "c", machine, anySizes = false }: ReadOptions,
): Promise<Program> {
  const dialect = { integers, model: machine ?? "LP64", machine: machine !== undefined, anySizes };
  const { tokens, includes } = preprocess(text, dialect.model);
  const c = new Context(dialect, await parse(plainTokens(tokens)), includes);
  const lowered = lowerFile(c);
  checkOrder(c);
  let graph = withoutUnreachable(boundResults(lowered));
  graph = slice(anySizes ? withAnySizes(graph, c.blocks) : graph);
  if (c.variables.pointers.size > 0 || graph.edges.some(({ effect }) => addressOf(effect))) {
    graph = slice(withoutUnreachable(resolveMemory(c, graph)));
  }
  graph = { ...graph, edges: graph.edges.map((edge) => ({ ...edge, effect: undefined })) };
  // Joining makes temporaries dead, and without them more steps are small enough to join.
  for (let round = 0; round < 2; round++) graph = slice(withoutUnreachable(join(graph)));
  return toProgram(graph, c.variables, c.assumes);
}
