// Linear facts that hold of operations, for a solver that takes each operation for one more unknown.
import { at } from "./collections.ts";
import { conditionOf } from "./conditionals.ts";
import { and, eq, type Formula, ne, not, or, TRUE } from "./formula.ts";
import { abs } from "./integers.ts";
import { OPERATORS } from "./operators.ts";
import {
  add,
  divide,
  factorOf,
  isConstant,
  negate,
  remainder,
  type Summand,
  scale,
  subtract,
  type Term,
  termKey,
} from "./term.ts";

/** `term >= 0` just as it stands. `ge` would round it, and would turn a bound on an indicator into its condition. */
export function atLeastZero(term: Term): Formula {
  return { kind: ">=", term, key: `${termKey(term)}>=` };
}

function equal(left: Term, right: Term): Formula {
  return and(atLeastZero(subtract(left, right)), atLeastZero(subtract(right, left)));
}

/** Whether its definition leaves an operation no other value than its own. What a quantifier says is left to the caller. */
export function isDefined({ operation }: Summand): boolean {
  if (!operation) return true;
  const { operator, operands } = operation;
  if (operator === "/" || operator === "%") return isConstant(at(operands, 1));
  return operator === "ite" || OPERATORS[operator].isIndicator === true;
}

export function definitionOf(summand: Summand): Formula {
  if (!summand.operation || !isDefined(summand)) return TRUE;
  const { operator, operands } = summand.operation;
  const [value, first] = [factorOf(summand), at(operands, 0)];
  if (operator === "/" || operator === "%") {
    const divisor = at(operands, 1);
    if (divisor.constant === 0n) return TRUE;
    const rest = subtract(first, scale(divisor.constant, divide(first, divisor)));
    const range = and(atLeastZero(rest), atLeastZero(subtract(abs(divisor.constant) - 1n, rest)));
    return operator === "/" ? range : equal(remainder(first, divisor), rest);
  }
  if (operator === "ite") {
    const condition = conditionOf(first);
    return and(or(not(condition), equal(value, at(operands, 1))), or(condition, equal(value, at(operands, 2))));
  }
  const range = and(atLeastZero(value), atLeastZero(subtract(1, value)));
  if (OPERATORS[operator].binds) return range;
  const condition = conditionOf(value);
  return and(range, or(not(condition), atLeastZero(add(value, -1))), or(condition, atLeastZero(negate(value))));
}

/** Two reads of one array at equal indices are equal. */
export function congruenceOf(one: Summand, other: Summand): Formula {
  const [first, second] = [one.operation, other.operation];
  if (first?.operator !== "select" || second?.operator !== "select") return TRUE;
  if (termKey(at(first.operands, 0)) !== termKey(at(second.operands, 0))) return TRUE;
  return or(ne(at(first.operands, 1), at(second.operands, 1)), eq(factorOf(one), factorOf(other)));
}
