import type { Graph } from "../graph/edges.ts";
import { malformed, unsupported } from "../text/syntax.ts";
import { positionOf } from "../text/tokens.ts";
import { inline } from "./calls.ts";
import type { Context } from "./context.ts";
import { declareGlobals } from "./statics.ts";

/** The graph of a run of the file: static variables are set up, and then `main` is called. */
export function lowerFile(c: Context): Graph {
  const { flow } = c;
  flow.aside(() => declareGlobals(c));
  const main = c.globals.find("main");
  if (main?.kind !== "function" || !main.definition) return malformed(c.file, "the file has no function main");
  const { definition, type } = main;
  const position = positionOf(definition.token);
  const start = flow.here;
  flow.position = position;
  inline(c, { node: definition, name: "main", definition, result: type.result, isTail: false });
  const { taken, passed } = c.callbacks;
  if (taken && passed) unsupported(passed, `a library call that could be given the function ${taken.token.text}`);

  const entry = flow.location({ position });
  flow.here = entry;
  for (const code of c.prologue) {
    flow.jump(code.start);
    for (const edge of code.edges) flow.edges.push(edge);
    flow.here = code.end;
  }
  flow.jump(start);
  return { locations: flow.locations, entry, edges: flow.edges };
}
