import {
  all,
  and,
  at,
  conjuncts,
  demand,
  type Formula,
  isFalse,
  not,
  type Obligation,
  simplify,
  some,
  termVariables,
  variable,
  variablesOf,
} from "@proofspace/logic";
import { after, choiceName, compose, cycles, outgoing, reachable, type Transition } from "@proofspace/program";
import {
  demandVocabulary,
  describeEdge,
  type Edge,
  type Entry,
  type Goal,
  MAX_EDGES,
  premise,
  type Reduction,
} from "./goal.ts";
import type { Setting } from "./setting.ts";

/** The edges of each reachable component in which a run could stay for ever and collect every mark. */
export function acceptingComponents(goal: Goal): Edge[][] {
  const starts = goal.entries.map(({ target }) => target);
  const reached = reachable(goal.nodes.length, goal.edges, starts);
  const recurring = goal.edges.filter((edge) => edge.recurs && reached.has(edge.source));
  return cycles(goal.nodes.length, recurring).filter(
    (edges) => (goal.marks & ~edges.reduce((marks, edge) => marks | edge.marks, 0n)) === 0n,
  );
}

/** A run ends in one accepting component, which it enters for the last time by some entry or other edge. */
export function components(setting: Setting, goal: Goal): Reduction {
  const starts = goal.entries.map(({ target }) => target);
  const reached = reachable(goal.nodes.length, goal.edges, starts);
  const arriving = goal.nodes.map((): Edge[] => []);
  for (const edge of goal.edges) if (reached.has(edge.source)) at(arriving, edge.target).push(edge);
  const goals = acceptingComponents(goal).map((inner): Goal => {
    const members = [...new Set(inner.map(({ source }) => source))].sort((a, b) => a - b);
    const numbers = new Map(members.map((node, index) => [node, index]));
    const renumber = (node: number) => numbers.get(node) as number;
    const crossing = members
      .flatMap((node) => at(arriving, node))
      .filter((edge) => !edge.recurs || !numbers.has(edge.source))
      .map((edge) => ({
        guard: premise(setting, goal, edge),
        updates: edge.updates,
        choices: edge.choices,
        target: edge.target,
      }));
    const entries = [...goal.entries.filter(({ target }) => numbers.has(target)), ...crossing];
    return {
      ...goal,
      nodes: members.map((node) => at(goal.nodes, node)),
      edges: inner.map((edge) => ({ ...edge, source: renumber(edge.source), target: renumber(edge.target) })),
      entries: entries.map((entry) => ({ ...entry, target: renumber(entry.target) })),
    };
  });
  return { obligations: [], goals };
}

/** A copy of a node with one more fact. */
export interface Copy {
  readonly of: number;
  readonly fact: Formula;
  /** For each edge that leaves the original, in order, the copies that it may lead to. None if it is impossible. */
  readonly next: readonly (readonly number[])[];
}

/** Replaces the nodes by copies. It gives invariants, settled facts, cases and impossible steps alike. */
export interface Refine {
  readonly rule: "refine";
  readonly copies: readonly Copy[];
  /** For each entry, the copies that it may lead to. */
  readonly entries: readonly (readonly number[])[];
}

/** Whenever a run is in a copy and satisfies its fact, its next step takes it to another whose fact it satisfies. */
export function refine(setting: Setting, goal: Goal, { copies, entries: entered }: Refine): Reduction {
  const obligations: Obligation[] = [];
  const allowed = new Set(goal.variables);
  const follow = <T extends Entry>(way: T, before: Formula, targets: readonly number[], what: string): T[] => {
    demand(
      targets.every((target) => at(copies, target).of === way.target),
      `${what} is sent to a copy of another node`,
    );
    const facts = targets.map((target) => after(way, at(copies, target).fact));
    const says = `${what} ${targets.length === 0 ? "is impossible" : "establishes the facts of its target"}`;
    obligations.push({ says, refutation: and(before, not(some(facts))) });
    if (targets.length === 1) return [{ ...way, target: at(targets, 0) }];
    return targets.map((target, index) => ({ ...way, target, guard: and(way.guard, at(facts, index)) }));
  };

  demand(entered.length === goal.entries.length, "a refinement must follow every entry");
  const entries = goal.entries.flatMap((entry, index) =>
    follow(entry, entry.guard, at(entered, index), `an entry to node ${entry.target}`),
  );
  const out = outgoing(goal.nodes.length, goal.edges);
  const edges = copies.flatMap(({ of, fact, next }, source) => {
    demandVocabulary(allowed, variablesOf(fact), "a node's fact");
    demand(next.length === at(out, of).length, "a refinement must follow every edge");
    return at(out, of).flatMap((edge, index) =>
      follow(
        { ...edge, source },
        and(fact, premise(setting, goal, edge)),
        at(next, index),
        describeEdge(setting, edge),
      ),
    );
  });
  const nodes = copies.map(({ of, fact }) => ({ ...at(goal.nodes, of), fact: and(at(goal.nodes, of).fact, fact) }));
  return { obligations, goals: [{ ...goal, nodes, edges, entries }] };
}

