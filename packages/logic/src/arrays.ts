// An array is a variable with a cell for every integer. `store` and `fill` are the right sides of its updates, and a
// number stands for the array that holds it everywhere. A read of any of these is reduced at once:
//   select(store(a, i, v), k) = (k == i ? v : select(a, k)).
// So substitution gives weakest preconditions, and a formula only ever reads an array variable.
import { at, memo } from "./collections.ts";
import { conditionOf, ite } from "./conditionals.ts";
import { eq, type Formula, isTrue, operationsOf } from "./formula.ts";
import { bind, bindings, bodyAt, inRange, shortRange } from "./quantifiers.ts";
import {
  apply,
  constant,
  evaluateTerm,
  factorOf,
  isConstant,
  nameOf,
  type Operation,
  operationOf,
  type Substitution,
  type Term,
  type TermLike,
  termKey,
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

/** The array without a write at this very index, which a later one hides. */
function withoutWrite(array: Term, key: string): Term {
  const operation = operationOf(array);
  if (operation?.operator !== "store") return array;
  const [inner, index, value] = operation.operands as [Term, Term, Term];
  if (termKey(index) === key) return inner;
  const rest = withoutWrite(inner, key);
  return rest === inner ? array : apply("store", [rest, index, value]);
}

export function store(array: Term, place: TermLike, value: TermLike): Term {
  const index = toTerm(place);
  return apply("store", [withoutWrite(array, termKey(index)), index, toTerm(value)]);
}

/** The array with `value` in each cell `name` from `low` up to but not including `high`. `value` may read `name`. */
export function fill(array: Term, name: string, low: TermLike, high: TermLike, value: TermLike): Term {
  const binder = bind(name, toTerm(value));
  const written = shortRange(low, high)?.reduce((sofar, index) => store(sofar, index, bodyAt(binder, index)), array);
  return written ?? apply("fill", [...binder, toTerm(low), toTerm(high), array]);
}

/** A substitution of each variable and each array that the valuation has, by its value. */
export function constantsOf(values: Valuation): Substitution {
  const arrays = new Map<string, Term>();
  const arrayOf = (name: string) =>
    [...values].reduce(
      (array, [key, value]) => {
        const cell = splitCell(key);
        return cell?.array === name && cell.index !== undefined ? store(array, cell.index, value) : array;
      },
      constant(values.get(restName(name)) ?? 0n),
    );
  return (name) => {
    if (values.has(restName(name))) return memo(arrays, name, () => arrayOf(name));
    return values.has(name) ? constant(values.get(name) ?? 0n) : undefined;
  };
}

/** Whether the term is an integer, in which the variables that are arrays are read by cell, and no others are. */
export function isWellSorted(term: Term, isArray: (name: string) => boolean): boolean {
  return term.summands.every(({ key, operation }) => {
    if (!operation) return !isArray(key);
    const { operator, operands } = operation;
    if (operator === "store" || operator === "fill") return false;
    if (operator === "select" && !isArray(nameOf(at(operands, 0)) as string)) return false;
    return operands.slice(operator === "select" ? 1 : 0).every((operand) => isWellSorted(operand, isArray));
  });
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
