import { descendants, hasEffect, part, parts, type Syntax, unsupported } from "../text/syntax.ts";
import type { Context } from "./context.ts";
import { declared, declaredBy, isOutermost, type Named } from "./declarators.ts";
import { INT, pointerTo } from "./types.ts";

/** Refuses lengths that we would get wrong: we evaluate them before any parameter has a value, and the first not at all. */
function checkLengths(declarations: readonly Syntax[]): void {
  const nodes = declarations.flatMap(descendants);
  const names = nodes
    .flatMap(({ type, children }) => (type.includes("declarat") ? children : []))
    .filter(({ type, field }) => type === "identifier" && field !== "size");
  const parameters = new Set(names.map(({ token }) => token.text));
  for (const array of nodes.filter(({ type }) => type === "array_declarator")) {
    for (const node of parts(array, "size").flatMap(descendants)) {
      if (hasEffect(node)) unsupported(node, "a side effect in the length of a parameter");
      if (node.type === "identifier" && parameters.has(node.token.text) && !isOutermost(array)) {
        unsupported(node, "an inner length of a parameter that another parameter gives");
      }
    }
  }
}

/** The parameters of a function's definition, in the old style too. */
export function parametersOf(c: Context, definition: Syntax): Named[] {
  const list = declared(c, INT, part(definition, "declarator")).parameters?.children ?? [];
  const oldStyle = definition.children.filter(({ type }) => type === "declaration");
  checkLengths([...list, ...oldStyle]);
  const typed = oldStyle.flatMap((declaration) => [...declaredBy(c, declaration, true)]);
  const parameters = list.flatMap((node) => {
    if (node.type === "variadic_parameter") return [];
    const isBare = node.type === "identifier" || (node.children.length === 1 && !c.scope.find(node.token.text));
    if (!isBare || node.children[0]?.type === "primitive_type") return [...declaredBy(c, node, true)];
    return [typed.find(({ name }) => name.token.text === node.token.text) ?? { name: node, type: INT }];
  });
  return parameters.map(({ name, type }) => ({
    name,
    type: type.kind === "array" ? pointerTo(type.element) : type.kind === "function" ? pointerTo(type) : type,
  }));
}
