// The effects of edges on the heap. Each gives the paths that go on, with the terms that the edge's choices then have.
import {
  add,
  all,
  and,
  at,
  constant,
  eq,
  FALSE,
  ge,
  isConstant,
  le,
  ne,
  range,
  subtract,
  type Term,
} from "@proofspace/logic";
import type { Address, Block, Edge, Transfer } from "../graph/edges.ts";
import { CHAR } from "../lower/types.ts";
import { afterWrite, isIndexed, readElement, sparingCells } from "./arrays.ts";
import { anyScalar, CONTENTS, known, letOut, letOutPointers, overwrite, read, wipe } from "./contents.ts";
import { copyIn, copyOut, fillBytes } from "./copies.ts";
import type { Path } from "./path.ts";
import { unfold } from "./segments.ts";
import { type Cell, FOREIGN, type HeapObject, NULL } from "./state.ts";

export type Outcome = readonly [path: Path, results: readonly Term[]];

const UNCHECKED = "an access to memory that may be invalid";
/** No object is larger. */
const ADDRESSES = 1n << 63n;
/** Up to here an offset is exact as a number. */
const MAX_OFFSET = 1n << 48n;

const done = (path: Path): Outcome => [path, []];

export function newObject(block: Block, size: Term, rest: HeapObject["rest"]): HeapObject {
  const kind = block.storage === "heap" && isConstant(size) ? `node${size.constant}` : `${block.name}.${block.id}`;
  return { block, kind, size, status: "alive", cells: new Map(), rest, elements: [] };
}

export function allocate(path: Path, edge: Edge, block: Block, skipped = false): void {
  if (block.storage === "alloca" && edge.recursive) path.setting.refuse("alloca in a recursion");
  const isKnown = !skipped && block.storage !== "literal";
  const object = newObject(block, path.valueOf(block.size), !isKnown ? "unknown" : block.zeroed ? "zero" : "fresh");
  for (const [offset, byte] of block.contents?.entries() ?? []) {
    object.cells.set(offset, { bytes: 1, type: CHAR, terms: [constant(BigInt.asIntN(8, BigInt(byte)))] });
  }
  if (path.setting.arrays.has(object.kind) && (object.rest === "zero" || block.contents)) {
    object.terminator = { offset: subtract(object.size, 1), bytes: 1 };
  }
  path.setting.work += object.cells.size >> 2;
  path.values.set(block.base, constant(path.add(object)));
}

/** The end of a scope. An `alloca` may have run many times. */
export function expire(path: Path, block: Block): void {
  const own = Number(path.values.get(block.base)?.constant ?? NULL);
  const ended =
    block.storage === "alloca" ? [...path.heap].filter(([, each]) => each.block === block).map(([id]) => id) : [own];
  for (const id of ended) if (id > NULL) wipe(path.change(id), "dead");
}

/** Loses the path unless the base is that of a live object. One whose scope was left by a jump back may be alive. */
function isObject(path: Path, id: number): boolean {
  const object = path.heap.get(id);
  if (object?.status === "escaped" && object.block.storage === "heap") doubt(path);
  if (object && object.status !== "dead") return true;
  return path.require(FALSE, object?.block.storage === "declared" ? "beyond" : "invalid");
}

/** The access may be invalid, or not. */
function doubt(path: Path): void {
  path.lose("invalid", path.trail);
  path.approximates ??= UNCHECKED;
}

export function free(path: Path, address: Address): Outcome[] {
  const id = Number(path.valueOf(address.base).constant);
  if (id === FOREIGN) doubt(path);
  if (id === FOREIGN || id === NULL) return [done(path)];
  if (!isObject(path, id)) return [];
  const { block, kind } = path.objectAt(id);
  path.setting.touch(address, kind, 0, Infinity);
  if (!path.require(block.storage === "heap" ? eq(path.valueOf(address.offset), 0) : FALSE, "invalid")) return [];
  const paths = unfold(path, id);
  for (const each of paths) wipe(each.change(id), "dead");
  return paths.map(done);
}

/** One path for each of the first offsets that a scalar can have. */
function eachOffset(path: Path, offset: Term, bytes: number): [Path, Term][] {
  if (isConstant(offset)) return [[path, offset]];
  const places = range(path.setting.precision.depth).map((index) => constant(index * bytes));
  const paths = places.flatMap((place): [Path, Term][] => {
    const each = path.fork(eq(offset, place));
    return each ? [[each, place]] : [];
  });
  if (path.assume(all(places.map((place) => ne(offset, place))))) path.require(FALSE, "beyond");
  return paths;
}

