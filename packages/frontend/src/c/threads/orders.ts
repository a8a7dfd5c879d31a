// C may evaluate operands in any order, and another thread can tell. So their accesses are shuffled in every way.
// Only the order from left to right is exact, which is the one that a counterexample must keep to.
import { at, groupBy, memo } from "@proofspace/logic";
import type { Edge } from "../graph/edges.ts";
import type { Context } from "../lower/context.ts";
import { type Syntax, unsupported } from "../text/syntax.ts";
import { actionOf, transferOf } from "./actions.ts";
import { BUDGETS } from "./budgets.ts";

/** The code of one operand. */
export interface Stretch {
  readonly start: number;
  readonly end: number;
  readonly edges: readonly Edge[];
}

const ANOTHER_ORDER = "another order of evaluation";

function isVisible(edge: Edge): boolean {
  return transferOf(edge) !== undefined || ["begin", "join"].includes(actionOf(edge)?.kind ?? "");
}

/** The locations at which another operand may take a turn: the ends, and those before an access outside sections. */
function pausesOf({ start, end, edges }: Stretch, leaving: ReadonlyMap<number, Edge[]>): Set<number> {
  const depths = new Map([[start, 0]]);
  for (const [location, depth] of depths) {
    for (const edge of leaving.get(location) ?? []) {
      const kind = actionOf(edge)?.kind;
      if (!depths.has(edge.target)) depths.set(edge.target, depth + Number(kind === "begin") - Number(kind === "end"));
    }
  }
  const outside = edges.filter((edge) => isVisible(edge) && depths.get(edge.source) === 0).map(({ source }) => source);
  // What comes before the first access goes with it.
  const first = new Set([start]);
  for (const location of first)
    if (!outside.includes(location)) for (const { target } of leaving.get(location) ?? []) first.add(target);
  const again = new Set(
    edges.filter(({ source }) => !first.has(source) || outside.includes(source)).map(({ target }) => target),
  );
  return new Set([
    start,
    end,
    ...outside.filter(
      (location) => !first.has(location) || again.has(location) || edges.some(({ effect }) => effect?.kind === "loop"),
    ),
  ]);
}

/** Replaces the operands' edges, which are the last ones, if two of them access memory. */
export function shuffle(c: Context, node: Syntax, operands: readonly Stretch[]): void {
  if (operands.filter(({ edges }) => edges.some(isVisible)).length < 2) return;
  const { flow } = c;
  flow.edges.length -= operands.reduce((total, { edges }) => total + edges.length, 0);
  const leaving = operands.map(({ edges }) => groupBy(edges, ({ source }) => source));
  const pauses = operands.map((operand, index) => pausesOf(operand, at(leaving, index)));
  const states = [operands.map(({ start }) => start)];
  const locations = new Map([[`${states[0]}`, at(operands, 0).start]]);
  const locationOf = (state: number[]) =>
    memo(locations, `${state}`, () => {
      if (states.push(state) > BUDGETS.orders) unsupported(node, "an expression with so many orders of evaluation");
      return flow.location();
    });
  for (const state of states) {
    const unfinished = [...operands.keys()].filter((index) => state[index] !== at(operands, index).end);
    const busy = unfinished.filter((index) => !at(pauses, index).has(at(state, index)));
    const isQuiet = (index: number) => !at(operands, index).edges.some(isVisible);
    const movers =
      busy.length > 0
        ? busy
        : unfinished.filter((index) => index === unfinished[0] || !(isQuiet(index) || isQuiet(at(unfinished, 0))));
    for (const index of movers) {
      for (const edge of at(leaving, index).get(at(state, index)) ?? []) {
        const target = locationOf(state.with(index, edge.target));
        const isEarly = busy.length === 0 && index !== unfinished[0];
        // The mark has an edge of its own, for one that only computes loses it if its result is not needed.
        const source = isEarly ? flow.location() : locationOf(state);
        if (isEarly) flow.link(locationOf(state), source, { approximates: ANOTHER_ORDER, position: edge.position });
        flow.link(source, target, edge);
      }
    }
  }
  flow.here = locationOf(operands.map(({ end }) => end));
}
