// Lists and trees, by their size. `fold` only forgets, and `unfold` gives every heap that a segment stands for.
import { add, at, constant, eq, ge, isConstant, subtract, sum, type Term, tuples } from "@proofspace/logic";
import type { RelationUse } from "@proofspace/program";
import type { Address } from "../graph/edges.ts";
import { sameInteger } from "../lower/types.ts";
import { anyScalar, known, letOut, ZERO } from "./contents.ts";
import type { Path } from "./path.ts";
import {
  addressIn,
  baseOf,
  type Cell,
  type HeapObject,
  NULL,
  pointersIn,
  reachableFrom,
  type Segment,
} from "./state.ts";

const MAX_LINKS = 3;
const SEGMENT = "a node of a list or a tree";

/** A segment that may have several exits. A single node is one. */
interface Piece extends Omit<Segment, "exit"> {
  readonly exits: readonly Address[];
}

/** The members by which the structure that a pointer is declared to point to points to its like. */
function linksOf({ type, bytes }: Cell, size: Term): Segment["links"] {
  const record = type?.kind === "pointer" && type.target;
  const layout = record && "layout" in record ? record.layout : undefined;
  const members = layout?.size === size.constant ? layout.members : [];
  const links = members.filter((member) => member.type.kind === "pointer" && member.type.target === record);
  return new Map(links.map((link) => [Number(link.offset), { bytes, type: link.type, terms: [] }]));
}

function pieceOf(path: Path, id: number, links: Segment["links"]): Piece | undefined {
  const { segment, cells } = path.objectAt(id);
  if (segment) {
    const same = [...segment.links.keys()].join() === [...links.keys()].join();
    return same ? { ...segment, exits: segment.exit ? [segment.exit] : [] } : undefined;
  }
  const exits: Address[] = [];
  for (const [offset, link] of links) {
    const terms = link.type && known(path, id, offset, link.bytes, link.type);
    const pointer = terms && addressIn({ ...link, terms });
    if (!pointer) return undefined;
    if (baseOf(pointer) !== NULL) exits.push(pointer);
  }
  const followed = path.setting.precision.contents && links.size === 1;
  const integers = [...cells].filter(([, { type }]) => followed && type?.kind === "integer");
  return {
    nodes: constant(1),
    links,
    exits,
    last: new Map(integers.map(([offset, { terms }]) => [offset, at(terms, 0)])),
  };
}

/** Holds of the integers at an offset of each node of a list and of the next. */
function neighbours(role: RelationUse["role"], { kind }: HeapObject, offset: number, values: Term[]): RelationUse {
  return { role, name: `${kind}.at${offset}`, arguments: values };
}

/** Makes an object part of the segment of the one that points to it, if at most one pointer then leads out. */
function absorb(path: Path, id: number, next: number, links: Segment["links"]): boolean {
  const [first, second] = [pieceOf(path, id, links), pieceOf(path, next, links)];
  if (!first?.exits.some((exit) => baseOf(exit) === next) || !second) return false;
  const exits = [...first.exits.filter((exit) => baseOf(exit) !== next), ...second.exits];
  if (exits.length > 1) return false;
  const { cells } = path.objectAt(next);
  for (const [offset, cell] of cells) {
    const pointer = links.has(offset) ? undefined : addressIn(cell);
    if (pointer) letOut(path, baseOf(pointer));
  }
  if (path.objectAt(id).status !== "alive" || path.objectAt(next).status !== "alive") return true;
  const object = path.change(id);
  const last = new Map<number, Term>();
  for (const [offset, value] of second.last) {
    const [before, own, cell] = [first.last.get(offset), object.cells.get(offset)?.type, cells.get(offset)];
    if (!before || !own || !cell?.type || !sameInteger(own, cell.type)) continue;
    last.set(offset, value);
    path.relations = [...path.relations, neighbours("establishes", object, offset, [before, at(cell.terms, 0)])];
  }
  for (const [offset, { bytes }] of links) {
    for (const start of object.cells.keys()) if (start >= offset && start < offset + bytes) object.cells.delete(start);
  }
  Object.assign(object, { rest: "unknown", elements: [], terminator: undefined });
  object.segment = { nodes: add(first.nodes, second.nodes), links, exit: exits[0], last };
  return true;
}

