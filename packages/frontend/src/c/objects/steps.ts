import { abs, constant, FALSE, isConstant, isFalse, range, type Term, variable } from "@proofspace/logic";
import { choiceName } from "@proofspace/program";
import type { Edge } from "../graph/edges.ts";
import { MAX_CONSTANT_BITS } from "../limits.ts";
import { compute } from "./bits.ts";
import { letOut } from "./contents.ts";
import { allocate, expire, free, type Outcome, transfer } from "./memory.ts";
import type { Path } from "./path.ts";
import { FOREIGN } from "./state.ts";

const MAX_CONSTANT = 1n << MAX_CONSTANT_BITS;
/** A unit of a path's weight, in the characters of a term's keys. */
const CHARACTERS = 40;

function perform(path: Path, edge: Edge, chosen: readonly Term[]): Outcome[] {
  const { effect } = edge;
  switch (effect?.kind) {
    case "allocate":
      allocate(path, edge, effect.block, effect.skipped);
      break;
    case "expire":
      expire(path, effect.block);
      break;
    case "escape":
      letOut(path, Number(path.valueOf(effect.address.base).constant));
      break;
    case "free":
      return free(path, effect.address);
    case "read":
    case "write":
    case "fill":
      return transfer(path, edge, effect);
    case "compute":
      return compute(path, effect);
    case "load":
    case "store":
      return path.setting.refuse("this access to memory");
  }
  return [[path, chosen]];
}

function assign(path: Path, { updates, effect }: Edge, chosen: readonly Term[]): boolean {
  if (updates.size === 0 || effect?.kind === "allocate") return true;
  const assigned: [string, Term][] = [];
  for (const [name, term] of updates) {
    const value = path.valueOf(term, chosen);
    if (abs(value.constant) > MAX_CONSTANT) return path.require(FALSE, "beyond");
    if (isConstant(value)) assigned.push([name, value]);
    else if (path.setting.isBase(name)) assigned.push([name, constant(FOREIGN)]);
    else {
      assigned.push([name, value]);
      path.weight += Math.floor(value.summands.reduce((length, { key }) => length + key.length, 0) / CHARACTERS);
    }
  }
  for (const [name, value] of assigned) path.values.set(name, value);
  return true;
}

/** The paths that take one of these edges. The given path is one of them, or is used up. */
export function successors(path: Path, edges: readonly Edge[]): Path[] {
  const possible = [];
  for (const edge of edges) {
    const chosen =
      edge.choices === 0 ? [] : range(edge.choices, path.choices).map((index) => variable(choiceName(index)));
    const { condition, approximates } = path.test(edge.guard, chosen);
    if (!isFalse(condition))
      possible.push({ edge, chosen, condition, approximates: approximates ?? edge.approximates });
  }
  path.setting.work += edges.length;
  const paths: Path[] = [];
  for (const [index, { edge, chosen, condition, approximates }] of possible.entries()) {
    const own = index < possible.length - 1 ? path.fork(condition) : path.assume(condition) && path;
    if (!own) continue;
    if (!edge.recursive && (own.bottom || own.stack.length > 0)) path.setting.refuse("a jump out of a recursive call");
    // The choices of a read or a computation are its results.
    if (edge.effect?.kind !== "read" && edge.effect?.kind !== "compute") own.choices += edge.choices;
    if (!own.position || (approximates && !own.approximates)) own.position = edge.position;
    own.approximates ??= approximates;
    own.location = edge.target;
    for (const [each, results] of perform(own, edge, chosen)) if (assign(each, edge, results)) paths.push(each);
  }
  if (paths.length > 1) for (const each of paths) each.forked = true;
  return paths;
}
