import type { Graph } from "../graph/edges.ts";
import { descendants, layersOf, malformed, nameIn, optional, parts, type Syntax, unsupported } from "../text/syntax.ts";
import { positionOf } from "../text/tokens.ts";
import { inline } from "./calls.ts";
import type { Context } from "./context.ts";
import { entryOf } from "./entry.ts";
import { attributesOfAll, bindingOf, checkLinkName } from "./names.ts";
import { withExitHandlers } from "./nonlocal.ts";

/** Attributes by which a declaration acts though nothing uses it, or gives a body to another name. */
const ACTIVE = /^(?:constructor|destructor|alias|ifunc|weakref|symver|copy)$/;

/** An unused declaration is never lowered, so this refuses those that could change a run all the same. */
function checkUnused(node: Syntax): void {
  if (node.type === "asm_statement") unsupported(node, "assembly outside a function");
  for (const declarator of parts(node, "declarator")) {
    const marks = [node, ...layersOf(declarator)].flatMap(({ children }) => children);
    const entity = nameIn(declarator)?.entity;
    const acts = marks.some(
      ({ type, token }) => type === "attribute" && (ACTIVE.test(token.text) || token.text === "section"),
    );
    if (entity && acts) attributesOfAll(entity);
    if (entity && (node.type === "function_definition" || declarator.type === "init_declarator")) checkLinkName(entity);
  }
}

/** A variable that a `sizeof` outside functions names is made before all others. Certificates rely on that order. */
function createMeasured(c: Context, node: Syntax): void {
  const outside = (each: Syntax) => (each.type === "init_declarator" ? optional(each, "declarator") : each);
  const written = node.type === "function_definition" ? [] : node.children.flatMap((child) => outside(child) ?? []);
  for (const size of written.flatMap(descendants).filter(({ type }) => type === "sizeof_expression")) {
    for (const name of descendants(size)) if (name.entity?.kind === "object" && !name.entity.local) bindingOf(c, name);
  }
}

/** The graph of a run of the program: static variables are set up, and then the function of this name is called. */
export function lowerFile(c: Context, name: string): Graph {
  const { flow, program } = c;
  for (const node of descendants(program.root))
    if (/^(?:declaration|function_definition)$/.test(node.type)) checkUnused(node);
  for (const node of program.root.children) {
    if (node.type === "asm_statement") checkUnused(node);
    createMeasured(c, node);
  }
  const main = bindingOf(c, entryOf(c, name));
  if (main.kind !== "function" || !main.definition) return malformed(program.root, `${name} is not a function`);
  const { definition, type } = main;
  const position = positionOf(definition.token);
  const start = flow.here;
  flow.position = position;
  withExitHandlers(c, () => inline(c, { node: definition, name, definition, result: type.result, isTail: false }));
  c.threads?.lowerSites();
  const { taken, passed } = c.callbacks;
  if (taken && passed && !c.threads)
    unsupported(passed, `a library call that could be given the function ${taken.token.text}`);

  const entry = flow.location({ position });
  flow.here = entry;
  flow.splice(c.prologue);
  flow.jump(start);
  return { locations: flow.locations, entry, edges: flow.edges };
}