function foldOnce(path: Path, roots: readonly number[]): boolean {
  const reached = [...reachableFrom(path.heap, roots)];
  const holders = new Map<number, number>();
  for (const id of [...roots, ...reached.flatMap((each) => pointersIn(path.objectAt(each)).map(baseOf))]) {
    holders.set(id, (holders.get(id) ?? 0) + 1);
  }
  path.setting.work += 4 * reached.length;
  const isNode = ({ status, size, block }: HeapObject) =>
    status === "alive" && isConstant(size) && (block.storage === "heap" || block.storage === "alloca");
  return reached.some((id) => {
    const object = path.objectAt(id);
    if (!isNode(object)) return false;
    const links =
      object.segment?.links ??
      [...object.cells.values()].map((cell) => linksOf(cell, object.size)).find(({ size }) => size > 0);
    if (!links || links.size > MAX_LINKS) return false;
    return pointersIn(object).some(({ base, offset }) => {
      const next = Number(base.constant);
      const other = path.heap.get(next);
      const fits = other?.kind === object.kind && isNode(other) && isConstant(offset) && offset.constant === 0n;
      return fits && holders.get(next) === 1 && absorb(path, id, next, links);
    });
  });
}

/** Joins into segments the nodes that none of the roots points to. */
export function fold(path: Path, roots: readonly number[]): void {
  while (foldOnce(path, roots));
}

/** What a link of the root holds. */
type Branch = "null" | "exit" | "subtree" | "subtree with exit";

function subtreeOf(path: Path, root: HeapObject, segment: Segment): Address {
  const cells = new Map<number, Cell>();
  for (const offset of segment.last.keys()) {
    const cell = root.cells.get(offset) as Required<Cell>;
    const terms = anyScalar(path, cell.type, SEGMENT);
    cells.set(offset, { ...cell, terms });
    path.relations = [...path.relations, neighbours("assumes", root, offset, [...cell.terms, ...terms])];
  }
  return { base: constant(path.add({ ...root, cells, segment, owner: undefined })), offset: ZERO };
}

function unfoldAs(path: Path, id: number, branches: readonly Branch[]): boolean {
  const root = path.objectAt(id);
  const { nodes, links, exit, last } = root.segment as Segment;
  const count = branches.filter((branch) => branch.startsWith("subtree")).length;
  const chosen = Array.from({ length: Math.max(0, count - 1) }, () => path.choose({ min: 1n }));
  const sizes = [...chosen, subtract(nodes, sum([1, ...chosen]))];
  const ends = [...last].map(([offset, value]) => eq(value, at((root.cells.get(offset) as Cell).terms, 0)));
  if (!(count === 0 ? [eq(nodes, 1), ...ends] : [ge(at(sizes, count - 1), 1)]).every((test) => path.assume(test)))
    return false;
  const object = path.change(id);
  for (const [index, [offset, link]] of [...links].entries()) {
    const branch = at(branches, index);
    const own = branch.endsWith("exit") ? exit : undefined;
    const pointer = branch.startsWith("subtree")
      ? subtreeOf(path, root, { nodes: sizes.pop() as Term, links, exit: own, last })
      : own;
    object.cells.set(offset, { ...link, terms: pointer ? [pointer.base, pointer.offset] : [constant(NULL), ZERO] });
  }
  object.segment = undefined;
  path.approximates ??= SEGMENT;
  return true;
}

/** The paths on which the object is a single node: one for each way in which its segment can begin. */
export function unfold(path: Path, id: number): Path[] {
  const { segment } = path.objectAt(id);
  if (!segment) return [path];
  const choices: Branch[] = ["null", "subtree", "exit", "subtree with exit"];
  return tuples([...segment.links].map(() => choices))
    .filter((branches) => branches.filter((branch) => branch.endsWith("exit")).length === (segment.exit ? 1 : 0))
    .flatMap((branches) => {
      const each = path.fork();
      return each && unfoldAs(each, id, branches) ? [each] : [];
    });
}
