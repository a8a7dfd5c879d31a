import { and, at, demand, FALSE, isFalse, not, range, variablesOf } from "@proofspace/logic";
import { localName, renamingThreads, rewrite, splitName } from "@proofspace/program";
import {
  contextAt,
  demandVocabulary,
  type Edge,
  type Environment,
  environmentArc,
  environmentWith,
  freshMark,
  type Goal,
  hasOthers,
  type Lemma,
  later,
  MAX_EDGES,
  type Reduction,
} from "./goal.ts";
import type { Arc } from "./places.ts";
import { ENVIRONMENT, ofThread } from "./preparation.ts";
import type { Setting } from "./setting.ts";

export function environmentOf(goal: Goal): Environment {
  demand(goal.environment !== undefined, "the rule needs an environment");
  return goal.environment;
}

export function environmentVocabulary(setting: Setting, goal: Goal): Set<string> {
  return new Set([...goal.variables, ...setting.indexer.locals.map((name) => localName(name, ENVIRONMENT))]);
}

/** The goal's runs in which some thread of the environment keeps moving, with that thread tracked as the last. */
export function withNamedThread(setting: Setting, goal: Goal): Goal {
  const { recurring, settled } = environmentOf(goal);
  const thread = goal.tracked + 1;
  const places = range(settled.length).filter(
    (place) => !isFalse(at(settled, place)) && goal.nodes.some((node) => hasOthers(setting, node.places, place)),
  );
  demand(places.length * goal.edges.length <= MAX_EDGES, "naming a thread makes too many edges");
  const nodeOf = (node: number, place: number) => node * places.length + places.indexOf(place);
  const nodes = goal.nodes.flatMap((node) =>
    places.map((place) => ({
      places: [...node.places, place],
      fact: and(node.fact, ofThread(at(settled, place), thread)),
    })),
  );
  const moves = freshMark(goal.marks);
  // A thread owes nothing of another kind's fairness, so each of its steps collects those marks.
  const fairMarks = (arc?: Arc) =>
    recurring.reduce((bits, { kind, steps }, index) => {
      const collects = !arc || kind !== setting.kindAt(arc.source) || steps.includes(arc.step);
      return collects ? bits | (moves << BigInt(index + 1)) : bits;
    }, moves);
  const toNamed = renamingThreads((name) => (name === `${ENVIRONMENT}` ? thread : undefined));
  const assigned = (name: string) =>
    splitName(name).thread === `${ENVIRONMENT}` ? localName(splitName(name).base, thread) : name;
  const edges = goal.edges.flatMap((edge): Edge[] => {
    const index = environmentArc(edge);
    const arc = index === undefined ? undefined : at(setting.graph.arcs, index);
    const byOthers = places
      .filter((place) => !arc || hasOthers(setting, [...at(goal.nodes, edge.source).places, place], arc.source))
      .map((place) => ({ ...edge, source: nodeOf(edge.source, place), target: nodeOf(edge.target, place) }));
    if (!arc || !places.includes(arc.source) || !places.includes(arc.target)) return byOthers;
    const own = {
      ...edge,
      ...rewrite(edge, toNamed, assigned),
      source: nodeOf(edge.source, arc.source),
      target: nodeOf(edge.target, arc.target),
      moves: [{ thread, arc: arc.id }],
      marks: edge.marks | fairMarks(arc),
    };
    return [...byOthers, own];
  });
  const variables = [...goal.variables, ...setting.indexer.locals.map((name) => localName(name, thread))];
  return later({ ...goal, variables, tracked: thread, nodes, marks: goal.marks | fairMarks() }, edges);
}

/** Proves a lemma of one thread of the environment, and then uses it of all. */
export interface Name extends Lemma {
  readonly rule: "name";
}

/** The lemma comes to hold of each thread that keeps moving. There are finitely many, so it comes to hold of all. */
export function name(setting: Setting, goal: Goal, { stops, settles }: Name): Reduction {
  const environment = environmentOf(goal);
  demand(settles.length === environment.settled.length, "a lemma needs one fact for each place");
  const allowed = environmentVocabulary(setting, goal);
  for (const fact of settles) demandVocabulary(allowed, variablesOf(fact), "a settled fact");
  const settled = environment.settled.map((fact, place) => and(fact, at(settles, place)));
  const edges = goal.edges.filter((edge) => !stops.some((arc) => arc === environmentArc(edge)));
  const ofOne = { ...withNamedThread(setting, goal), lemma: { stops, settles } };
  return {
    obligations: [],
    goals: [ofOne, later({ ...goal, environment: environmentWith(setting, environment.recurring, settled) }, edges)],
  };
}

/** The runs of this goal satisfy its lemma. */
export function conclude(setting: Setting, goal: Goal): Reduction {
  const { lemma, tracked } = goal;
  demand(lemma !== undefined, "there is no lemma to conclude");
  const stopped = (edge: Edge) => edge.moves.some(({ thread, arc }) => thread === tracked && lemma.stops.includes(arc));
  demand(!goal.edges.some((edge) => edge.recurs && stopped(edge)), "a step that the lemma stops may still recur");
  const obligations = goal.nodes.map(({ places, fact }, node) => ({
    says: `the named thread satisfies its settled fact at node ${node}`,
    refutation: and(
      not(ofThread(lemma.settles[at(places, tracked - 1)] ?? FALSE, tracked)),
      fact,
      contextAt(setting, goal, node),
    ),
  }));
  return { obligations, goals: [] };
}
