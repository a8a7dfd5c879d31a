import { add, constant, isConstant, variable } from "@proofspace/logic";
import { MEMORY_SAFETY } from "../graph/edges.ts";
import { bytesOf, isAscii, isNarrowString } from "../text/literals.ts";
import { malformed, part, type Syntax, unparenthesised, unsupported } from "../text/syntax.ts";
import type { Context, Place, Value } from "./context.ts";
import { evaluate, operands, operatorOf } from "./expressions.ts";
import { bindingOf } from "./names.ts";
import { operate } from "./operators.ts";
import { allocate, bytesIn, newBlock, pointerAt, startOf } from "./places.ts";
import { CHAR, memberOf, pointerTo, type Type } from "./types.ts";
import { arbitrary, inRange, integer, letEscape } from "./values.ts";
import { compoundLiteral } from "./variables.ts";

function piecesOf(node: Syntax): readonly Syntax[] {
  return node.type === "concatenated_string" ? node.children : [node];
}

/** The bytes of a string literal, with the closing zero. */
export function stringBytes(expression: Syntax): number[] | undefined {
  const pieces = piecesOf(unparenthesised(expression));
  if (pieces.some((piece) => piece.type !== "string_literal")) return undefined;
  return [...pieces.flatMap((piece) => bytesOf(piece.token)), 0];
}

function stringPlace(c: Context, node: Syntax): Place {
  const tokens = piecesOf(node).map(({ token }) => token);
  if (tokens.every(isNarrowString) && !tokens.every(isAscii)) {
    return unknownPlace(c, node, { kind: "array", element: CHAR }, "a string that is not ASCII");
  }
  const contents = stringBytes(node) ?? unsupported(node, "a macro that the file does not define");
  const length = constant(contents.length);
  const block = newBlock(c, { name: "string", size: length, storage: "literal", zeroed: false, contents });
  allocate(c, block);
  letEscape(c, pointerAt(startOf(block), CHAR));
  return { kind: "memory", type: { kind: "array", element: CHAR, length }, address: startOf(block) };
}

function pointee(node: Syntax, pointer: Value): Place {
  if (pointer.kind !== "pointer") return malformed(node, "a pointer or an array is needed here");
  return { kind: "memory", type: pointer.type.target, address: pointer };
}

/** An object of which nothing is known. Reading it gives any value. */
function unknownPlace(c: Context, node: Syntax, type: Type, approximates: string): Place {
  return pointee(node, arbitrary(c, pointerTo(type), approximates));
}

function ownerPlace(c: Context, node: Syntax): Place {
  const place = placeOf(c, node);
  if (place) return place;
  const value = evaluate(c, node);
  const base = value.kind === "opaque" && value.type.kind !== "floating" ? value.term : undefined;
  if (base) return { kind: "memory", type: value.type, address: { base, offset: constant(0) } };
  return unknownPlace(c, node, value.type, "a member of a temporary structure");
}

function memberPlace(c: Context, node: Syntax): Place {
  const [owner, field] = [part(node, "argument"), part(node, "field")];
  const whole = operatorOf(node) === "->" ? pointee(owner, evaluate(c, owner)) : ownerPlace(c, owner);
  if (whole.kind !== "memory") return malformed(field, `there is no member ${field.token.text}`);
  bytesIn(c, whole.type);
  const member = memberOf(whole.type, field.token.text) ?? malformed(field, `there is no member ${field.token.text}`);
  const address = { base: whole.address.base, offset: add(whole.address.offset, member.offset) };
  return { kind: "memory", type: member.type, address };
}

/** Among threads an index stays inside its own array, which keeps the members of a structure apart. */
function elementPlace(c: Context, node: Syntax, mayBeEnd: boolean): Place {
  const [array, index] = operands(c, node, "argument", "index");
  const length = array.kind === "pointer" ? array.length : undefined;
  if (!length || length === 1n || index.kind !== "integer" || isConstant(index.term))
    return pointee(node, operate(c, "+", array, index));
  const bounds = { min: 0n, max: mayBeEnd ? length : length - 1n };
  const name = c.variables.fresh("index", bounds);
  c.assumes.add(MEMORY_SAFETY);
  c.flow.step({ guard: inRange(index.term, bounds), updates: new Map([[name, index.term]]) });
  return pointee(node, operate(c, "+", array, integer(index.type, variable(name), bounds)));
}

/** What an lvalue designates. For any other expression it is undefined, and nothing has been evaluated. */
export function placeOf(c: Context, expression: Syntax, mayBeEnd = false): Place | undefined {
  const node = unparenthesised(expression);
  switch (node.type) {
    case "identifier": {
      const binding = bindingOf(c, node);
      return binding.kind === "variable" ? binding.place : undefined;
    }
    case "pointer_expression":
      return operatorOf(node) === "*" ? pointee(node, evaluate(c, part(node, "argument"))) : undefined;
    case "subscript_expression":
      return elementPlace(c, node, mayBeEnd);
    case "field_expression":
      return memberPlace(c, node);
    case "string_literal":
    case "concatenated_string":
      return stringPlace(c, node);
    case "compound_literal_expression":
      return compoundLiteral(c, node);
    default:
      return undefined;
  }
}
