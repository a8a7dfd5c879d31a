import {
  acceptingComponents,
  contextAt,
  type Edge,
  environmentArc,
  type Goal,
  premise,
  type Refine,
} from "@proofspace/certificate";
import { all, and, at, Bounds, type Comparison, FALSE, type Formula, isTrue, memo, range } from "@proofspace/logic";
import { after, outgoing, reachable, type Transition } from "@proofspace/program";
import type { Context } from "../tactic.ts";

/** A node, with the predicates that hold there on some ways to it. */
interface Copy {
  readonly of: number;
  holding: readonly number[];
  next: number[][];
}

/** The conjunction, less the parts that an earlier one plainly implies. */
function conjunction(parts: readonly Comparison[]): Formula {
  const bounds = new Bounds();
  const kept: Formula[] = [];
  for (const part of ["==", ">=", "!="].flatMap((kind) => parts.filter((one) => one.kind === kind))) {
    if (!isTrue(bounds.reduce(part))) kept.push(part);
    bounds.assume(part);
  }
  return all(kept);
}

/** Follows a goal from its entries, and remembers which of some predicates hold. */
export class Abstraction {
  private readonly copies: Copy[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly pending = new Set<Copy>();
  private readonly undecided = new Map<number, readonly number[]>();
  private readonly posts = new Map<string, readonly boolean[]>();
  /** The nodes from which a run can still violate the property. No other is worth a query. */
  private readonly live: ReadonlySet<number>;

  /**
   * With `merge`, each node has one copy, with what holds on every way to it. Of an edge that `isOthers`, only what it
   * writes is looked at.
   */
  constructor(
    private readonly goal: Goal,
    private readonly context: Context,
    private readonly predicates: readonly Comparison[],
    private readonly merge: boolean,
    private readonly isOthers = (edge: Edge) => environmentArc(edge) !== undefined && edge.source === edge.target,
  ) {
    const reversed = goal.edges.map(({ source, target }) => ({ source: target, target: source }));
    const accepting = acceptingComponents(goal).flatMap((edges) => edges.map(({ source }) => source));
    this.live = reachable(goal.nodes.length, reversed, accepting);
  }

  private fact(holding: readonly number[]): Formula {
    return conjunction(holding.map((index) => at(this.predicates, index)));
  }

  /** The predicates that what is known at a node does not imply. */
  private undecidedAt(node: number): readonly number[] {
    return memo(this.undecided, node, () => {
      const { goal, context, predicates } = this;
      const known = and(at(goal.nodes, node).fact, contextAt(context.setting, goal, node));
      const follows = context.bench.solver.consequences(known, predicates);
      return range(predicates.length).filter((index) => !follows[index]);
    });
  }

  /** The candidates that hold after a transition, or undefined if it is impossible. */
  private post(before: Formula, way: Transition, candidates: readonly number[], key: string): number[] | undefined {
    const claims = candidates.map((index) => after(way, at(this.predicates, index)));
    const [impossible, ...follows] = memo(this.posts, `${key} ${candidates}`, () =>
      this.context.bench.solver.consequences(before, [FALSE, ...claims]),
    );
    return impossible ? undefined : candidates.filter((_, index) => follows[index]);
  }

  private across({ holding }: Copy, edge: Edge, index: number): number[] | undefined {
    if (!this.live.has(edge.target)) return [];
    const known = this.merge ? this.copies[this.numbers.get(`${edge.target}`) ?? -1]?.holding : undefined;
    const candidates = known ?? this.undecidedAt(edge.target);
    const before = () => and(this.fact(holding), premise(this.context.setting, this.goal, edge));
    const key = `${edge.source} ${index} ${holding}`;
    if (!this.isOthers(edge)) return this.post(before(), edge, candidates, key);
    // What another thread only tests is not remembered, or each node would get a copy for each order of its steps.
    const written = candidates.filter((one) => after(edge, at(this.predicates, one)) !== this.predicates[one]);
    const regained = written.length === 0 ? [] : this.post(before(), edge, written, key);
    return regained && candidates.filter((one) => (written.includes(one) ? regained : holding).includes(one));
  }

  private arrive(of: number, holding: readonly number[] | undefined): number[] {
    if (!holding) return [];
    const number = memo(this.numbers, this.merge ? `${of}` : `${of} ${holding}`, () => {
      const copy = { of, holding, next: [] };
      this.pending.add(copy);
      return this.copies.push(copy) - 1;
    });
    const copy = at(this.copies, number);
    const common = copy.holding.filter((index) => holding.includes(index));
    if (common.length < copy.holding.length) {
      copy.holding = common;
      this.pending.add(copy);
    }
    return [number];
  }

  /** The refinement, unless it has more copies than this. */
  refinement(limit: number): Refine | undefined {
    const { goal } = this;
    const entries = goal.entries.map((entry, index) => {
      const informative = this.live.has(entry.target) && !(isTrue(entry.guard) && entry.updates.size === 0);
      const holding = informative
        ? this.post(entry.guard, entry, this.undecidedAt(entry.target), `entry ${index}`)
        : [];
      return this.arrive(entry.target, holding);
    });
    const out = outgoing(goal.nodes.length, goal.edges);
    for (const copy of this.pending) {
      if (this.copies.length > limit) return undefined;
      this.pending.delete(copy);
      this.context.bench.solver.charge(20 * at(out, copy.of).length);
      copy.next = at(out, copy.of).map((edge, index) => this.arrive(edge.target, this.across(copy, edge, index)));
    }
    return {
      rule: "refine",
      copies: this.copies.map(({ of, holding, next }) => ({ of, fact: this.fact(holding), next })),
      entries,
    };
  }
}
