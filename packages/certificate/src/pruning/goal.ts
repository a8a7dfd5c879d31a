import { and, at, demand, type Formula, type Obligation, TRUE } from "@proofspace/logic";
import { IDENTITY, type Transition } from "@proofspace/program";
import type { Named } from "./places.ts";
import { ENVIRONMENT } from "./preparation.ts";
import type { Setting } from "./setting.ts";
import type { Fairness } from "./violations.ts";
import type { Watcher } from "./watchers.ts";

/** No goal may have more edges than this, so that no certificate can exhaust the checker's memory. */
export const MAX_EDGES = 400_000;

/**
 * The violating runs that are still to be ruled out. From some time on each of them follows this graph: it comes in
 * by an entry, satisfies each node's fact while there, and collects every mark infinitely often.
 */
export interface Goal {
  /** The variables that facts and ranks may read. Any other name in an edge is free each time that it is taken. */
  readonly variables: readonly string[];
  /** Threads 1 to `tracked` have their places in the nodes and their locals among the variables. */
  readonly tracked: number;
  readonly nodes: readonly Node[];
  readonly edges: readonly Edge[];
  readonly entries: readonly Entry[];
  readonly marks: bigint;
  /** The other threads, unless all are tracked. */
  readonly environment?: Environment;
  /** Under the rule `name`: the runs may remain if they satisfy this of the last tracked thread. */
  readonly lemma?: Lemma;
}

export interface Node {
  readonly places: readonly number[];
  readonly fact: Formula;
}

/** A tracked thread, or `ENVIRONMENT`, takes an arc of the thread graph. */
export interface Move {
  readonly thread: number;
  readonly arc: number;
}

export interface Edge extends Transition {
  readonly source: number;
  readonly target: number;
  /** One move, or several if edges were joined. */
  readonly moves: readonly Move[];
  readonly marks: bigint;
  /** If false, the runs take it only finitely often. */
  readonly recurs: boolean;
  /** What the property demands of the state before it, exactly. The guard holds what follows for the named threads. */
  readonly condition?: Formula;
}

/** A way in, from any state that satisfies its guard. */
export interface Entry extends Transition {
  readonly target: number;
}

export interface Environment {
  /** All threads of a kind keep moving if one of these is about it. */
  readonly recurring: readonly Fairness[];
  /** For each place, a fact of every thread of the environment that is there and keeps moving. */
  readonly settled: readonly Formula[];
  /** The same facts of all its threads there. Without fairness a thread may stop anywhere, and nothing settles of it. */
  readonly known: readonly Formula[];
}

/** What comes to hold of every thread of the environment that keeps moving. */
export interface Lemma {
  /** Arcs that it takes only finitely often. */
  readonly stops: readonly number[];
  /** For each place, a fact over the goal's variables and the locals of thread `ENVIRONMENT`. */
  readonly settles: readonly Formula[];
}

/** What applying a rule leaves to show. */
export interface Reduction {
  readonly obligations: readonly Obligation[];
  readonly goals: readonly Goal[];
}

export function trackedAt(node: Pick<Node, "places">): Named[] {
  return node.places.map((place, index) => ({ thread: index + 1, place }));
}

export function environmentWith(
  { graph }: Setting,
  recurring: readonly Fairness[],
  settled: readonly Formula[],
): Environment {
  const known = graph.places.map(({ kind }, place) =>
    recurring.some((fairness) => fairness.kind === kind) ? at(settled, place) : TRUE,
  );
  return { recurring, settled, known };
}

/** A goal of the watcher's runs, but for its graph. */
export function bareGoal(
  setting: Setting,
  { kinds, marks, recurring }: Watcher,
): Omit<Goal, "nodes" | "edges" | "entries"> {
  const goal = { variables: setting.indexer.variables(kinds.length), tracked: kinds.length, marks };
  if (setting.instance) return goal;
  const unsettled = setting.graph.places.map(() => TRUE);
  const variables = [...goal.variables, ...(setting.counting ? setting.counters : [])];
  return { ...goal, variables, environment: environmentWith(setting, recurring, unsettled) };
}

/** The sets of steps of which a thread of the environment at this place takes one infinitely often. */
export function recurringAt(setting: Setting, { environment }: Goal, place: number): (readonly number[])[] {
  return (environment?.recurring ?? []).flatMap(({ kind, steps }) => (kind === setting.kindAt(place) ? [steps] : []));
}

/** Whether the environment may have a thread at this place, beside tracked threads at those. With no kinds it may. */
export function hasOthers(setting: Setting, tracked: readonly number[], place: number): boolean {
  return !setting.question.program.kinds || setting.fits([...tracked, place]);
}

/** What the invariants say at a node, with these threads of the environment named too. */
export function contextAt(setting: Setting, goal: Goal, node: number, others: readonly Named[] = []): Formula {
  const named = [...trackedAt(at(goal.nodes, node)), ...others];
  return goal.environment ? setting.amongOthers(named, goal.environment.known) : setting.alone(named);
}

/** The arc of an edge that a thread of the environment takes, if one does. */
export function environmentArc(edge: Edge): number | undefined {
  return edge.moves[0]?.thread === ENVIRONMENT ? edge.moves[0].arc : undefined;
}

/** What is known as an edge begins, beside its guard and its source's fact. */
export function contextOf(setting: Setting, goal: Goal, edge: Edge): Formula {
  const arc = environmentArc(edge);
  if (arc === undefined) return contextAt(setting, goal, edge.source);
  const place = at(setting.graph.arcs, arc).source;
  return and(
    contextAt(setting, goal, edge.source, [{ thread: ENVIRONMENT, place }]),
    goal.environment?.settled[place] ?? TRUE,
  );
}

/** All that is known when an edge is taken. */
export function premise(setting: Setting, goal: Goal, edge: Edge): Formula {
  const source = at(goal.nodes, edge.source);
  const arc = environmentArc(edge);
  const mover = arc === undefined ? [] : [{ thread: ENVIRONMENT, place: at(setting.graph.arcs, arc).source }];
  const known = setting.completed(and(source.fact, edge.guard), [...trackedAt(source), ...mover]);
  return and(known, contextOf(setting, goal, edge));
}

/** The same runs from a later time on, when they may be at any node and take only these edges, less the finite ones. */
export function later(goal: Goal, edges: readonly Edge[] = goal.edges): Goal {
  const entries = goal.nodes.map((_, target) => ({ ...IDENTITY, target }));
  return { ...goal, edges: edges.filter((edge) => edge.recurs), entries };
}

/** A mark that the goal does not use. */
export function freshMark(marks: bigint): bigint {
  return 1n << BigInt(marks.toString(2).length);
}

export function demandVocabulary(allowed: ReadonlySet<string>, used: Iterable<string>, what: string): void {
  for (const name of used) demand(allowed.has(name), `${what} reads ${name}, which is not one of its variables`);
}

/** An edge, for the text of an obligation. */
export function describeEdge(setting: Setting, edge: Edge): string {
  const lines = edge.moves.map(
    ({ arc }) => setting.question.program.steps[at(setting.graph.arcs, arc).step]?.position.line,
  );
  return `the edge from node ${edge.source} to node ${edge.target}${lines.length > 0 ? ` (line ${lines[0]})` : ""}`;
}
