import {
  contextAt,
  ENVIRONMENT,
  environmentArc,
  environmentVocabulary,
  type Goal,
  type Name,
  withNamedThread,
} from "@proofspace/certificate";
import {
  all,
  and,
  at,
  conjuncts,
  FALSE,
  type Formula,
  formulaKey,
  isFalse,
  isTrue,
  some,
  substitute,
  TRUE,
  uniqueBy,
  variablesOf,
} from "@proofspace/logic";
import { renamingThreads } from "@proofspace/program";
import { MAX_SETTLED_CASES } from "../budgets.ts";
import { prune } from "../prune.ts";
import { type Context, holesOf, type Tactic } from "../tactic.ts";

/** What follows from each of the facts: their common conjuncts and, if they are few, the cases that remain. */
function weakest(facts: readonly Formula[]): readonly Formula[] {
  const keys = facts.map((fact) => new Set(conjuncts(fact).map(formulaKey)));
  const isCommon = (part: Formula) => keys.every((held) => held.has(formulaKey(part)));
  const rests = uniqueBy(
    facts.map((fact) => all(conjuncts(fact).filter((part) => !isCommon(part)))),
    formulaKey,
  );
  return [...conjuncts(at(facts, 0)).filter(isCommon), rests.length <= MAX_SETTLED_CASES ? some(rests) : TRUE];
}

/** What the named thread satisfies at a place in all the open goals, and was not yet known of the environment. */
function settledAt(goal: Goal, { setting, bench }: Context, open: readonly Goal[], place: number): Formula {
  const settled = goal.environment?.settled[place] ?? FALSE;
  const toEnvironment = renamingThreads((thread) => (thread === `${goal.tracked + 1}` ? ENVIRONMENT : undefined));
  const nodes = open.flatMap(({ nodes }) => nodes).filter(({ places }) => places[goal.tracked] === place);
  if (nodes.length === 0) return isFalse(settled) ? TRUE : FALSE;
  const allowed = environmentVocabulary(setting, goal);
  const parts = weakest(nodes.map(({ fact }) => substitute(fact, toEnvironment))).filter(
    (part) => !isTrue(part) && [...variablesOf(part)].every((name) => allowed.has(name)),
  );
  const known = goal.nodes.map(({ fact }, node) =>
    bench.solver.consequences(
      and(settled, fact, contextAt(setting, goal, node, [{ thread: ENVIRONMENT, place }])),
      parts,
    ),
  );
  return all(parts.filter((_, index) => known.some((follows) => !follows[index])));
}

/** The strongest lemma that the open goals of the named thread allow, unless it says nothing new. */
function lemmaOf(goal: Goal, context: Context, open: readonly Goal[]): Name | undefined {
  const moves = open.flatMap(({ edges }) => edges.filter(({ recurs }) => recurs)).flatMap((edge) => edge.moves);
  const taken = new Set(moves.filter(({ thread }) => thread === goal.tracked + 1).map(({ arc }) => arc));
  const stops = [...new Set(goal.edges.flatMap((edge) => environmentArc(edge) ?? []))].filter((arc) => !taken.has(arc));
  const settles = context.setting.graph.places.map((_, place) => settledAt(goal, context, open, place));
  return stops.length > 0 || !settles.every(isTrue) ? { rule: "name", stops, settles } : undefined;
}

/**
 * Tracks an arbitrary thread of the environment, prunes with these tactics, and says of all what remains possible for
 * it.
 */
export function nameThread(tactics: readonly Tactic[]): Tactic {
  return (goal, context) => {
    if (!goal.environment) return undefined;
    const sketch = prune(withNamedThread(context.setting, goal), context, tactics);
    const open = holesOf(sketch).map((hole) => hole.goal);
    const lemma = lemmaOf(goal, context, open);
    return lemma && [lemma, ...sketch.map((step) => (step.rule === "hole" ? ({ rule: "conclude" } as const) : step))];
  };
}
