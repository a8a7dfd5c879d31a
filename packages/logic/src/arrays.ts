// An array is a variable with a cell for every integer. `store` and `fill` are the right sides of its updates, and a
// number stands for the array that holds it everywhere. A read of any of these is reduced at once:
//   select(store(a, i, v), k) = (k == i ? v : select(a, k)).
// So substitution gives weakest preconditions, and a formula only ever reads an array variable.
import { at } from "./collections.ts";
import { conditionOf, ite } from "./conditionals.ts";
import { eq, type Formula, isTrue, operationsOf } from "./formula.ts";
import { bind, bindings, bodyAt, inRange } from "./quantifiers.ts";
import {
  apply,
  evaluateTerm,
  factorOf,
  isConstant,
  nameOf,
  type Operation,
  operationOf,
  type Term,
  type TermLike,
  toTerm,
  type Valuation,
  type Values,
} from "./term.ts";

/** Where a valuation keeps one cell. */
export function cellName(array: string, index: bigint): string {
  return `${array}[${index}]`;
}

/** Where a valuation keeps the value of every cell that it does not list. */
export function restName(array: string): string {
  return `${array}[]`;
}

/** The array that a name of a valuation belongs to, with the index if it names one cell. */
export function splitCell(name: string): { readonly array: string; readonly index?: bigint } | undefined {
  const [, array, index] = (name.endsWith("]") && /^([^[]+)\[(0|-?[1-9]\d*)?\]$/.exec(name)) || [];
  return array === undefined ? undefined : { array, ...(index && { index: BigInt(index) }) };
}

export function cellValue(values: Values, array: string, index: bigint): bigint {
  return values.get(cellName(array, index)) ?? values.get(restName(array)) ?? 0n;
}

function arrayOperation(array: Term): Operation {
  const operation = operationOf(array);
  if (operation && ["store", "fill", "ite"].includes(operation.operator)) return operation;
  throw new RangeError("an integer is read as an array");
}

export function select(array: Term, place: TermLike): Term {
  const index = toTerm(place);
  if (isConstant(array)) return array;
  if (nameOf(array) !== undefined) return apply("select", [array, index]);
  const { operator, operands } = arrayOperation(array);
  const part = (position: number) => at(operands, position);
  if (operator === "ite") return ite(conditionOf(part(0)), select(part(1), index), select(part(2), index));
  if (operator === "fill")
    return ite(inRange(index, part(2), part(3)), bodyAt(operands, index), select(part(4), index));
  const hit = eq(index, part(1));
  return isTrue(hit) ? part(2) : ite(hit, part(2), select(part(0), index));
}

export function store(array: Term, index: TermLike, value: TermLike): Term {
  return apply("store", [array, toTerm(index), toTerm(value)]);
}

/** The array with `value` in each cell `name` from `low` up to but not including `high`. `value` may read `name`. */
export function fill(array: Term, name: string, low: TermLike, high: TermLike, value: TermLike): Term {
  return apply("fill", [...bind(name, toTerm(value)), toTerm(low), toTerm(high), array]);
}

export interface Read {
  readonly array: string;
  readonly index: Term;
  readonly value: Term;
}

/** The cells that a formula reads outside its quantifiers. */
export function cellsRead(formula: Formula): Read[] {
  return operationsOf(formula).flatMap((summand) => {
    const [array, index] = summand.operation.operator === "select" ? summand.operation.operands : [];
    return array && index ? [{ array: nameOf(array) as string, index, value: factorOf(summand) }] : [];
  });
}

/** Whether the term can only be an array. A variable or a number may be of either sort. */
export function isArrayTerm(term: Term): boolean {
  const operation = operationOf(term);
  if (operation?.operator === "ite") return operation.operands.some(isArrayTerm);
  return operation?.operator === "store" || operation?.operator === "fill";
}

/** Writes the array that a term denotes under `before` to the array `name` of `into`, which was a copy of `before`. */
export function assignArray(into: Map<string, bigint>, name: string, array: Term, before: Valuation): void {
  const source = nameOf(array);
  if (source === name) return;
  if (source !== undefined || isConstant(array)) {
    for (const key of before.keys()) if (splitCell(key)?.array === name) into.delete(key);
    if (source === undefined) into.set(restName(name), array.constant);
    for (const [key, value] of source === undefined ? [] : before) {
      if (splitCell(key)?.array === source) into.set(name + key.slice(key.indexOf("[")), value);
    }
    return;
  }
  const { operator, operands } = arrayOperation(array);
  const value = (position: number, values: Values = before) => evaluateTerm(at(operands, position), values);
  const base = operator === "store" ? 0 : operator === "fill" ? 4 : value(0) === 0n ? 2 : 1;
  assignArray(into, name, at(operands, base), before);
  if (operator === "store") into.set(cellName(name, value(1)), value(2));
  if (operator !== "fill") return;
  for (const [index, values] of bindings(operands, before, value(2), value(3))) {
    into.set(cellName(name, index), value(1, values));
  }
}
