// The bytes of one object at constant offsets. Integers are little-endian.
import { constant, isConstant, type Term } from "@proofspace/logic";
import { within } from "../lower/ranges.ts";
import { integerType, limitsOf, sameInteger, type Type } from "../lower/types.ts";
import { boundsOf } from "../lower/values.ts";
import type { Path } from "./path.ts";
import { addressIn, baseOf, type Cell, FOREIGN, type HeapObject, NULL, pointersIn, reachableFrom } from "./state.ts";

export const CONTENTS = "the contents of memory";
export const ZERO = constant(0);
export const BYTE = integerType(8, false);
/** No cell is longer. */
const WIDEST = 16;

/** From now on, code that we do not see may read and write the object, and all that it leads to. */
export function letOut(path: Path, base: number): void {
  for (const id of reachableFrom(path.heap, [base])) {
    const { status, block } = path.objectAt(id);
    if (status === "alive" && block.storage !== "literal") wipe(path.change(id), "escaped");
  }
}

export function wipe(object: HeapObject, status: HeapObject["status"]): void {
  Object.assign(object, { status, cells: new Map(), rest: "unknown", elements: [] });
  object.terminator = object.segment = undefined;
}

/** The pointers in an object may be read or kept in ways that we do not follow. */
export function letOutPointers(path: Path, id: number): void {
  for (const pointer of pointersIn(path.objectAt(id))) letOut(path, baseOf(pointer));
}

export function cellsOver({ cells }: HeapObject, offset: number, bytes: number): [number, Cell][] {
  const same = cells.get(offset);
  if (same?.bytes === bytes) return [[offset, same]];
  const starts =
    cells.size < bytes + WIDEST
      ? [...cells.keys()]
      : Array.from({ length: bytes + WIDEST }, (_, index) => offset - WIDEST + index);
  return starts.flatMap((start): [number, Cell][] => {
    const cell = cells.get(start);
    return cell && start < offset + bytes && offset < start + cell.bytes ? [[start, cell]] : [];
  });
}

/** One byte of a cell, if it is the same on every run. */
function byteOf(path: Path, { type, terms }: Cell, index: number): bigint | undefined {
  if (type && terms.every((term) => isConstant(term) && term.constant === 0n)) return 0n;
  const [value] = terms;
  if (type?.kind !== "integer" || !value || !isConstant(value) || path.setting.c.dialect.integers !== "c")
    return undefined;
  const fits = within({ min: value.constant, max: value.constant }, limitsOf(type));
  return fits ? BigInt.asUintN(8, value.constant >> BigInt(8 * index)) : undefined;
}

/** The part of a cell that lies between two offsets: all of it, or its single bytes. */
export function partOf(path: Path, [start, cell]: [number, Cell], low: number, high: number): [number, Cell][] {
  const [from, to] = [Math.max(start, low), Math.min(start + cell.bytes, high)];
  if (to - from === cell.bytes) return [[start, cell]];
  const pointer = addressIn(cell);
  if (pointer && from < to) letOut(path, baseOf(pointer));
  return Array.from({ length: Math.max(0, to - from) }, (_, index) => {
    const byte = byteOf(path, cell, from + index - start);
    return [
      from + index,
      byte === undefined ? { bytes: 1, terms: [] } : { bytes: 1, type: BYTE, terms: [constant(byte)] },
    ];
  });
}

/** Puts these cells in the place of all that lay between two offsets. */
export function overwrite(
  path: Path,
  id: number,
  offset: number,
  bytes: number,
  cells: Iterable<[number, Cell]>,
): void {
  const covered = cellsOver(path.objectAt(id), offset, bytes);
  const remains = covered.flatMap((old) => [
    ...partOf(path, old, -Infinity, offset),
    ...partOf(path, old, offset + bytes, Infinity),
  ]);
  const object = path.change(id);
  for (const [start] of covered) object.cells.delete(start);
  for (const [start, cell] of [...remains, ...cells]) {
    const pointer = addressIn(cell);
    if (object.status === "alive") object.cells.set(start, cell);
    else if (pointer) letOut(path, baseOf(pointer));
  }
}

/** The bytes as one unsigned number, if all are known. */
function assembled(path: Path, object: HeapObject, offset: number, bytes: number): bigint | undefined {
  let total = 0n;
  for (let place = offset + bytes - 1; place >= offset; place--) {
    const [found] = cellsOver(object, place, 1);
    const byte = found ? byteOf(path, found[1], place - found[0]) : object.rest === "zero" ? 0n : undefined;
    if (byte === undefined) return undefined;
    total = (total << 8n) | byte;
  }
  return total;
}

/** The terms of any value of a scalar type. */
export function anyScalar(path: Path, type: Type, approximates?: string): Term[] {
  if (type.kind === "pointer") return [constant(FOREIGN), path.choose({}, CONTENTS)];
  if (type.kind !== "integer") return [path.choose({}, CONTENTS)];
  const { c } = path.setting;
  const input = c.dialect.machine ? limitsOf(type) : { ...(type.signed ? {} : { min: 0n }), ...boundsOf(c, type) };
  return [path.choose(approximates ? boundsOf(c, type) : input, approximates)];
}

/** The terms of the scalar at an offset, if the cells and the rest tell them. */
export function known(path: Path, id: number, offset: number, bytes: number, type: Type): readonly Term[] | undefined {
  const object = path.objectAt(id);
  const cell = object.cells.get(offset);
  const alike = type.kind === "integer" ? cell?.type && sameInteger(cell.type, type) : cell?.type?.kind === type.kind;
  if (cell?.bytes === bytes && alike) return cell.terms;
  const total = assembled(path, object, offset, bytes);
  if (total === 0n) return type.kind === "pointer" ? [constant(NULL), ZERO] : [ZERO];
  if (total === undefined || type.kind !== "integer") return undefined;
  const value = type.signed ? BigInt.asIntN(8 * bytes, total) : total;
  return value <= limitsOf(type).max ? [constant(value)] : undefined;
}

/** Reads a scalar. Fresh memory is an input. A value that was not known is kept, so that the next read gives it again. */
export function read(path: Path, id: number, offset: number, bytes: number, type: Type): readonly Term[] {
  const found = known(path, id, offset, bytes, type);
  if (found) return found;
  const object = path.objectAt(id);
  const covered = cellsOver(object, offset, bytes);
  for (const [, cell] of covered) if (addressIn(cell)) letOut(path, Number(cell.terms[0]?.constant));
  const terms = anyScalar(path, type, covered.length === 0 && object.rest === "fresh" ? undefined : CONTENTS);
  if (covered.length === 0 && object.status === "alive") path.change(id).cells.set(offset, { bytes, type, terms });
  return terms;
}
