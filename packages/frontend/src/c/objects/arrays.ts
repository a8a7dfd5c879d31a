// An array that is summarised keeps a few elements at moving offsets, and one place that holds zero.
import {
  add,
  all,
  eq,
  type Formula,
  ge,
  isConstant,
  isTrue,
  le,
  memo,
  ne,
  not,
  or,
  simplify,
  type Term,
  termKey,
} from "@proofspace/logic";
import type { Edge } from "../graph/edges.ts";
import { type IntegerType, sameInteger } from "../lower/types.ts";
import { anyScalar, CONTENTS, letOutPointers, ZERO } from "./contents.ts";
import type { Path } from "./path.ts";
import type { Element } from "./state.ts";

const MAX_ELEMENTS = 3;
/** With more cells than this beside it, a write at a moving offset forgets them without asking where it lands. */
const MAX_KEPT_CELLS = 6;
/** A pointer is often read from one of a few members, which makes no array. */
const MAX_POINTER_OFFSETS = 4;

/** Whether the edge has been seen to go to several offsets of this kind of object. Either answer is sound. */
export function isIndexed(path: Path, edge: Edge, kind: string, offset: Term, isPointer: boolean): boolean {
  const { offsets, arrays } = path.setting;
  const seen = memo(
    memo(offsets, edge, () => new Map<string, Set<number>>()),
    kind,
    () => new Set(),
  ).add(Number(offset.constant));
  if (!isConstant(offset) || seen.size > (isPointer ? MAX_POINTER_OFFSETS : 1))
    memo(arrays, kind, () => new Set()).add(edge);
  return arrays.get(kind)?.has(edge) ?? false;
}

function apart(offset: Term, bytes: Term | number, other: Term, otherBytes: number): Formula {
  return or(le(add(offset, bytes), other), ge(offset, add(other, otherBytes)));
}

function remember(path: Path, id: number, element: Element): void {
  const { status, elements } = path.objectAt(id);
  if (status === "alive") path.change(id).elements = [element, ...elements].slice(0, MAX_ELEMENTS);
}

/** The paths on which an integer is read at an offset that no cell tells, each with its value. */
export function readElement(path: Path, id: number, at: Omit<Element, "value">, bytes: number): [Path, Term][] {
  const { elements, terminator, rest, cells } = path.objectAt(id);
  const same = elements.find(
    ({ offset, type }) => sameInteger(type, at.type) && termKey(offset) === termKey(at.offset),
  );
  if (same) return [[path, same.value]];
  if (rest === "zero" && cells.size === 0) return [[path, ZERO]];
  letOutPointers(path, id);
  const ends = terminator?.bytes === bytes ? eq(at.offset, terminator.offset) : undefined;
  const atEnd = ends && path.fork(ends);
  const outcomes: [Path, Term][] = atEnd ? [[atEnd, ZERO]] : [];
  if (!ends || path.assume(not(ends))) outcomes.push([path, anyScalar(path, at.type, CONTENTS)[0] as Term]);
  for (const [each, value] of outcomes) remember(each, id, { ...at, value });
  return outcomes;
}

/** The paths on which a write has, or has not, spared the cells. */
export function sparingCells(path: Path, id: number, offset: Term, bytes: Term | number): Path[] {
  const { cells } = path.objectAt(id);
  const misses = [...cells]
    .slice(0, MAX_KEPT_CELLS + 1)
    .map(([start, cell]) => apart(offset, bytes, add(start), cell.bytes));
  const kept = cells.size > 0 && cells.size <= MAX_KEPT_CELLS ? path.fork(all(misses)) : undefined;
  if (kept) kept.change(id).rest = "unknown";
  if (kept && !path.assume(not(all(misses)))) return [kept];
  letOutPointers(path, id);
  Object.assign(path.change(id), { cells: new Map(), rest: "unknown" });
  return kept ? [kept, path] : [path];
}

/** The paths after a write, with the elements and the terminator that it leaves. `written` is given for an integer. */
export function afterWrite(
  path: Path,
  id: number,
  offset: Term,
  bytes: Term | number,
  written?: { readonly type: IntegerType; readonly value: Term; readonly source?: Term },
): Path[] {
  const { elements, terminator, kind, status } = path.objectAt(id);
  if (status !== "alive" || (!path.setting.arrays.has(kind) && !terminator && elements.length === 0)) return [path];
  const width = (type: IntegerType) => Math.ceil(type.bits / 8);
  path.change(id).elements = elements.filter((old) =>
    isTrue(simplify(apart(offset, bytes, old.offset, width(old.type)))),
  );
  if (written?.source) remember(path, id, { ...written, source: written.source, offset });
  const outcomes: Path[] = [];
  if (written && (isConstant(written.value) || bytes === 1)) {
    const ended = path.fork(eq(written.value, 0));
    if (ended) ended.change(id).terminator = { offset, bytes: width(written.type) };
    if (ended) outcomes.push(ended);
    if (!path.assume(ne(written.value, 0))) return outcomes;
  }
  if (!terminator) return [...outcomes, path];
  const misses = apart(offset, bytes, terminator.offset, terminator.bytes);
  const hit = path.fork(not(misses));
  if (hit) hit.change(id).terminator = undefined;
  return [...outcomes, ...(hit ? [hit] : []), ...(path.assume(misses) ? [path] : [])];
}
