// An array with few cells in use becomes a variable for each. A move has a case for each cell that it may access.
import {
  and,
  at,
  comparison,
  constant,
  eq,
  factorOf,
  isConstant,
  isFalse,
  mapAtoms,
  memo,
  nameOf,
  OPERATORS,
  operationOf,
  operationsIn,
  scale,
  simplify,
  sum,
  type Term,
  termKey,
  variable,
} from "@proofspace/logic";
import type { Box } from "../../graph/intervals.ts";
import { BUDGETS } from "../budgets.ts";
import { boxesOf, boxUnder, rangeOf } from "./intervals.ts";
import { addSlot, type Model, type Move, type Slot, substituted, termsIn } from "./model.ts";

/** The term with the summands that `replace` gives a term for replaced, innermost first. */
export function rewritten(term: Term, replace: (operation: Term) => Term | undefined): Term {
  if (term.summands.every(({ operation }) => !operation)) return term;
  const parts = term.summands.map((summand) => {
    const { operation, coefficient } = summand;
    const factor = operation
      ? OPERATORS[operation.operator].build(operation.operands.map((operand) => rewritten(operand, replace)))
      : factorOf(summand);
    return scale(coefficient, (operation && replace(factor)) ?? factor);
  });
  return sum([term.constant, ...parts]);
}

export function rewrittenMove(move: Move, replace: (operation: Term) => Term | undefined): Move {
  const guard = mapAtoms(move.guard, (atom) =>
    atom.kind === "proposition" ? atom : comparison(atom.kind, rewritten(atom.term, replace)),
  );
  return {
    ...move,
    guard,
    updates: new Map([...move.updates].map(([name, term]) => [name, rewritten(term, replace)])),
  };
}

/** The index at which the term reads the array, if it is such a read. */
export function readIn(term: Term, array: string): Term | undefined {
  const operation = operationOf(term);
  return operation?.operator === "select" && nameOf(at(operation.operands, 0)) === array
    ? operation.operands[1]
    : undefined;
}

/** The cells that an update of an array writes, the earliest first. */
export function writesIn(update: Term | undefined): { readonly index: Term; readonly value: Term }[] {
  const operation = update && operationOf(update);
  if (operation?.operator !== "store") return [];
  const { operands } = operation;
  return [...writesIn(operands[0]), { index: at(operands, 1), value: at(operands, 2) }];
}

function readsInTerm(term: Term, array: string): Term[] {
  return [...operationsIn(term).values()].flatMap((summand) => readIn(factorOf(summand), array) ?? []);
}

export function readsIn(move: Move, array: string): Term[] {
  return termsIn(move).flatMap((term) => readsInTerm(term, array));
}

function indicesIn(move: Move, array: string): Term[] {
  return [...readsIn(move, array), ...writesIn(move.updates.get(array)).map(({ index }) => index)];
}

/** The move where the index is this number. */
function withIndex(move: Move, array: string, index: Term, number: bigint): Move {
  const isIndex = (term?: Term) => term !== undefined && termKey(term) === termKey(index);
  const fixed = rewrittenMove(move, (term) => {
    const { operator, operands = [] } = operationOf(term) ?? {};
    const accesses = readIn(term, array) !== undefined || operator === "store";
    return operator && accesses && isIndex(operands[1])
      ? OPERATORS[operator].build(operands.with(1, constant(number)))
      : undefined;
  });
  const [only, ...others] = index.summands;
  const gap = number - index.constant;
  const solved = only && !only.operation && others.length === 0 && gap % only.coefficient === 0n;
  const known = solved
    ? substituted(fixed, (name) => (name === only.key ? constant(gap / only.coefficient) : undefined))
    : fixed;
  return { ...known, guard: simplify(and(known.guard, eq(index, number))) };
}

/** The cases of a move in which each index of the array is a number, unless they are more than the limit. */
function casesOf(move: Move, array: string, slot: Slot, box: Box, limit: number): Move[] | undefined {
  const cases = [move];
  const done: Move[] = [];
  for (let next = cases.pop(); next; next = cases.pop()) {
    const [current, under] = [next, isFalse(next.guard) ? undefined : boxUnder(next, box)];
    if (!under) continue;
    const index = indicesIn(current, array).find(
      (term) => !isConstant(term) && readsInTerm(term, array).every(isConstant),
    );
    const numbers = index ? slot.indices?.(rangeOf(index, under), limit) : [];
    if (!numbers || done.length + cases.length + numbers.length > limit * 4) return undefined;
    if (index) cases.push(...numbers.map((number) => withIndex(current, array, index, number)).reverse());
    else done.push(current);
  }
  return done;
}

function withCells(move: Move, array: string, cell: (index: bigint) => string): Move {
  const read = rewrittenMove(move, (term) => {
    const index = readIn(term, array);
    return index && variable(cell(index.constant));
  });
  const updates = new Map(read.updates);
  updates.delete(array);
  for (const { index, value } of writesIn(read.updates.get(array))) updates.set(cell(index.constant), value);
  return { ...read, updates };
}

/** With `byCases` false, only arrays whose indices are all numbers. Undefined if no array goes. */
export function withScalars(model: Model, byCases: boolean): Model | undefined {
  let { moves } = model;
  let boxes: ReadonlyMap<number, Box> | undefined;
  for (const [array, slot] of [...model.slots].filter(([, { indices }]) => indices)) {
    const accesses = new Map(
      moves.map((move) => [move, indicesIn(move, array)] as const).filter(([, indices]) => indices.length > 0),
    );
    const varying = [...accesses].filter(([, indices]) => !indices.every(isConstant)).map(([move]) => move);
    const isFilled = moves.some(({ updates }) => updates.has(array) && writesIn(updates.get(array)).length === 0);
    if (accesses.size === 0 || isFilled || (varying.length > 0 && !byCases)) continue;
    if (varying.length > 0) boxes ??= boxesOf(model);
    const cases = new Map(
      varying.map((move) => [move, casesOf(move, array, slot, boxes?.get(move.source) ?? new Map(), BUDGETS.cells)]),
    );
    if ([...cases.values()].includes(undefined)) continue;
    const cells = new Map<bigint, string>();
    const cell = (index: bigint) =>
      memo(cells, index, () => {
        const object = slot.object?.(index);
        const hint =
          [object ?? `${array}.${index}`, ...(object && slot.part ? [slot.part] : [])].join(".") + (slot.suffix ?? "");
        return addSlot(model, hint, {
          ...slot,
          indices: undefined,
          object: object === undefined ? undefined : () => object,
          key: `${slot.key} ${index}`,
        });
      });
    moves = moves.flatMap((move) =>
      accesses.has(move) ? (cases.get(move) ?? [move]).map((each) => withCells(each, array, cell)) : [move],
    );
  }
  return moves === model.moves ? undefined : { ...model, moves };
}
