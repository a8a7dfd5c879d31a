import { add, constant, multiply, type Term } from "@proofspace/logic";
import { descendants, hasEffect, malformed, optional, part, parts, type Syntax, unsupported } from "../text/syntax.ts";
import { constantOf } from "./constants.ts";
import type { Context, Integer } from "./context.ts";
import { wrapped } from "./conversions.ts";
import { namedType } from "./declarators.ts";
import { evaluate, sizeType } from "./expressions.ts";
import { alignmentOf } from "./layout.ts";
import { placeOf } from "./lvalues.ts";
import { bytesIn } from "./places.ts";
import { isVariable, isVariablyModified, memberOf, type Type } from "./types.ts";
import { integer } from "./values.ts";

/** The type of an operand that is not evaluated. One for which `isEvaluated` holds must have nothing to evaluate. */
function typeOf(c: Context, operand: Syntax, isEvaluated: (type: Type) => boolean): Type {
  const { value, edges } = c.flow.aside(() => placeOf(c, operand) ?? evaluate(c, operand));
  if (edges.length > 0 && isEvaluated(value.type)) unsupported(operand, "an operand that sizeof or typeof evaluates");
  return value.type;
}

/** The type under `sizeof`. */
export function measuredType(c: Context, node: Syntax): Type {
  const operand = optional(node, "value");
  return operand ? typeOf(c, operand, isVariable) : namedType(c, part(node, "type"));
}

export function typeofType(c: Context, node: Syntax): Type {
  const operand = optional(node, "value");
  return operand ? typeOf(c, operand, isVariablyModified) : namedType(c, part(node, "type"));
}

/** The type of `__auto_type name = value`. */
export function inferredType(c: Context, declaration: Syntax): Type {
  const [declarator, ...others] = parts(declaration, "declarator");
  const isPlain = declarator && others.length === 0 && optional(declarator, "declarator")?.type === "identifier";
  const value =
    (isPlain && optional(declarator, "value")) || malformed(declaration, "__auto_type needs one name with a value");
  const { value: found, edges } = c.flow.aside(() => evaluate(c, value));
  if (edges.length > 0 && isVariablyModified(found.type)) unsupported(value, "__auto_type of a variable length");
  return "atomic" in found.type ? { ...found.type, atomic: false } : found.type;
}

function size(c: Context, term: Term): Integer {
  return wrapped(c, integer(sizeType(c), term, {}));
}

export function sizeValue(c: Context, node: Syntax): Integer {
  const type = measuredType(c, node);
  if (optional(node, "type") && !isVariable(type) && isVariablyModified(type) && descendants(node).some(hasEffect)) {
    unsupported(node, "a length that sizeof may or may not evaluate");
  }
  return size(c, bytesIn(c, type));
}

/** GNU's `__alignof__` gives 8 for some types that `_Alignof` gives 4 on a machine of 32 bits. */
export function alignmentValue(c: Context, node: Syntax): Integer {
  const descriptor = optional(node, "type") ?? unsupported(node, "the alignment of an expression");
  let type = c.flow.aside(() => namedType(c, descriptor)).value;
  bytesIn(c, type);
  while (type.kind === "array") type = type.element;
  const isScalar = type.kind === "integer" || type.kind === "floating";
  const isPreferred = node.token.text === "__alignof__" && isScalar && bytesIn(c, type).constant === 8n;
  return size(c, constant(isPreferred ? 8n : alignmentOf(type, c.dialect.model)));
}

export function offsetValue(c: Context, node: Syntax): Integer {
  let [type, offset] = [namedType(c, part(node, "type")), constant(0)];
  for (const {
    type: form,
    children: [key = node],
  } of parts(node, "designator")) {
    bytesIn(c, type.kind === "array" ? type.element : type);
    if (form === "field_designator") {
      const member = memberOf(type, key.token.text) ?? malformed(key, `there is no member ${key.token.text}`);
      [type, offset] = [member.type, add(offset, member.offset)];
    } else if (type.kind !== "array") malformed(key, "an array is needed here");
    else [type, offset] = [type.element, add(offset, multiply(constantOf(c, key).term, bytesIn(c, type.element)))];
  }
  return size(c, offset);
}
