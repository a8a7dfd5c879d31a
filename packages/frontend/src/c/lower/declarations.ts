import { hasStorage, type Syntax, unsupported } from "../text/syntax.ts";
import type { Context } from "./context.ts";
import { declaredBy } from "./declarators.ts";
import { staticLocal } from "./statics.ts";
import { isVariablyModified } from "./types.ts";
import { bind, declareAutomatic } from "./variables.ts";

export function isDeclaration({ type }: Syntax): boolean {
  return type === "declaration" || type === "type_definition";
}

/** Runs a declaration inside a function. What has linkage is lowered where it is first used. */
export function declareLocal(c: Context, node: Syntax): void {
  for (const variable of declaredBy(c, node)) {
    const { name, type } = variable;
    if (!name.entity?.local) continue;
    if (node.type === "type_definition") c.scope.bindings.set(name.entity, { kind: "type", type });
    else if (type.kind === "function") unsupported(name, "this declaration of a function");
    else if (!hasStorage(node, "static")) declareAutomatic(c, variable);
    else if (isVariablyModified(type)) unsupported(name, "a static variable whose type has a variable length");
    else bind(c, name, staticLocal(c, variable));
  }
}
