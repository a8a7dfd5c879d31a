import type { Position, Program } from "@proofspace/program";
import { Unsupported } from "../errors.ts";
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
import { usesThreads } from "./lower/library.ts";
import { checkOrder } from "./lower/order.ts";
import { readObjects } from "./objects/read.ts";
import { translate } from "./translate.ts";

const MAX_TEXT = 100;

/** Reads C files as a program with the one property that is asked for. */
export function readC(text: string, options: ReadOptions): Promise<Program> {
  const { integers = "c", machine, anySizes = false, firstRelease, name = "", linked = [], toolchain = {} } = options;
  const objects = options.heap !== undefined;
  const dialect = {
    integers,
    model: machine ?? "LP64",
    machine: machine !== undefined,
    anySizes,
    firstRelease,
    objects,
  };
  const files = [{ name, text }, ...linked];
  const lines = new Map(files.map((file, index) => [index === 0 ? undefined : file.name, file.text.split("\n")]));
  const textAt = ({ file, line }: Position) => lines.get(file)?.[line - 1]?.trim().slice(0, MAX_TEXT) ?? "";
  return translate(files, dialect.model, toolchain, async (parsed) => {
    const [c, { entry = "main", plain }] = [new Context(dialect, parsed), options];
    const property = options.property === "assertions" ? options.property : "termination";
    if (property === "termination" && (firstRelease || !usesThreads(parsed.root))) return programOf(c, options);
    if (objects) throw new Unsupported("a reading of the heap among threads", { line: 1, column: 1 });
    return (await import("./threads/read.ts")).readThreads(c, { property, entry, plain, textAt });
  });
}

function programOf(c: Context, { anySizes, heap, entry = "main" }: ReadOptions): Program {
  const lowered = lowerFile(c, entry);
  checkOrder(c);
  if (heap) return readObjects(c, lowered, heap);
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
