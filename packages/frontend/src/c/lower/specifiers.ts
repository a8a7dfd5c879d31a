import { describe, optional, part, parts, type Syntax, unsupported } from "../text/syntax.ts";
import type { Context } from "./context.ts";
import { declared } from "./declarators.ts";
import { constantOf } from "./expressions.ts";
import { within } from "./ranges.ts";
import {
  basicType,
  INT,
  integerType,
  layOut,
  limitsOf,
  type Member,
  REALIGNED,
  type RecordType,
  type Type,
} from "./types.ts";
import { literal } from "./values.ts";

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
    const isAnonymous = /^(?:struct|union)_specifier$/.test(specifier.type) && !optional(specifier, "name");
    if (declarators.length === 0) return isAnonymous ? [{ type }] : [];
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
