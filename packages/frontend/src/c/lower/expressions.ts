import { at, constant } from "@proofspace/logic";
import { characterValue, integerLiteral } from "../text/literals.ts";
import {
  descendants,
  describe,
  malformed,
  optional,
  part,
  type Syntax,
  unparenthesised,
  unsupported,
} from "../text/syntax.ts";
import { unaryArithmetic } from "./arithmetic.ts";
import { call } from "./calls.ts";
import { conditional, test, truthValue } from "./conditions.ts";
import type { Context, Place, Value } from "./context.ts";
import { convert, notScalar, wrapped } from "./conversions.ts";
import { namedType } from "./declarators.ts";
import { floatingLiteral } from "./floats.ts";
import { functionAddress } from "./function-pointers.ts";
import { placeOf } from "./lvalues.ts";
import { alignmentValue, offsetValue, sizeValue } from "./measures.ts";
import { bindingOf } from "./names.ts";
import { operate } from "./operators.ts";
import { inAnyOrder } from "./order.ts";
import { load, pointerAt, store } from "./places.ts";
import { statementExpression } from "./statements.ts";
import { basicType, integerType, limitsOf, pointerTo, wordBits } from "./types.ts";
import { arbitrary, computed, literal, saved } from "./values.ts";

export function operatorOf(node: Syntax): string {
  return part(node, "operator").type;
}

/** A literal has the first type that holds it, of those that its form allows. */
function numberValue(c: Context, node: Syntax): Value {
  if (node.token.kind === "character") return literal(characterValue(node.token));
  const found = integerLiteral(node.token);
  if (!found) {
    const name = /f$/i.test(node.token.text) ? "float" : /l$/i.test(node.token.text) ? "long double" : "double";
    const type = basicType(name, c.dialect.model);
    const bits = c.dialect.objects ? floatingLiteral(node.token.text, type) : undefined;
    return { kind: "opaque", type, term: bits === undefined ? undefined : constant(bits) };
  }
  const signs = found.unsigned ? [false] : found.decimal ? [true] : [true, false];
  const widths = [32, wordBits(c.dialect.model), 64].slice(found.longs);
  const types = widths.flatMap((bits) => signs.map((signed) => integerType(bits, signed)));
  const type = types.find((candidate) => found.value <= limitsOf(candidate).max) ?? at(types, types.length - 1);
  const fits = found.value <= limitsOf(c.dialect.model === "LP64" ? sizeType(c) : type).max;
  if (!fits && c.dialect.integers === "c") unsupported(node, "a constant that is too large for its type");
  return wrapped(c, literal(found.value, type));
}

export function operands(c: Context, node: Syntax, left = "left", right = "right"): readonly [Value, Value] {
  return inAnyOrder(c, node, [() => evaluate(c, part(node, left)), () => evaluate(c, part(node, right))]);
}

function targetOf(c: Context, node: Syntax): Place {
  return placeOf(c, node) ?? malformed(node, "this cannot be assigned");
}

function nameValue(c: Context, node: Syntax): Value {
  const binding = bindingOf(c, node);
  if (binding.kind === "constant") return binding.value;
  if (binding.kind !== "function") return unsupported(node, `the type name ${node.token.text} in this place`);
  c.callbacks.taken ??= node;
  if (c.dialect.firstRelease) return arbitrary(c, pointerTo(binding.type), "the address of a function");
  return functionAddress(c, node, binding);
}

function addressValue(c: Context, node: Syntax): Value {
  const place = placeOf(c, node, true);
  if (place?.kind === "memory") return pointerAt(place.address, place.type);
  const value = place ? undefined : evaluate(c, node);
  const isFunction = value?.kind === "pointer" && value.type.target.kind === "function";
  return isFunction ? value : malformed(node, "this has no address");
}

/** Whether an expression such as `x = x++` writes its own target on the right, which C leaves undefined. */
function changesTwice(node: Syntax): boolean {
  const target = unparenthesised(part(node, "left"));
  return descendants(part(node, "right")).some((inner) => {
    if (inner.type !== "update_expression" && inner.type !== "assignment_expression") return false;
    let written = unparenthesised(optional(inner, "argument") ?? part(inner, "left"));
    while (written.type === "unary_expression") written = unparenthesised(part(written, "argument"));
    return [target, written].every(({ type, token }) => type === "identifier" && token.text === target.token.text);
  });
}

/** Reading and writing an atomic object is one step. */
function modifying(c: Context, { type }: Place, modify: () => Value): Value {
  return c.threads && "atomic" in type && type.atomic ? c.threads.atomically(modify) : modify();
}

function assignment(c: Context, node: Syntax): Value {
  if (changesTwice(node)) unsupported(node, "an expression that changes a variable twice");
  const [operator, left, right] = [operatorOf(node).slice(0, -1), part(node, "left"), part(node, "right")];
  const [place, value] = inAnyOrder(c, node, [() => targetOf(c, left), () => evaluate(c, right)]);
  if (operator === "") return store(c, place, value);
  return modifying(c, place, () => store(c, place, operate(c, operator, load(c, place), value)));
}

function update(c: Context, node: Syntax): Value {
  const place = targetOf(c, part(node, "argument"));
  return modifying(c, place, () => {
    const before = saved(c, load(c, place));
    const after = store(c, place, operate(c, operatorOf(node).slice(1), before, literal(1)));
    return at(node.children, 0).field === "operator" ? after : before;
  });
}

function unary(c: Context, node: Syntax): Value {
  if (operatorOf(node) === "!") return truthValue(c, test(c, node));
  const operand = evaluate(c, part(node, "argument"));
  if (operand.kind === "integer") return unaryArithmetic(c, operatorOf(node), operand);
  if (operand.type.kind !== "floating") return notScalar(c, operand.type);
  return operatorOf(node) === "-" ? computed(c, "negate", [operand], operand.type) : operand;
}

export function sizeType(c: Context) {
  return integerType(wordBits(c.dialect.model), false);
}

export function evaluate(c: Context, expression: Syntax): Value {
  const node = unparenthesised(expression);
  const value = valueOfNode(c, node);
  c.types?.set(node, value.type);
  return value;
}

function valueOfNode(c: Context, node: Syntax): Value {
  const place = placeOf(c, node);
  if (place) return load(c, place);
  switch (node.type) {
    case "identifier":
      return nameValue(c, node);
    case "number_literal":
      return numberValue(c, node);
    case "pointer_expression":
      return addressValue(c, part(node, "argument"));
    case "assignment_expression":
      return assignment(c, node);
    case "update_expression":
      return update(c, node);
    case "unary_expression":
      return unary(c, node);
    case "binary_expression":
      if (operatorOf(node) === "&&" || operatorOf(node) === "||") return truthValue(c, test(c, node));
      return operate(c, operatorOf(node), ...operands(c, node));
    case "conditional_expression":
      return conditional(c, node);
    case "comma_expression":
      evaluate(c, part(node, "left"));
      return evaluate(c, part(node, "right"));
    case "cast_expression": {
      const type = namedType(c, part(node, "type"));
      return convert(c, evaluate(c, part(node, "value")), type);
    }
    case "sizeof_expression":
      return sizeValue(c, node);
    case "alignof_expression":
      return alignmentValue(c, node);
    case "offsetof_expression":
      return offsetValue(c, node);
    case "call_expression":
      return call(c, node);
    case "compound_statement":
      return statementExpression(c, node);
    default:
      return unsupported(node, `a ${describe(node)}`);
  }
}
