import { malformed, type Syntax, TAGGED, unsupported } from "../text/syntax.ts";
import type { Context } from "./context.ts";
import { declaredBy, type Named } from "./declarators.ts";
import { specifiedType } from "./specifiers.ts";
import { staticLocal } from "./statics.ts";
import { type FunctionType, REALIGNED, type Type } from "./types.ts";
import { bind, declareAutomatic } from "./variables.ts";

export function hasStorage(node: Syntax, storage: string): boolean {
  return node.children.some(({ type, token }) => type === "storage_class_specifier" && token.text === storage);
}

function declareFunction(c: Context, node: Syntax, name: Syntax, type: FunctionType): void {
  const known = c.globals.find(name.token.text);
  const earlier = known?.kind === "function" ? known : undefined;
  const definition = node.type === "function_definition" ? node : undefined;
  if (definition && earlier?.definition) malformed(name, `${name.token.text} is defined twice`);
  const binding = { kind: "function", type, definition, noreturn: node.attributed || earlier?.noreturn } as const;
  c.scope.bindings.set(name.token.text, earlier?.definition ? earlier : binding);
}

function defineType(c: Context, node: Syntax, name: Syntax, type: Type): void {
  c.scope.bindings.set(name.token.text, { kind: "type", type: node.attributed ? REALIGNED : type });
}

/** Declares the types and functions of a declaration, and hands each variable to `declareVariable`. */
export function declare(c: Context, node: Syntax, declareVariable: (variable: Named) => void): void {
  if (TAGGED.test(node.type)) specifiedType(c, node);
  else {
    for (const each of declaredBy(c, node)) {
      const { name, type } = each;
      if (node.type === "type_definition") defineType(c, node, name, type);
      else if (type.kind === "function") declareFunction(c, node, name, type);
      else if (node.type === "function_definition") malformed(name, `${name.token.text} has a body but no parameters`);
      else declareVariable(each);
    }
  }
}

export function isDeclaration({ type }: Syntax): boolean {
  return type === "declaration" || type === "type_definition" || TAGGED.test(type);
}

export function declareLocal(c: Context, node: Syntax): void {
  declare(c, node, (variable) => {
    const { name } = variable;
    const global = hasStorage(node, "extern") ? c.globals.find(name.token.text) : undefined;
    if (global?.kind === "global") bind(c, name, global.create());
    else if (global) c.scope.bindings.set(name.token.text, global);
    else if (hasStorage(node, "extern")) unsupported(name, "an external variable that is declared only in a function");
    else if (hasStorage(node, "static")) bind(c, name, staticLocal(c, variable));
    else declareAutomatic(c, variable);
  });
}
