import { memo, termVariables } from "@proofspace/logic";
import { isChoice } from "@proofspace/program";
import { type Edge, edgeReads } from "../graph/edges.ts";
import { malformed, unsupported } from "../text/syntax.ts";
import { positionOf } from "../text/tokens.ts";
import type { Context, Place } from "./context.ts";
import { declare, hasStorage, isDeclaration } from "./declarations.ts";
import type { Named } from "./declarators.ts";
import { completed, initialize } from "./initializers.ts";
import { create, pointerAt, store } from "./places.ts";
import { lacksLength } from "./types.ts";
import { letEscape, literal } from "./values.ts";
import { bind, newPlace } from "./variables.ts";

/** Code that runs before `main` can read only static variables, and those that it sets itself. */
function runsAlone(c: Context, edges: readonly Edge[]): boolean {
  const own = new Set(edges.flatMap(({ updates }) => [...updates.keys()]));
  return edges.every((edge) =>
    [...edgeReads(edge)].every((name) => isChoice(name) || own.has(name) || c.statics.has(name)),
  );
}

/** Makes a static variable, with the code that sets it up before `main`. One that is not defined here has any value. */
function createStatic(c: Context, { name, type, initializer }: Named, defined: boolean): Place {
  const { value, ...code } = c.flow.aside(() => {
    c.flow.position = positionOf(name.token);
    const place = newPlace(c, name, completed(type, initializer), "static", defined);
    bind(c, name, place);
    create(c, place, `the external variable ${name.token.text}`);
    for (const each of place.kind === "register" ? place.names : termVariables(place.address.base)) c.statics.add(each);
    if (place.kind === "memory" && !defined) letEscape(c, pointerAt(place.address, type));
    if (initializer) initialize(c, place, initializer);
    else if (defined && place.kind === "register") store(c, place, literal(0));
    return place;
  });
  if (!runsAlone(c, code.edges)) unsupported(name, "a static variable that depends on an automatic one");
  c.prologue.push(code);
  return value;
}

/** All inlined copies of a function share it. */
export function staticLocal(c: Context, variable: Named): Place {
  return memo(c.staticLocals, variable.name, () => createStatic(c, variable, true));
}

/** A global as all its declarations so far give it. One that is only `extern` is not `defined`. */
interface Global extends Named {
  readonly defined: boolean;
}

function redeclared(earlier: Global | undefined, later: Global): Global {
  if (!earlier) return later;
  const kept = earlier.initializer || (earlier.defined && !later.defined) ? earlier : later;
  return { ...kept, type: lacksLength(later.type) ? earlier.type : later.type };
}

function createGlobal(c: Context, global: Global): Place {
  const { scope } = c;
  c.scope = c.globals;
  const place = createStatic(c, global, global.defined);
  c.scope = scope;
  return place;
}

/** A global may be declared many times. It is made on first use. */
export function declareGlobals(c: Context): void {
  const known = new Map<string, Global>();
  for (const node of c.file.children) {
    c.flow.position = positionOf(node.token);
    if (node.type === "expression_statement" && node.children.length === 0) continue;
    if (!isDeclaration(node) && node.type !== "function_definition") malformed(node, "a declaration is needed here");
    declare(c, node, (variable) => {
      const name = variable.name.token.text;
      const defined = variable.initializer !== undefined || !hasStorage(node, "extern");
      const global = redeclared(known.get(name), { ...variable, defined });
      known.set(name, global);
      c.globals.bindings.set(name, { kind: "global", create: () => createGlobal(c, global) });
    });
  }
}
