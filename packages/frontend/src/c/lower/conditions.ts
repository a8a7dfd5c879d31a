import { constant, isConstant, variable } from "@proofspace/logic";
import { optional, part, type Syntax, unparenthesised } from "../text/syntax.ts";
import { isNullConstant } from "./constants.ts";
import type { Context, Integer, Pointer, Value } from "./context.ts";
import { convert, truthOf } from "./conversions.ts";
import { evaluate, operands, operatorOf } from "./expressions.ts";
import type { Outcome } from "./flow.ts";
import { compare, floatingType, isRelation } from "./operators.ts";
import { store } from "./places.ts";
import { BOOL, commonType, INT, lacksLength, limitsOf, type Type, VOID } from "./types.ts";
import { integer, literal, register, saved } from "./values.ts";

function swapped({ yes, no }: Outcome): Outcome {
  return { yes: no, no: yes };
}

/** `left && right`, with the right operand evaluated only where the left has held. */
function both(c: Context, left: Outcome, right: () => Outcome): Outcome {
  c.flow.resume(left.yes);
  const { yes, no } = right();
  return left.yes.length === 0 ? left : { yes, no: [...left.no, ...no] };
}

/** Branches on a condition. Each way through `&&` and `||` is a path of its own. */
export function test(c: Context, condition: Syntax): Outcome {
  const node = unparenthesised(condition);
  const operator = node.type === "binary_expression" || node.type === "unary_expression" ? operatorOf(node) : "";
  if (operator === "!") return swapped(test(c, part(node, "argument")));
  if (operator === "&&") return both(c, test(c, part(node, "left")), () => test(c, part(node, "right")));
  if (operator === "||") {
    return swapped(both(c, swapped(test(c, part(node, "left"))), () => swapped(test(c, part(node, "right")))));
  }
  return c.flow.branch(
    isRelation(operator) ? compare(c, operator, ...operands(c, node)) : truthOf(c, evaluate(c, node)),
  );
}

/** 1 where a test has held and 0 where it has failed. */
export function truthValue(c: Context, { yes, no }: Outcome): Integer {
  if (yes.length === 0 || no.length === 0) {
    c.flow.resume([...yes, ...no]);
    return literal(Number(yes.length > 0));
  }
  const name = c.variables.fresh("tmp");
  c.flow.here = c.flow.location();
  for (const [bit, sources] of [no, yes].entries()) {
    for (const source of sources) c.flow.link(source, c.flow.here, { updates: new Map([[name, constant(bit)]]) });
  }
  return integer(INT, variable(name), limitsOf(BOOL));
}

function joinedType(a: Value, b: Value, isNull: (value: Value) => boolean): Type {
  if (a.kind === "integer" && b.kind === "integer") return commonType(a.type, b.type);
  if (a.type.kind === "void" || b.type.kind === "void") return VOID;
  const pointers = [a, b].filter((value) => value.kind === "pointer");
  // `void *` wins over any other pointer, unless it is the null pointer constant.
  const wins = (pointer: Pointer) => {
    if (pointer.type.target.kind !== "void") return lacksLength(pointer.type.target) ? 1 : 2;
    return isConstant(pointer.base) && pointers.length > 1 && isNull(pointer) ? 0 : 3;
  };
  return pointers.sort((p, q) => wins(q) - wins(p))[0]?.type ?? floatingType(a.type, b.type) ?? a.type;
}

/** `condition ? a : b`, and GNU's `a ?: b`, in which `a` is the condition too. */
export function conditional(c: Context, node: Syntax): Value {
  const condition = part(node, "condition");
  const tested = optional(node, "consequence") ? undefined : saved(c, evaluate(c, condition));
  const { yes, no } = tested ? c.flow.branch(truthOf(c, tested)) : test(c, condition);
  const arm = (sources: readonly number[], field: string, known?: Value) => {
    c.flow.resume(sources);
    return { value: known ?? evaluate(c, part(node, field)), end: c.flow.here };
  };
  const [first, second] = [arm(yes, "consequence", tested), arm(no, "alternative")];
  const type = joinedType(first.value, second.value, (value) =>
    isNullConstant(c, value === first.value ? (optional(node, "consequence") ?? condition) : part(node, "alternative")),
  );
  if (yes.length === 0 || no.length === 0) {
    const taken = no.length === 0 ? first : second;
    c.flow.here = taken.end;
    return convert(c, taken.value, type);
  }
  const result = register(c, type);
  const ends = [first, second].map(({ value, end }) => {
    c.flow.here = end;
    store(c, result, value);
    return c.flow.here;
  });
  c.flow.resume(ends);
  return result.value;
}