/** Bypasses nodes that have no loop of their own, one after the other. */
export interface Join {
  readonly rule: "join";
  readonly nodes: readonly number[];
}

/** Joins each way into a node with each edge out of it. The product already holds all that other threads can tell. */
export function join(goal: Goal, { nodes: bypassed }: Join): Reduction {
  demand(!goal.environment, "edges cannot be joined beside an environment");
  const arriving = goal.nodes.map(() => new Set<Edge | Entry>());
  const leaving = goal.nodes.map(() => new Set<Edge>());
  let created = 0;
  const link = (way: Edge | Entry) => {
    demand(created++ <= MAX_EDGES, "joining makes too many edges");
    at(arriving, way.target).add(way);
    if ("source" in way) at(leaving, way.source).add(way);
  };
  for (const way of [...goal.entries, ...goal.edges]) link(way);
  for (const node of bypassed) {
    const [ins, outs] = [[...at(arriving, node)], [...at(leaving, node)]];
    demand(
      outs.every(({ target }) => target !== node),
      `node ${node} has a loop, and cannot be bypassed`,
    );
    for (const way of ins) if ("source" in way) at(leaving, way.source).delete(way);
    for (const edge of outs) at(arriving, edge.target).delete(edge);
    at(arriving, node).clear();
    at(leaving, node).clear();
    for (const first of ins) {
      for (const second of outs) {
        const both = compose(first, { ...second, guard: and(at(goal.nodes, node).fact, second.guard) });
        const joined = { ...both, guard: simplify(both.guard), target: second.target };
        if (isFalse(joined.guard)) continue;
        if (!("source" in first)) link(joined);
        else {
          const [moves, marks] = [[...first.moves, ...second.moves], first.marks | second.marks];
          link({ ...joined, source: first.source, moves, marks, recurs: first.recurs && second.recurs });
        }
      }
    }
  }
  const entries = arriving.flatMap((ways) => [...ways].filter((way) => !("source" in way)));
  return { obligations: [], goals: [{ ...goal, edges: leaving.flatMap((edges) => [...edges]), entries }] };
}

/** Forgets every variable but these. */
export interface Slice {
  readonly rule: "slice";
  readonly keep: readonly string[];
}

/** Dropping conjuncts, and choosing freely what was computed from a forgotten variable, only adds runs. */
export function slice(goal: Goal, { keep }: Slice): Reduction {
  demand(!goal.environment, "variables cannot be forgotten beside an environment");
  const kept = new Set(keep);
  const forgotten = new Set(goal.variables.filter((name) => !kept.has(name)));
  const isKnown = (names: Set<string>) => [...names].every((name) => !forgotten.has(name));
  const weaken = (formula: Formula) => all(conjuncts(formula).filter((part) => isKnown(variablesOf(part))));
  const cut = <T extends Transition>(way: T): T => {
    let { choices } = way;
    const updates = [...way.updates]
      .filter(([name]) => !forgotten.has(name))
      .map(([name, value]) => [name, isKnown(termVariables(value)) ? value : variable(choiceName(choices++))] as const);
    return { ...way, guard: weaken(way.guard), updates: new Map(updates), choices };
  };
  const nodes = goal.nodes.map((node) => ({ ...node, fact: weaken(node.fact) }));
  const variables = goal.variables.filter((name) => kept.has(name));
  return {
    obligations: [],
    goals: [{ ...goal, variables, nodes, edges: goal.edges.map(cut), entries: goal.entries.map(cut) }],
  };
}
