import {
  descendants,
  describe,
  type Entity,
  hasEffect,
  ofType,
  optional,
  part,
  type Syntax,
  unsupported,
} from "../text/syntax.ts";
import { named, ownAttributes } from "./attributes.ts";
import { constantOf } from "./constants.ts";
import type { Context, Integer } from "./context.ts";
import { inferredType, typeofType } from "./measures.ts";
import { bindingOf } from "./names.ts";
import { within } from "./ranges.ts";
import { recordType } from "./records.ts";
import { basicType, INT, integerType, limitsOf, type Type } from "./types.ts";
import { literal } from "./values.ts";

/**
 * As in GCC, an enumeration is unsigned if no constant is negative, and has 32 bits unless it needs more or is packed.
 * A constant is an `int` if it fits, and else has the enumeration's type.
 */
function enumType(c: Context, definition: Syntax): Type {
  const attributes = ownAttributes(definition);
  if (optional(definition, "underlying_type")) unsupported(definition, "an enum with an underlying type");
  if (named(attributes, "mode").length + named(attributes, "aligned").length > 0)
    unsupported(definition, "an enum with a mode or an alignment");
  const values = new Map<Entity, Integer>();
  const define = (entity: Entity, number: bigint, type: Integer["type"]) => {
    const value = literal(number, within(literal(number).range, limitsOf(INT)) ? INT : type);
    c.globals.bindings.set(entity, { kind: "constant", value });
    values.set(entity, value);
    return value;
  };
  let last = literal(-1);
  for (const enumerator of part(definition, "body").children) {
    const given = optional(enumerator, "value");
    const { term, type, range } = given ? constantOf(c, given) : literal(last.term.constant + 1n, last.type);
    if (!within(range, limitsOf(type))) unsupported(enumerator, "an enumeration constant that overflows");
    if (enumerator.entity) last = define(enumerator.entity, term.constant, type);
  }
  const all = [...values.values()];
  const signed = all.some(({ term }) => term.constant < 0n);
  const type = [...(named(attributes, "packed").length > 0 ? [8, 16] : []), 32, 64]
    .map((bits) => integerType(bits, signed))
    .find((each) => all.every(({ range }) => within(range, limitsOf(each))));
  if (!type) return unsupported(definition, "an enumeration that no type holds");
  for (const [entity, { term }] of values) define(entity, term.constant, type);
  return type;
}

/** The type of a tag. It is the same in every call of a function, as it has no part of variable length. */
export function taggedType(c: Context, node: Syntax): Type {
  const entity = node.entity ?? unsupported(node, "this type");
  const known = c.globals.find(entity);
  if (known?.kind === "type") return known.type;
  const definition = entity.declarations[0]?.node;
  let type: Type = { kind: "unknown", name: entity.name.replace("tag", "enum") };
  c.globals.bindings.set(entity, { kind: "type", type });
  const form = (definition ?? node).type;
  if (form !== "enum_specifier") type = recordType(c, form === "union_specifier" ? "union" : "struct", definition);
  else if (definition) type = c.resolving(definition, () => enumType(c, definition));
  c.globals.bindings.set(entity, { kind: "type", type });
  return type;
}

export function atomic(type: Type): Type {
  const isScalar = type.kind === "integer" || type.kind === "pointer";
  // GCC's atomic_flag, which only built-ins access.
  if (type.kind === "struct" && type.layout?.size === 1n) return type;
  return isScalar ? { ...type, atomic: true } : { kind: "unknown", name: "_Atomic with this operand" };
}

export function isAtomic(node: Syntax): boolean {
  return ofType(node, "type_qualifier").some(({ token }) => token.text === "_Atomic");
}

function typeIn(c: Context, node: Syntax): Type {
  switch (node.type) {
    case "primitive_type":
      return basicType(node.token.text, c.dialect.model);
    case "struct_specifier":
    case "union_specifier":
    case "enum_specifier":
      if (node.entity?.local && descendants(node).some(hasEffect)) unsupported(node, "a side effect in a type");
      return taggedType(c, node);
    case "type_identifier": {
      const binding = node.entity && bindingOf(c, node);
      return binding?.kind === "type" ? binding.type : { kind: "unknown", name: node.token.text };
    }
    case "typeof_specifier":
      return typeofType(c, node);
    case "atomic_specifier":
      return atomic(typeofType(c, node));
    default:
      return unsupported(node, `an ${describe(node)}`);
  }
}

/** The type that the specifiers of a declaration name. */
export function specifiedType(c: Context, declaration: Syntax): Type {
  const specifier = part(declaration, "type");
  const type = specifier.type === "inferred_type" ? inferredType(c, declaration) : typeIn(c, specifier);
  return isAtomic(declaration) ? atomic(type) : type;
}
