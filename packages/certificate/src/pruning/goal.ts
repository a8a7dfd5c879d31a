import { and, at, demand, type Formula, type Obligation, TRUE } from "@proofspace/logic";
import { IDENTITY, type Transition } from "@proofspace/program";
import type { Named } from "./places.ts";
import { ENVIRONMENT, type Setting } from "./setting.ts";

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
}

/** A way in, from any state that satisfies its guard. */
export interface Entry extends Transition {
  readonly target: number;
}

export interface Environment {
  /**
   * Sets of steps. Each thread of the environment takes a step of each infinitely often, so all move if there is one.
   */
  readonly recurring: readonly (readonly number[])[];
  /** For each place, a fact of every thread of the environment that is there and keeps moving. */
  readonly settled: readonly Formula[];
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

export function trackedAt(node: Node): Named[] {
  return node.places.map((place, index) => ({ thread: index + 1, place }));
}

/** What the invariants say at a node, with these threads of the environment named too. */
export function contextAt(setting: Setting, goal: Goal, node: number, others: readonly Named[] = []): Formula {
  const named = [...trackedAt(at(goal.nodes, node)), ...others];
  if (!goal.environment) return setting.alone(named);
  // Without fairness a thread may stop anywhere, and nothing settles of it.
  return setting.amongOthers(named, goal.environment.recurring.length > 0 ? goal.environment.settled : undefined);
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
  return and(at(goal.nodes, edge.source).fact, edge.guard, contextOf(setting, goal, edge));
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
