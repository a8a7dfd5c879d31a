import {
  boundOf,
  type Edge,
  ENVIRONMENT,
  type Goal,
  type Pigeonhole,
  pigeonhole,
  premise,
  type Setting,
  totalWidth,
} from "@proofspace/certificate";
import {
  add,
  and,
  at,
  coefficientOf,
  comparisonsOf,
  constant,
  evaluate,
  type Formula,
  ge,
  isFalse,
  isLinear,
  le,
  lt,
  memo,
  or,
  range,
  scale,
  substituteTerm,
  subtract,
  summandsKey,
  type Term,
  TRUE,
  termKey,
  termVariables,
  uniqueBy,
  type Valuation,
  variable,
  variablesOf,
} from "@proofspace/logic";
import { localName, renamingThreads } from "@proofspace/program";
import { findSpans } from "../invariants/spans.ts";
import type { Context, Tactic } from "../tactic.ts";

/** Whether the invariants keep a local of two threads at these places apart, or the threads themselves. */
function differ({ preparation }: Setting, local: string, first: number, second: number): boolean {
  const covers = (sets: readonly (readonly number[])[]) => sets[0]?.includes(first) && sets[1]?.includes(second);
  const compares = (fact: Formula) =>
    fact.kind !== "==" && [1, 2].every((thread) => variablesOf(fact).has(localName(local, thread)));
  return preparation.invariants.some(
    ({ at: sets, fact }) => (covers(sets) || covers(sets.toReversed())) && (isFalse(fact) || compares(fact)),
  );
}

/** The terms over the goal's variables with which something compares a local, and their neighbours. */
function comparands(goal: Goal, { setting }: Context, local: string, width: Term): Term[] {
  const own = localName(local, ENVIRONMENT);
  const toEnvironment = renamingThreads(() => ENVIRONMENT);
  const facts = setting.preparation.invariants.filter((invariant) => invariant.at.length === 1).map(({ fact }) => fact);
  const terms = [...facts, ...(goal.environment?.settled ?? [])]
    .flatMap((fact) => comparisonsOf(fact))
    .map(({ term }) => substituteTerm(term, toEnvironment));
  const solved = terms
    .filter((term) => isLinear(term) && coefficientOf(term, own) ** 2n === 1n)
    .map((term) => subtract(variable(own), scale(coefficientOf(term, own), term)))
    .flatMap((term) => [term, add(term, width, -1)])
    .filter((term) => [...termVariables(term)].every((name) => goal.variables.includes(name)));
  return uniqueBy(
    solved.flatMap((term) => [0, 1, -1].map((offset) => add(term, offset))),
    termKey,
  );
}

/** What is known of one local of the environment's threads, place by place. */
class Bounds {
  readonly value: Term;
  private readonly terms: readonly Term[];
  private readonly follows = new Map<number, readonly boolean[]>();

  constructor(
    private readonly goal: Goal,
    private readonly context: Context,
    local: string,
    private readonly width: Term,
  ) {
    this.value = variable(localName(local, ENVIRONMENT));
    this.terms = comparands(goal, context, local, width).sort((a, b) => Number(a.constant - b.constant));
  }

  private followsAt(place: number): readonly boolean[] {
    return memo(this.follows, place, () => {
      const { environment } = this.goal;
      const settled = environment?.known[place] ?? TRUE;
      const known = and(
        settled,
        this.context.setting.among([{ thread: ENVIRONMENT, place }], () => TRUE),
      );
      const [first, last] = [this.value, add(this.value, this.width, -1)];
      const relations = [
        (term: Term) => ge(first, term),
        (term: Term) => le(last, term),
        (term: Term) => or(lt(term, first), lt(last, term)),
      ];
      const claims = relations.flatMap((relation) => this.terms.map(relation));
      return this.context.bench.solver.consequences(known, claims);
    });
  }

  /** The tightest bounds on the local of every thread at these places, and the values between that none has. */
  at(places: readonly number[]) {
    const [lows, highs, differing] = range(3).map((relation) =>
      this.terms.filter((_, index) =>
        places.every((place) => this.followsAt(place)[relation * this.terms.length + index]),
      ),
    ) as [Term[], Term[], Term[]];
    return {
      lows: uniqueBy(lows.toReversed(), summandsKey),
      highs: uniqueBy(highs, summandsKey),
      vacancies: differing.filter((term) => !lows.includes(term) && !highs.includes(term)),
    };
  }
}

/** The sets of places to count for a local: as many as may be occupied and keep it distinct, and each of them alone. */
function countable(goal: Goal, { setting }: Context, local: string): number[][] {
  const isOccupied = (place: number) =>
    !isFalse(goal.environment?.settled[place] ?? TRUE) || goal.nodes.some(({ places }) => places.includes(place));
  const alone = range(setting.graph.places.length).filter(
    (place) => isOccupied(place) && differ(setting, local, place, place),
  );
  const together = alone.filter((place) => alone.every((other) => differ(setting, local, place, other)));
  return uniqueBy([together, ...alone.map((place) => [place])], String).filter((places) => places.length > 0);
}

function* candidates(goal: Goal, context: Context): Generator<Pigeonhole> {
  const { setting } = context;
  const spans = findSpans(setting);
  for (const local of setting.indexer.locals) {
    const span = spans.find(({ start }) => start === local);
    const width = span && setting.indexer.term(span.width, ENVIRONMENT);
    const bounds = new Bounds(goal, context, local, width ?? constant(1));
    for (const places of countable(goal, context, local).filter((some) => totalWidth(setting, some, width))) {
      const { lows, highs, vacancies } = bounds.at(places);
      const counted = { rule: "pigeonhole", places, value: bounds.value, ...(width && { width }) } as const;
      for (const vacancy of [{}, ...vacancies.map((vacant) => ({ vacant }))]) {
        for (const low of lows) for (const high of highs) yield { ...counted, low, high, ...vacancy };
      }
    }
  }
}

/** Counts threads with distinct values between two bounds, if that makes a step impossible. */
export const countPigeons: Tactic = (goal, context) => {
  const { setting, bench } = context;
  if (!goal.environment || !setting.counting) return undefined;
  // An edge that was possible under one bound is mostly possible, in the same state, under the next.
  const models = goal.edges.map((): Valuation[] => []);
  for (const rule of candidates(goal, context)) {
    const bound = boundOf(setting, rule);
    const isLost = (edge: Edge, index: number) => {
      if (at(models, index).some((model) => evaluate(bound, model))) return false;
      const model = bench.solver.model(and(bound, premise(setting, goal, edge)));
      if (typeof model !== "string") at(models, index).push(model);
      return model === "unsat";
    };
    if (!goal.edges.some(isLost)) continue;
    const { obligations } = pigeonhole(setting, goal, rule);
    if (obligations.every(({ refutation }) => bench.solver.check(refutation) === "unsat")) return [rule];
  }
  return undefined;
};