function readScalar(
  path: Path,
  id: number,
  { type, address }: Transfer,
  offset: Term,
  bytes: number,
  indexed: boolean,
) {
  const place = Number(offset.constant);
  const found = indexed ? undefined : known(path, id, place, bytes, type);
  if (found) return [[path, found] as const];
  if (type.kind === "integer" && (indexed || path.setting.arrays.has(path.objectAt(id).kind))) {
    const outcomes = readElement(path, id, { source: address.offset, offset, type }, bytes);
    return outcomes.map(([each, value]): Outcome => [each, [value]]);
  }
  if (!indexed) return [[path, read(path, id, place, bytes, type)] as const];
  letOutPointers(path, id);
  return [[path, anyScalar(path, type, CONTENTS)] as const];
}

function writeScalar(path: Path, id: number, effect: Transfer, offset: Term, cell: Cell, indexed: boolean): Outcome[] {
  const { type, address } = effect;
  const source = indexed ? address.offset : undefined;
  const written = type.kind === "integer" ? { type, value: at(cell.terms, 0), source } : undefined;
  if (!indexed) overwrite(path, id, Number(offset.constant), cell.bytes, [[Number(offset.constant), cell]]);
  else if (type.kind === "pointer") letOut(path, Number(at(cell.terms, 0).constant));
  const paths = indexed ? sparingCells(path, id, offset, cell.bytes) : [path];
  return paths.flatMap((each) => afterWrite(each, id, offset, cell.bytes, written)).map(done);
}

function transferAt(path: Path, edge: Edge, effect: Transfer, id: number, offset: Term, count: Term): Outcome[] {
  const { kind, type } = effect;
  const terms = effect.operands.map((term) => path.valueOf(term));
  if (kind === "read" && edge.updates.size === 0) return [done(path)];
  if (type.kind !== "integer" && type.kind !== "pointer" && type.kind !== "floating") {
    if (kind === "read") return [[path, [constant(copyOut(path, id, offset, count))]]];
    return (kind === "fill" ? fillBytes : copyIn)(path, id, offset, count, at(terms, 0)).map(done);
  }
  const bytes = Number(count.constant);
  const { summarises } = path.setting.precision;
  const indexed = summarises && isIndexed(path, edge, path.objectAt(id).kind, offset, type.kind === "pointer");
  return (summarises ? [[path, offset] as const] : eachOffset(path, offset, bytes)).flatMap(([each, place]) =>
    kind === "read"
      ? readScalar(each, id, effect, place, bytes, indexed)
      : writeScalar(each, id, effect, place, { bytes, type, terms }, indexed),
  );
}

/** Memory that no object stands for. */
function transferAbroad(path: Path, { kind, type, operands }: Transfer, offset: Term): Outcome[] {
  doubt(path);
  if (!path.assume(and(ge(offset, -ADDRESSES), le(offset, ADDRESSES)))) return [];
  const isScalar = type.kind === "integer" || type.kind === "pointer" || type.kind === "floating";
  if (kind === "read") return [[path, isScalar ? anyScalar(path, type, CONTENTS) : [constant(FOREIGN)]]];
  if (kind === "write" && (!isScalar || type.kind === "pointer"))
    letOut(path, Number(path.valueOf(at(operands, 0)).constant));
  return [done(path)];
}

export function transfer(path: Path, edge: Edge, effect: Transfer): Outcome[] {
  const { kind, address } = effect;
  const [base, offset, count] = [path.valueOf(address.base), path.valueOf(address.offset), path.valueOf(effect.bytes)];
  const id = Number(base.constant);
  if (id === FOREIGN) return transferAbroad(path, effect, offset);
  if (!isObject(path, id)) return [];
  const { size, block, kind: objectKind } = path.objectAt(id);
  const isWritable = kind === "read" || block.storage !== "literal";
  const tests = isWritable ? [ge(offset, 0), ge(count, 0), le(add(offset, count), size)] : [FALSE];
  if (!tests.every((test) => path.require(test, "invalid"))) return [];
  const fixed = isConstant(offset) && isConstant(count);
  if (offset.constant + count.constant > MAX_OFFSET && isConstant(offset))
    path.setting.refuse("an object of this size");
  const low = fixed ? Number(offset.constant) : 0;
  path.setting.touch(address, objectKind, low, fixed ? low + Number(count.constant) : Infinity);
  return unfold(path, id).flatMap((each) => transferAt(each, edge, effect, id, offset, count));
}
