import { at, comparisonsOf, isFalse, isTrue, simplify, type Term } from "@proofspace/logic";
import { compose } from "@proofspace/program";
import { type Edge, edgeOf, type Graph } from "./edges.ts";
import { postorder } from "./slice.ts";

/** The size past which steps are not joined, so that joining takes linear time and space. */
const MAX_STEP_SIZE = 120;

/** A bound on the size of a term, with the updates of `before` substituted in it. */
function termSize(term: Term, before?: Edge): number {
  let size = term.constant.toString(32).length / 16;
  for (const { key, operation, coefficient } of term.summands) {
    const value = before?.updates.get(key);
    const sizes = operation?.operands.map((operand) => 1 + termSize(operand, before));
    size += coefficient.toString(32).length / 16;
    size += sizes?.reduce((a, b) => (operation?.operator === "*" ? a * b : a + b)) ?? (value ? termSize(value) : 1);
  }
  return size;
}

function edgeSize({ guard, updates }: Edge, before?: Edge): number {
  const terms = [...comparisonsOf(guard).map(({ term }) => term), ...updates.values()];
  return terms.reduce((size, term) => size + 0.5 + termSize(term, before), 0);
}

function isEmpty({ guard, updates, approximates, effect }: Edge): boolean {
  return isTrue(guard) && updates.size === 0 && approximates === undefined && !effect;
}

function fits(first: Edge, second: Edge): boolean {
  if (first.effect || second.effect) return false;
  return isEmpty(first) || isEmpty(second) || edgeSize(first) + edgeSize(second, first) <= MAX_STEP_SIZE;
}

function joined(first: Edge, second: Edge): Edge {
  const ends = { source: first.source, target: second.target, total: false };
  if (isEmpty(second)) return { ...first, ...ends };
  if (isEmpty(first)) return { ...second, ...ends };
  const { guard, updates, choices } = compose(first, second);
  const approximates = first.approximates ?? second.approximates;
  const position = first.approximates || !second.approximates ? first.position : second.position;
  return edgeOf(first.source, second.target, position, { guard: simplify(guard), updates, choices, approximates });
}

/** Removes the locations inside straight-line code and small branches. The heads of loops, which have positions, stay. */
export function join(graph: Graph): Graph {
  const incoming = graph.locations.map(() => new Set<Edge>());
  const leaving = graph.locations.map(() => new Set<Edge>());
  const emptyEdges = new Set<string>();
  const add = (edge: Edge) => {
    const ends = `${edge.source} ${edge.target}`;
    if (isFalse(edge.guard) || (isEmpty(edge) && emptyEdges.has(ends))) return;
    if (isEmpty(edge)) emptyEdges.add(ends);
    at(leaving, edge.source).add(edge);
    at(incoming, edge.target).add(edge);
  };
  const eliminate = (location: number) => {
    const [firsts, seconds] = [[...at(incoming, location)], [...at(leaving, location)]];
    if (seconds.length === 0 || seconds.some(({ target }) => target === location)) return;
    if (firsts.length * seconds.length > firsts.length + seconds.length || firsts.length > MAX_STEP_SIZE) return;
    if (!firsts.every((first) => seconds.every((second) => fits(first, second)))) return;
    for (const edge of [...firsts, ...seconds]) {
      at(leaving, edge.source).delete(edge);
      at(incoming, edge.target).delete(edge);
    }
    for (const first of firsts) for (const second of seconds) add(joined(first, second));
  };
  for (const edge of graph.edges) add(edge);
  const order = postorder(graph).reverse();
  for (const location of order) if (!at(graph.locations, location).position) eliminate(location);
  return { ...graph, edges: order.flatMap((location) => [...at(leaving, location)]) };
}
