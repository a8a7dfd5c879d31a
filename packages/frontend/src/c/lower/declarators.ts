import { at, isConstant, type Term } from "@proofspace/logic";
import { MAX_NESTING } from "../limits.ts";
import { descendants, describe, malformed, optional, part, parts, type Syntax, unsupported } from "../text/syntax.ts";
import type { Context, Integer } from "./context.ts";
import { constantOf, evaluate } from "./expressions.ts";
import { within } from "./ranges.ts";
import {
  basicType,
  INT,
  integerType,
  layOut,
  limitsOf,
  type Member,
  pointerTo,
  REALIGNED,
  type RecordType,
  type Type,
  wordBits,
} from "./types.ts";
import { literal, saved } from "./values.ts";

export interface Declared {
  readonly name?: Syntax;
  readonly type: Type;
  readonly initializer?: Syntax;
  /** The parameter list next to the name, if it is a function's. */
  readonly parameters?: Syntax;
}

/** As in GCC, an enumeration with no negative constant is unsigned. */
function enumType(c: Context, body: Syntax): Type {
  let [next, signed] = [0n, false];
  for (const enumerator of body.children) {
    const given = optional(enumerator, "value");
    const value = literal(given ? constantOf(c, given).term.constant : next);
    if (!within(value.range, limitsOf(INT))) unsupported(enumerator, "an enumeration constant that is not an int");
    c.scope.bindings.set(enumerator.token.text, { kind: "constant", value });
    signed ||= value.term.constant < 0n;
    next = value.term.constant + 1n;
  }
  return integerType(INT.bits, signed);
}

function defineRecord(c: Context, record: RecordType, body: Syntax): void {
  const fields = body.children.flatMap((field): Omit<Member, "offset">[] => {
    const specifier = part(field, "type");
    const [type, declarators] = [specifiedType(c, specifier), parts(field, "declarator")];
    if (declarators.length === 0) return optional(specifier, "name") || !("layout" in type) ? [] : [{ type }];
    return declarators
      .map((node) => declared(c, type, node))
      .map(({ name, type }) => ({ name: name?.token.text, type }));
  });
  const hasBitField = body.children.some((field) => field.children.some(({ type }) => type === "bitfield_clause"));
  record.layout = hasBitField ? undefined : layOut(record.kind, fields, c.dialect.model);
}

function taggedType(c: Context, node: Syntax, kind: "struct" | "union" | "enum"): Type {
  const [name, body] = [optional(node, "name"), optional(node, "body")];
  const tag = name && `tag ${name.token.text}`;
  // Like a definition, `struct s;` on its own hides the tag of an outer scope.
  const declares = body !== undefined || node.field !== "type";
  const known = tag === undefined ? undefined : declares ? c.scope.bindings.get(tag) : c.scope.find(tag);
  if (known?.kind === "type" && !body) return known.type;
  let type: Type;
  if (kind === "enum" && body) type = enumType(c, body);
  else if (known?.kind === "type") type = known.type;
  else type = kind === "enum" ? { kind: "unknown", name: `enum ${name?.token.text}` } : { kind };
  if (body && node.attributed) type = REALIGNED;
  if (optional(node, "underlying_type")) type = { kind: "unknown", name: "enum with an underlying type" };
  if (tag) c.scope.bindings.set(tag, { kind: "type", type });
  if (body && (type.kind === "struct" || type.kind === "union")) defineRecord(c, type, body);
  return type;
}

/** The type that a specifier names. It declares the tags and constants inside it. */
export function specifiedType(c: Context, node: Syntax): Type {
  switch (node.type) {
    case "primitive_type":
      return basicType(node.token.text, c.dialect.model);
    case "struct_specifier":
      return taggedType(c, node, "struct");
    case "union_specifier":
      return taggedType(c, node, "union");
    case "enum_specifier":
      return taggedType(c, node, "enum");
    case "type_identifier": {
      const binding = c.scope.find(node.token.text);
      if (binding && binding.kind !== "type") unsupported(node, `${node.token.text} in the place of a type`);
      return binding?.type ?? { kind: "unknown", name: node.token.text };
    }
    default:
      return unsupported(node, `a ${describe(node)}`);
  }
}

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
function isOutermost(node: Syntax): boolean {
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
export function* declaredBy(c: Context, node: Syntax, isParameter = false): Generator<Declared & { name: Syntax }> {
  const type = specifiedType(c, part(node, "type"));
  for (const declarator of parts(node, "declarator")) {
    const { name, ...rest } = declared(c, type, declarator, isParameter);
    if (name) yield { name, ...rest };
  }
}

/** The types of the parameters are worked out before any has a value, and lengths that are lost are not evaluated. */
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

function hasEffect({ type }: Syntax): boolean {
  return /^(?:update|assignment|call)_expression$/.test(type);
}

/** The parameters of a function's definition, in the old style too. */
export function parametersOf(c: Context, definition: Syntax): { name: Syntax; type: Type }[] {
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
