import { at } from "@proofspace/logic";
import { InputError } from "../errors.ts";
import { quoted, suggestion } from "../suggest.ts";
import { lookUp, lookUpStored, type Scope, type Sort, sortOfType } from "./scope.ts";
import { spell } from "./spelling.ts";
import type { Call, Expression } from "./syntax.ts";

const ARITHMETIC = /^[-+*/%]$/;

/** What an expression stands for, going by its outermost part. `nondet()` and `*` take the sort that is needed. */
export function sortOf(
  expression: Expression,
  scope: Scope,
  ofCall: (call: Call) => Sort | undefined,
): Sort | undefined {
  switch (expression.kind) {
    case "name": {
      const found = lookUp(scope, expression);
      return found.kind === "variable" ? sortOfType(found.type) : found.kind === "constant" ? found.sort : "number";
    }
    case "cell":
      return sortOfType(lookUpStored(scope, expression, true).type);
    case "call":
      return ofCall(expression);
    case "ternary":
      return sortOf(expression.operands[1], scope, ofCall) ?? sortOf(expression.operands[2], scope, ofCall);
    case "prefix":
      return expression.text === "!" ? "bool" : "number";
    case "infix":
      return ARITHMETIC.test(at(expression.operators, 0).text) ? "number" : "bool";
    case "number":
      return "number";
    case "star":
      return undefined;
    default:
      return "bool";
  }
}

function inWords(sort: Sort): string {
  return sort === "number" ? "a number" : sort === "bool" ? "true or false" : `a value of ${quoted(sort.name)}`;
}

export function mismatch(expression: Expression, found: Sort, wanted: Sort): InputError {
  const { position } = expression;
  if (wanted === "bool" && found === "number") {
    const hint = `compare it, as in ${quoted(`${spell(expression)} != 0`)}`;
    return new InputError(`expected a condition, but this is a number; ${hint}`, position);
  }
  const expected = wanted === "bool" ? "a condition" : inWords(wanted);
  return new InputError(`expected ${expected}, but ${quoted(spell(expression))} is ${inWords(found)}`, position);
}

export function checkArity({ text, operands, position }: Call, wanted: number): void {
  if (operands.length === wanted) return;
  throw new InputError(
    `${quoted(text)} takes ${wanted} argument${wanted === 1 ? "" : "s"}, not ${operands.length}`,
    position,
  );
}

const MISPLACED = new Map(
  Object.entries({
    cas: "stands alone, or is the whole right side of `=` or the whole test of `if`, `elif` or `while`",
    swap: "stands alone, or is the whole right side of `=`",
    fetch_add: "stands alone, or is the whole right side of `=`",
    at: "stands only in an `invariant`, or in braces in a property",
    done: "stands only in an `invariant` or a property",
    blocked: "stands only in an `invariant`, or in braces in a property",
  }),
);

/** The error for a call that an expression cannot make. */
export function unknownFunction({ text, position }: Call, scope: Scope): InputError {
  const place = scope.procedures.has(text)
    ? "is a procedure: a call stands alone, or is the whole right side of `=`"
    : MISPLACED.get(text);
  if (place) return new InputError(`${quoted(text)} ${place}`, position);
  const found = scope.names.get(text);
  const hint =
    found?.kind === "variable" && found.array
      ? `; a cell is written ${quoted(`${text}[…]`)}`
      : suggestion(text, ["nondet", "pos", "min", "max", "count", ...MISPLACED.keys(), ...scope.procedures]);
  return new InputError(`there is no function ${quoted(text)}${hint}`, position);
}
