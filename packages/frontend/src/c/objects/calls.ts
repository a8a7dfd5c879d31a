// Recursive calls. Either they are kept on a stack, or each is analysed on the part of the heap that it can reach,
// and its caller goes on from every shape in which it can return (Rinetzky and others, POPL 2005).
import { constant, eq, FALSE, type Term } from "@proofspace/logic";
import type { Edge, RecursiveCall } from "../graph/edges.ts";
import type { Node } from "./nodes.ts";
import type { Path } from "./path.ts";
import { rootsOf } from "./shape.ts";
import {
  type Activation,
  AT_ENTRY,
  addressIn,
  baseOf,
  CUTPOINT,
  type HeapObject,
  pointersIn,
  reachableFrom,
  type State,
} from "./state.ts";

const RECURSION = "the result of a recursive call";

function only(values: ReadonlyMap<string, Term>, isKept: (name: string) => boolean): Map<string, Term> {
  return new Map([...values].filter(([name]) => isKept(name)));
}

/** Moves the path to the entry of the function, with only the variables that it can see. Gives the caller's own. */
export function enter(path: Path, { updates, target }: Edge, call: RecursiveCall): Activation {
  const { c, isLive } = path.setting;
  const passed = [...updates].map(([name, term]) => [name, path.valueOf(term)] as const);
  const values = only(path.values, (name) => !c.statics.has(name) && isLive(call.resume, name));
  path.values = new Map([...only(path.values, (name) => c.statics.has(name) && isLive(target, name)), ...passed]);
  path.location = target;
  return { call, values };
}

/** A stack that is full is dropped. The run is then exact for as long as it does not return into that part. */
export function push(path: Path, activation: Activation): void {
  const isFull = path.stack.length >= path.setting.precision.depth;
  path.stack = isFull ? [] : [...path.stack, activation];
  if (isFull) path.bottom = { call: activation.call };
}

function resume(path: Path, { call, values }: Activation, final: ReadonlyMap<string, Term>): void {
  path.values = new Map([...values, ...only(final, (name) => path.setting.c.statics.has(name))]);
  for (const [name, result] of call.results) {
    const value = final.get(result);
    if (value) path.values.set(name, value);
  }
  path.location = call.resume;
}

/** Returns to the caller, and tells whether that is still known. */
export function pop(path: Path): boolean {
  const top = path.stack.at(-1);
  if (!top) return path.require(FALSE, "beyond");
  path.stack = path.stack.slice(0, -1);
  resume(path, top, path.values);
  return true;
}

/** Of a call that has reached its exit, keeps what its caller can see. */
export function leave(path: Path, call: RecursiveCall): void {
  const results = new Set(call.results.values());
  path.values = only(
    path.values,
    (name) => name.startsWith("#") || results.has(name) || path.setting.c.statics.has(name),
  );
}

/** A call that is summarised, as its caller sees it. */
export interface Suspension {
  readonly caller: Activation;
  /** The objects that the call cannot reach. */
  readonly outer: readonly number[];
  /** Those that it can reach, and to which the caller or an outer object points. */
  readonly cutpoints: readonly number[];
}

/** Divides the heap of a path that has just entered a call, and gives each cutpoint a variable that follows it. */
export function suspend(path: Path, caller: Activation): Suspension {
  const { heap, setting } = path;
  const local = reachableFrom(heap, rootsOf(setting, path));
  const seen = reachableFrom(heap, rootsOf(setting, { values: new Map(caller.values), stack: [] }), local);
  const cutpoints = [...local].filter((id) => seen.has(id));
  for (const [index, id] of cutpoints.entries()) path.values.set(`${CUTPOINT}${index}`, constant(id));
  return { caller, cutpoints, outer: [...seen].filter((id) => !local.has(id)) };
}

function renumber(path: Path, id: number, moved: (base: Term) => Term): void {
  if (pointersIn(path.objectAt(id)).every((pointer) => baseOf(pointer) === Number(moved(pointer.base).constant)))
    return;
  const object = path.change(id);
  for (const [offset, cell] of object.cells) {
    const pointer = addressIn(cell);
    if (pointer) object.cells.set(offset, { ...cell, terms: [moved(pointer.base), pointer.offset] });
  }
  const { segment } = object;
  if (segment?.exit) object.segment = { ...segment, exit: { ...segment.exit, base: moved(segment.exit.base) } };
}

/** Replaces the callee's part of the heap by that of a final state. */
function graft(path: Path, { caller, outer, cutpoints }: Suspension, final: State): void {
  const kept = outer.map((id) => [id, path.objectAt(id)] as [number, HeapObject]);
  path.heap = new Map(kept);
  const added = new Map([...final.heap].map(([id, object]) => [id, constant(path.add(object))]));
  const own = (base: Term) => added.get(Number(base.constant)) ?? base;
  const followed = new Map(cutpoints.map((id, index) => [id, own(final.values.get(`${CUTPOINT}${index}`) as Term)]));
  const callers = (base: Term) => followed.get(Number(base.constant)) ?? base;
  for (const id of added.values()) renumber(path, Number(id.constant), own);
  for (const id of outer) renumber(path, id, callers);
  const rebased = (values: ReadonlyMap<string, Term>, moved: (base: Term) => Term) =>
    new Map([...values].map(([name, term]) => [name, path.setting.isBase(name) ? moved(term) : term]));
  resume(path, { call: caller.call, values: rebased(caller.values, callers) }, rebased(final.values, own));
}

/** Goes on after a call that began with `entry` in its slots, and ends in a state of `exit` that its relation allows. */
export function skip(
  path: Path,
  suspension: Suspension,
  entry: readonly Term[],
  exit: Node,
  relation: string,
): boolean {
  const values: Term[] = [];
  const final = exit.stateWith(({ name, bounds }) => {
    const passed = name.startsWith(AT_ENTRY) ? entry[Number(name.slice(AT_ENTRY.length))] : undefined;
    values.push(passed ?? path.choose(bounds));
    return values.at(-1) as Term;
  });
  path.approximates ??= RECURSION;
  path.relations = [...path.relations, { role: "assumes", name: relation, arguments: values }];
  graft(path, suspension, final);
  return entry.every((term, index) => path.assume(eq(term, final.values.get(`${AT_ENTRY}${index}`) as Term)));
}
