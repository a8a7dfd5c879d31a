import {
  type Declaration,
  derivationOf,
  descendants,
  hasEffect,
  nameIn,
  optional,
  part,
  type Syntax,
  unsupported,
} from "../text/syntax.ts";
import type { Context } from "./context.ts";
import { declared, type Lengths } from "./declarators.ts";
import { INT, pointerTo, type Type } from "./types.ts";

export interface Parameter {
  /** For one that has none, its declaration. */
  readonly name: Syntax;
  readonly declaration?: Declaration;
}

function listOf(definition: Syntax): Syntax[] {
  return part(derivationOf(part(definition, "declarator")) ?? definition, "parameters").children;
}

function isVoid(c: Context, node: Syntax): boolean {
  return (
    node.type === "parameter_declaration" &&
    !optional(node, "declarator") &&
    declared(c, node, undefined).type.kind === "void"
  );
}

/** The parameters of a function's definition, in the old style too. */
export function parametersOf(c: Context, definition: Syntax): Parameter[] {
  return listOf(definition)
    .filter((node) => node.type !== "variadic_parameter" && !isVoid(c, node))
    .map((node) => {
      const declarator = optional(node, "declarator");
      const declaration = node.type === "identifier" ? node.entity?.declarations[0] : { node, declarator };
      const effect = declaration?.declarator && descendants(declaration.declarator).find(hasEffect);
      if (effect) unsupported(effect, "a side effect in the length of a parameter");
      return { name: nameIn(declarator) ?? node, declaration };
    });
}

export function parameterType(c: Context, { declaration }: Parameter, lengths: Lengths): Type {
  const type = declaration ? declared(c, declaration.node, declaration.declarator, lengths).type : INT;
  return type.kind === "array" ? pointerTo(type.element) : type.kind === "function" ? pointerTo(type) : type;
}
