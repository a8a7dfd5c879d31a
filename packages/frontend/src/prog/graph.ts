import { at, type Formula, isFalse, memo, simplify } from "@proofspace/logic";
import { IDENTITY, type Location, reachable, type Step } from "@proofspace/program";
import { InputError } from "../errors.ts";
import { quoted, suggestion } from "../suggest.ts";
import type { Declared } from "./declarations.ts";
import { type Edge, Flow, type Node } from "./flow.ts";
import { labelMark } from "./moves.ts";
import type { Word } from "./syntax.ts";

export interface Graph {
  readonly locations: readonly Location[];
  /** Where each kind starts, or the file's code. No location belongs to two kinds. */
  readonly entries: readonly number[];
  /** Where the threads that can finish do so. */
  readonly exits: readonly number[];
  readonly steps: readonly Step[];
  /** For each label and command in the source, the steps that pass it. */
  readonly marked: ReadonlyMap<string, readonly number[]>;
  /** For each label, the locations at which its statement is the next, even if that can never be run. */
  readonly standing: ReadonlyMap<string, readonly number[]>;
  /** Where a thread may idle before it has finished, and when it can do nothing else. */
  readonly waits: readonly { readonly location: number; readonly blocked?: Formula }[];
  readonly asserts: boolean;
}

/** The location that a node stands for. A cycle of nodes that stand for each other gets an empty step. */
function resolve(flow: Flow, node: number): number {
  const { sameAs } = flow;
  const passed = new Set<number>();
  let end = node;
  for (let next = sameAs.get(end); next !== undefined && !passed.has(end); next = sameAs.get(end)) {
    passed.add(end);
    end = next;
  }
  for (const each of passed) sameAs.set(each, end);
  if (sameAs.delete(end)) flow.add(end, [{ transition: IDENTITY, text: "skip", marks: [] }], end);
  return end;
}

/** Locations are numbered kind by kind as they stand in the source, with the exit last. */
function order(a: Node, b: Node): number {
  const index = a.order.findIndex((value, place) => value !== b.order[place]);
  return index < 0 ? a.order.length - b.order.length : at(a.order, index) - (b.order[index] ?? 0);
}

function stepOf({ kind, position, move: { transition, text, marks, outside } }: Edge) {
  const labels = [...new Set(marks.filter((mark) => mark.startsWith("@")).map((mark) => mark.slice(1)))];
  return {
    kind,
    text,
    position,
    ...transition,
    ...(outside && { violates: "bounds" as const }),
    ...(labels[0] && { labels }),
  };
}

/** The graph of all kinds of thread, without what no thread can reach. */
export function graphOf({ threads, procedures }: Declared): Graph {
  const flow = new Flow(procedures);
  const starts = threads.map(({ body, scope }) => flow.thread(body, scope));
  // No thread reaches these, but their faults, labels and assertions count.
  for (const each of procedures.values()) if (!flow.called.has(each)) flow.thread(each.body, each.scope, each);
  const resolved = flow.nodes.map((_, node) => resolve(flow, node));
  const possible = flow.edges
    .filter(({ move }) => !isFalse(simplify(move.transition.guard)))
    .map((edge) => ({ ...edge, target: at(resolved, edge.target) }));
  const entries = starts.map((start) => at(resolved, start));
  const live = [...reachable(flow.nodes.length, possible, entries)].sort(
    (a, b) => order(at(flow.nodes, a), at(flow.nodes, b)) || a - b,
  );
  const nodes = live.map((node) => at(flow.nodes, node));
  const numbers = new Map(live.map((node, index) => [node, index]));
  const numberOf = (node: number) => numbers.get(node) as number;
  const edges = possible
    .filter(({ source }) => numbers.has(source))
    .sort((a, b) => numberOf(a.source) - numberOf(b.source));
  const marked = new Map([...flow.marks].map((mark): [string, number[]] => [mark, []]));
  for (const [id, { move }] of edges.entries())
    for (const mark of new Set(move.marks)) memo(marked, mark, () => []).push(id);
  const standing = new Map<string, number[]>();
  for (const [location, { labels }] of nodes.entries())
    for (const { text } of labels) memo(standing, text, () => []).push(location);
  return {
    locations: nodes.map(({ name, position }) => ({ ...(position && { position }), ...(name && { name }) })),
    entries: entries.map(numberOf),
    exits: [...nodes.keys()].filter((location) => !at(nodes, location).position),
    steps: edges.map((edge, id) => ({
      id,
      source: numberOf(edge.source),
      target: numberOf(edge.target),
      ...stepOf(edge),
    })),
    marked,
    standing,
    waits: nodes.flatMap(({ wait }, location) => (wait ? [{ location, ...wait }] : [])),
    asserts: flow.edges.some(({ kind, move }) => kind === "failure" && !move.outside),
  };
}

export function unknownLabel({ marked }: Graph, { text, position }: Word, others: readonly string[] = []): InputError {
  const labels = [...marked.keys()].filter((mark) => mark.startsWith("@")).map((mark) => mark.slice(1));
  return new InputError(
    `no statement is marked ${quoted(labelMark(text))}${suggestion(text, [...labels, ...others])}`,
    position,
  );
}

export function labelledLocations(graph: Graph, label: Word): readonly number[] {
  if (!graph.marked.has(labelMark(label.text))) throw unknownLabel(graph, label);
  return graph.standing.get(label.text) ?? [];
}
