import { at } from "@proofspace/logic";
import { InputError } from "../errors.ts";
import type { Command, Expression, Place, Statement } from "./syntax.ts";

export function isPlace(expression: Expression): expression is Place {
  return expression.kind === "name" || expression.kind === "cell";
}

/** Whether the expression, or any part of it, passes the test. */
export function holdsPart(expression: Expression, test: (part: Expression) => boolean): boolean {
  if (test(expression)) return true;
  if ("operands" in expression) return expression.operands.some((operand) => holdsPart(operand, test));
  if (expression.kind === "prefix") return holdsPart(expression.operand, test);
  if (expression.kind === "cell") return holdsPart(expression.index, test);
  return expression.kind === "quantifier" && holdsPart(expression.body, test);
}

/** The statements and all that are nested in them, in the order of the source. */
export function flatten(statements: readonly Statement[], into: Statement[] = []): Statement[] {
  for (const statement of statements) {
    into.push(statement);
    if ("body" in statement) flatten(statement.body, into);
    if ("branches" in statement) for (const { body } of statement.branches) flatten(body, into);
    if (statement.kind === "if") flatten(statement.otherwise, into);
  }
  return into;
}

/** The names of the variables that a statement itself may write. */
export function writtenBy(statement: Statement): string[] {
  const exchanged = (expression: Expression): Expression[] => {
    if (expression.kind === "prefix") return exchanged(expression.operand);
    return expression.kind === "call" && /^(cas|swap|fetch_add)$/.test(expression.text)
      ? expression.operands.slice(0, 1)
      : [];
  };
  const places = [
    ...("target" in statement && statement.target ? [statement.target] : []),
    ...("counter" in statement ? [statement.counter] : []),
    ...(statement.kind === "call"
      ? exchanged(statement)
      : statement.kind === "assign"
        ? exchanged(statement.value)
        : []),
    ...(statement.kind === "if" ? statement.branches : statement.kind === "while" ? [statement] : []).flatMap(
      ({ test }) => exchanged(test),
    ),
  ];
  return places.flatMap((place) => ("text" in place ? place.text : []));
}

/** What a `for` loop stands for. */
export function loopOf({ counter, range, body, labels, position }: Statement & { kind: "for" }) {
  const { operands } = range;
  if (operands.length < 1 || operands.length > 2)
    throw new InputError("write `range(b)` or `range(a, b)`", range.position);
  const target: Place = { kind: "name", ...counter };
  const value: Expression = operands.length === 2 ? at(operands, 0) : { kind: "number", text: "0", position };
  const test: Expression = {
    kind: "infix",
    operands: [target, at(operands, operands.length - 1)],
    operators: [{ text: "<", position }],
    position,
  };
  return {
    start: { kind: "assign", target, operator: "=", value, position } satisfies Command,
    loop: { kind: "while", test, body, labels, position } satisfies Statement,
    increment: { kind: "count", counter: target, operator: "++", position } satisfies Command,
  };
}
