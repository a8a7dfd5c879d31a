import { at, memo, termVariables } from "@proofspace/logic";
import { isChoice } from "@proofspace/program";
import { type Edge, edgeReads } from "../graph/edges.ts";
import { type Entity, hasStorage, malformed, unsupported } from "../text/syntax.ts";
import { positionOf } from "../text/tokens.ts";
import type { Context, Place } from "./context.ts";
import { declared, type Named } from "./declarators.ts";
import { completed, initialize } from "./initializers.ts";
import { checkLinkName, isWeak } from "./names.ts";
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
  const isOwn = name.entity?.declarations.some(({ node }) => hasStorage(node, "_Thread_local"));
  const owner = isOwn ? c.threads : undefined;
  if (owner && !defined) unsupported(name, "a thread-local variable of a library");
  const { value, ...code } = c.flow.aside(() => {
    c.flow.position = positionOf(name.token);
    const place = newPlace(c, name, completed(c, type, initializer), owner ? "declared" : "static", defined);
    bind(c, name, place);
    create(c, place, `the external variable ${name.token.text}`);
    const terms = place.kind === "register" ? [] : [place.address.base, place.address.offset];
    for (const each of place.kind === "register" ? place.names : terms.flatMap((term) => [...termVariables(term)]))
      c.statics.add(each);
    if (place.kind === "memory" && !defined && !c.threads) letEscape(c, pointerAt(place.address, type));
    if (initializer) initialize(c, place, initializer);
    else if (defined && place.kind === "register") store(c, place, literal(0));
    return place;
  });
  if (!runsAlone(c, code.edges)) unsupported(name, "a static variable that depends on an automatic one");
  (owner ?? c).prologue.push(code);
  owner?.forgetters.push(() => {
    c.staticLocals.delete(name);
    if (name.entity) c.globals.bindings.delete(name.entity);
  });
  return value;
}

/** All inlined copies of a function share it. */
export function staticLocal(c: Context, variable: Named): Place {
  return memo(c.staticLocals, variable.name, () => createStatic(c, variable, true));
}

/** A global variable, as all its declarations give it. One that is only `extern` is not defined. */
export function createGlobal(c: Context, entity: Entity): Place {
  checkLinkName(entity);
  const outside = entity.declarations.filter(({ node }) => node.depth === 1);
  const all = (outside.length > 0 ? outside : entity.declarations.slice(0, 1)).map((declaration) => {
    const { name = declaration.node, type, initializer } = declared(c, declaration.node, declaration.declarator);
    const rank = initializer ? 4 : hasStorage(declaration.node, "extern") ? 0 : 2;
    return { name, type, initializer, rank: rank && isWeak(declaration) ? 1 + Number(rank > 2) / 2 : rank };
  });
  const [chosen = at(all, 0), second] = all.toReversed().sort((a, b) => b.rank - a.rank);
  if (second?.rank === 4) malformed(chosen.name, `${entity.name} is defined twice`);
  const type = lacksLength(chosen.type) ? (all.find((each) => !lacksLength(each.type)) ?? chosen).type : chosen.type;
  return createStatic(c, { ...chosen, type }, chosen.rank > 0);
}
