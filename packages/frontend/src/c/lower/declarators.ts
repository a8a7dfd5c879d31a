import { at, isConstant, type Term } from "@proofspace/logic";
import { MAX_NESTING } from "../limits.ts";
import { describe, malformed, optional, part, parts, type Syntax, unsupported } from "../text/syntax.ts";
import type { Context, Integer } from "./context.ts";
import { evaluate } from "./expressions.ts";
import { specifiedType } from "./specifiers.ts";
import { integerType, pointerTo, type Type, wordBits } from "./types.ts";
import { saved } from "./values.ts";

interface Declared {
  readonly name?: Syntax;
  readonly type: Type;
  readonly initializer?: Syntax;
  /** The parameter list next to the name, if it is a function's. */
  readonly parameters?: Syntax;
}

export type Named = Declared & { readonly name: Syntax };

function lengthOf(c: Context, size: Syntax): Term {
  const value = evaluate(c, size);
  return value.kind === "integer" ? (saved(c, value) as Integer).term : malformed(size, "a length must be an integer");
}

function arrayOf(c: Context, element: Type, size: Syntax | undefined): Type {
  const length = size && lengthOf(c, size);
  // Outside functions no code runs that could compute a length.
  if (length && !isConstant(length) && c.scope === c.globals) return { kind: "unknown", name: "array of this length" };
  return { kind: "array", element, length };
}

/** Whether an array's declarator gives the first dimension, which a parameter loses. */
export function isOutermost(node: Syntax): boolean {
  return (optional(node, "declarator")?.type ?? "identifier") === "identifier";
}

function dimensionsOf(type: Type): number {
  return type.kind === "array" ? 1 + dimensionsOf(type.element) : 0;
}

function withMode(c: Context, type: Type, { token: { mode } }: Syntax): Type {
  if (mode === undefined) return type;
  if (type.kind !== "integer") return { kind: "unknown", name: "with a mode attribute" };
  return integerType(mode === "word" ? wordBits(c.dialect.model) : mode, type.signed);
}

/** Applies a declarator to the type on its left. A parameter that is declared as an array needs no length. */
export function declared(c: Context, type: Type, node: Syntax | undefined, isParameter = false): Declared {
  if (!node) return { type };
  const inner = (derived: Type) => declared(c, derived, optional(node, "declarator"), isParameter);
  switch (node.type.replace("abstract_", "")) {
    case "identifier":
    case "type_identifier":
    case "field_identifier":
      return { name: node, type: withMode(c, type, node) };
    case "init_declarator":
      return { ...inner(type), initializer: part(node, "value") };
    case "parenthesized_declarator":
      return declared(c, type, at(node.children, 0), isParameter);
    case "pointer_declarator":
      return inner(pointerTo(type));
    case "array_declarator": {
      if (dimensionsOf(type) >= MAX_NESTING) malformed(node, `arrays are nested more than ${MAX_NESTING} deep`);
      return inner(arrayOf(c, type, isParameter && isOutermost(node) ? undefined : optional(node, "size")));
    }
    case "function_declarator":
      return { parameters: part(node, "parameters"), ...inner({ kind: "function", result: type }) };
    default:
      return unsupported(node, `a ${describe(node)}`);
  }
}

/** The type in a cast or a `sizeof`. */
export function namedType(c: Context, node: Syntax): Type {
  return declared(c, specifiedType(c, part(node, "type")), optional(node, "declarator")).type;
}

/** What a declaration declares, one name at a time, for a later declarator may use an earlier name. */
export function* declaredBy(c: Context, node: Syntax, isParameter = false): Generator<Named> {
  const type = specifiedType(c, part(node, "type"));
  for (const declarator of parts(node, "declarator")) {
    const { name, ...rest } = declared(c, type, declarator, isParameter);
    if (name) yield { name, ...rest };
  }
}
