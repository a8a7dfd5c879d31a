// Many bytes at once. The value of a structure, and what `memcpy` moves, is an object of its own that nothing changes.
import { constant, isConstant, range, subtract, type Term, termKey } from "@proofspace/logic";
import { afterWrite, sparingCells } from "./arrays.ts";
import { BYTE, cellsOver, letOut, letOutPointers, overwrite, partOf, wipe } from "./contents.ts";
import type { Path } from "./path.ts";
import { type Cell, FOREIGN, type HeapObject } from "./state.ts";

/** More bytes than this are not written one by one. */
const MAX_BYTES = 4096n;

/** The number of a new object that holds these bytes, or `FOREIGN` if nothing is known of them. */
export function copyOut(path: Path, id: number, offset: Term, count: Term): number {
  const source = path.objectAt(id);
  if (!isConstant(offset) || !isConstant(count) || source.status !== "alive") {
    letOutPointers(path, id);
    return FOREIGN;
  }
  const [low, bytes] = [Number(offset.constant), Number(count.constant)];
  const parts = cellsOver(source, low, bytes).flatMap((cell) => partOf(path, cell, low, low + bytes));
  const cells = new Map(parts.map(([start, cell]) => [start - low, cell]));
  // Fresh bytes would be two inputs, one here and one there.
  const rest = source.rest === "zero" ? "zero" : "unknown";
  const block = { ...source.block, name: "copy", storage: "static" } as const;
  return path.add({ block, kind: "copy", size: count, status: "alive", cells, rest, elements: [] });
}

type Bytes = Pick<HeapObject, "cells" | "rest">;

function isWhole({ size }: HeapObject, offset: Term, count: Term): boolean {
  return isConstant(offset) && offset.constant === 0n && termKey(count) === termKey(size);
}

/** Writes bytes, and tells whether it could keep what is known of them. */
function place(path: Path, id: number, offset: Term, count: Term, { cells, rest }: Bytes): boolean {
  const object = path.objectAt(id);
  if (object.status !== "alive") return false;
  if (isWhole(object, offset, count)) {
    wipe(path.change(id), "alive");
    Object.assign(path.change(id), { cells: new Map(cells), rest });
    return true;
  }
  if (!isConstant(offset) || !isConstant(count) || count.constant > MAX_BYTES) return false;
  const [low, bytes] = [Number(offset.constant), Number(count.constant)];
  const covered = new Set([...cells].flatMap(([start, cell]) => range(cell.bytes, start)));
  const filler: Cell = rest === "zero" ? { bytes: 1, type: BYTE, terms: [constant(0)] } : { bytes: 1, terms: [] };
  const gaps = rest === object.rest ? [] : range(bytes).filter((start) => !covered.has(start));
  const written = [...cells, ...gaps.map((start) => [start, filler] as const)];
  path.setting.work += bytes;
  overwrite(
    path,
    id,
    low,
    bytes,
    written.map(([start, cell]) => [low + start, cell]),
  );
  return true;
}

function write(path: Path, id: number, offset: Term, count: Term, bytes: Bytes, copy = FOREIGN): Path[] {
  const isKept = place(path, id, offset, count, bytes);
  if (!isKept) letOut(path, copy);
  return (isKept ? [path] : sparingCells(path, id, offset, count)).flatMap((each) =>
    afterWrite(each, id, offset, count),
  );
}

export function copyIn(path: Path, id: number, offset: Term, count: Term, base: Term): Path[] {
  const copy = Number(base.constant);
  return write(path, id, offset, count, path.heap.get(copy) ?? { cells: new Map(), rest: "unknown" }, copy);
}

export function fillBytes(path: Path, id: number, offset: Term, count: Term, byte: Term): Path[] {
  const isZero = isConstant(byte) && byte.constant === 0n;
  const isSpelled = !isZero && isConstant(count) && count.constant <= MAX_BYTES;
  const starts = range(isSpelled ? Number(count.constant) : 0);
  const cells = new Map(starts.map((start) => [start, { bytes: 1, type: BYTE, terms: [byte] }]));
  const paths = write(path, id, offset, count, { cells, rest: isZero ? "zero" : "unknown" });
  const { kind, status } = path.objectAt(id);
  if (isZero && status === "alive" && path.setting.arrays.has(kind) && isWhole(path.objectAt(id), offset, count)) {
    for (const each of paths) each.change(id).terminator = { offset: subtract(count, 1), bytes: 1 };
  }
  return paths;
}
