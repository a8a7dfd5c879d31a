import { isConstant } from "@proofspace/logic";
import { MAX_NESTING } from "../limits.ts";
import {
  derivationOf,
  describe,
  layersOf,
  malformed,
  optional,
  part,
  parts,
  type Syntax,
  unsupported,
} from "../text/syntax.ts";
import { argumentOf, attributesOf, named } from "./attributes.ts";
import { isConstantForm } from "./constants.ts";
import type { Context, Integer } from "./context.ts";
import { evaluate } from "./expressions.ts";
import { atomic, isAtomic, specifiedType } from "./specifiers.ts";
import { BOOL, integerType, pointerTo, REALIGNED, type Type, wordBits } from "./types.ts";
import { saved } from "./values.ts";

interface Declared {
  readonly name?: Syntax;
  readonly type: Type;
  readonly initializer?: Syntax;
  /** Of a bit-field. */
  readonly width?: Syntax;
  readonly attributes: readonly Syntax[];
}

export type Named = Pick<Declared, "type" | "initializer"> & { readonly name: Syntax };

/** Which lengths of arrays are left out. A parameter loses its first, and the others may wait for earlier parameters. */
export type Lengths = "all" | "inner" | "constant";

function arrayOf(c: Context, element: Type, size: Syntax | undefined, lengths: Lengths): Type {
  if (!size) return { kind: "array", element };
  const variable = !isConstantForm(c, size);
  if (variable && lengths === "constant") return { kind: "array", element, variable };
  // Outside functions no code runs that could compute a length.
  const isStatic = c.scope === c.globals;
  const value = isStatic ? c.flow.aside(() => evaluate(c, size)).value : evaluate(c, size);
  if (value.kind !== "integer") return malformed(size, "a length must be an integer");
  if (isStatic && !isConstant(value.term)) return { kind: "unknown", name: "array of this length" };
  return { kind: "array", element, length: (saved(c, value) as Integer).term, variable: variable && !isStatic };
}

function dimensionsOf(type: Type): number {
  return type.kind === "array" ? 1 + dimensionsOf(type.element) : 0;
}

const MODES = new Map(Object.entries({ QI: 8, byte: 8, HI: 16, SI: 32, DI: 64 }));

function withMode(c: Context, type: Type, attribute: Syntax): Type {
  const mode = argumentOf(attribute).replace(/^__(.+)__$/, "$1");
  const bits = mode === "word" || mode === "pointer" ? wordBits(c.dialect.model) : MODES.get(mode);
  if (type.kind !== "integer" || type.bits === BOOL.bits || !bits)
    return { kind: "unknown", name: `with the mode ${mode}` };
  return integerType(bits, type.signed);
}

/** Applies a declarator of `owner` to the type that its specifiers name. */
export function declaredAs(
  c: Context,
  base: Type,
  owner: Syntax,
  declarator: Syntax | undefined,
  lengths: Lengths = "all",
): Declared {
  const attributes = attributesOf(owner, declarator);
  const lost = lengths === "all" ? undefined : derivationOf(declarator);
  let [type, rest]: [Type, Partial<Declared>] = [base, {}];
  for (const node of layersOf(declarator)) {
    if (node.type === "identifier") rest = { ...rest, name: node };
    else if (node.type === "init_declarator") rest = { ...rest, initializer: part(node, "value") };
    else if (node.type === "bitfield_declarator") rest = { ...rest, width: part(node, "width") };
    else if (node.type === "pointer_declarator") type = isAtomic(node) ? atomic(pointerTo(type)) : pointerTo(type);
    else if (node.type === "function_declarator") type = { kind: "function", result: type };
    else if (node.type === "array_declarator") {
      if (dimensionsOf(type) >= MAX_NESTING) malformed(node, `arrays are nested more than ${MAX_NESTING} deep`);
      type = arrayOf(c, type, node === lost ? undefined : optional(node, "size"), lengths);
    } else if (!/^(?:parenthesized|attributed)_/.test(node.type)) unsupported(node, `a ${describe(node)}`);
  }
  const [mode, ...modes] = named(attributes, "mode");
  if (mode) type = modes.length > 0 ? unsupported(mode, "several modes") : withMode(c, type, mode);
  const namesType = owner.type === "type_definition" || owner.type === "type_descriptor";
  return { ...rest, attributes, type: namesType && named(attributes, "aligned").length > 0 ? REALIGNED : type };
}

/** One declarator of a declaration. */
export function declared(c: Context, owner: Syntax, declarator: Syntax | undefined, lengths?: Lengths): Declared {
  return declaredAs(c, specifiedType(c, owner), owner, declarator, lengths);
}

/** The type in a cast or a `sizeof`. */
export function namedType(c: Context, node: Syntax): Type {
  const { type, attributes } = declared(c, node, optional(node, "declarator"));
  // GCC applies it here, and clang does not.
  return named(attributes, "mode").length > 0 ? unsupported(node, "a mode in the name of a type") : type;
}

/** What a declaration declares, one name at a time, for a later declarator may use an earlier name. */
export function* declaredBy(c: Context, node: Syntax): Generator<Named> {
  const base = specifiedType(c, node);
  for (const declarator of parts(node, "declarator")) {
    const { name, type, initializer } = declaredAs(c, base, node, declarator);
    if (name) yield { name, type, initializer };
  }
}
