import type { Counterexample } from "@proofspace/certificate";
import { at, formulaKey, memo, termKey } from "@proofspace/logic";
import { assigningOnly, outgoing } from "@proofspace/program";
import { MAX_CYCLE_LENGTH, MAX_CYCLES, MAX_NESTING, PERSISTENCE, REPETITION_QUERY_WORK } from "../budgets.ts";
import { accelerate } from "./accelerate.ts";
import { Backoff } from "./backoff.ts";
import type { PathGraph } from "./graph.ts";
import { concatenate, type Edge, type Path } from "./path.ts";
import { candidateCycle, type Proposal, type Refuter } from "./refuter.ts";
import type { Leg, Trace } from "./trace.ts";
import { plainlyEnds } from "./transient.ts";

/** An edge of the graph, or one that accelerates a cycle of links. */
interface Link extends Edge {
  readonly id: number;
  readonly repeats?: Cycle;
  readonly recurs: boolean;
  readonly nesting: number;
  visits: number;
}

/** What is known of a cycle of links. */
interface Cycle {
  /** None if it cannot run twice in a row. */
  readonly path: Path | undefined;
  readonly nesting: number;
  /** What the plug-ins find when the run may come in any state: unknown at first, and none if it is hopeless. */
  general?: readonly Proposal[];
}

/** A cycle that a trace has just gone round, and the legs by which it did. */
interface Lap {
  readonly cycle: Cycle;
  readonly legs: readonly Leg<Link>[];
}

/**
 * The thorough search, in the manner of LoAT: depth-first symbolic execution.
 * Each cycle that it goes round is offered to the plug-ins, and then accelerated, so that long loops take one step.
 */
export class Walker {
  private readonly linksFrom: readonly (readonly Link[])[];
  private readonly cycles = new Map<string, Cycle>();
  private readonly shortcuts = new Map<string, Link>();
  private readonly backoff = new Backoff<Cycle>();

  constructor(
    private readonly graph: PathGraph,
    private readonly refuter: Refuter,
    private readonly effort: number,
    /** Offered each trace that has just come to a loop. */
    private readonly arrived?: (trace: Trace<Edge>) => Counterexample | undefined,
  ) {
    this.linksFrom = outgoing(
      graph.locations,
      graph.edges.map((edge, id): Link => ({ ...edge, id, recurs: graph.recurring.has(edge), nesting: 0, visits: 0 })),
    );
  }

  /** Searches afresh from the entry, for up to this many steps. It prefers the edges that it has taken least. */
  walk(steps: number): Counterexample | undefined {
    const start = this.refuter.start<Link>();
    const open = start ? [this.successors(start, [])] : [];
    for (let left = steps; open.length > 0 && left > 0; left--) {
      const { done, value: trace } = at(open, open.length - 1).next();
      if (done) {
        open.pop();
        continue;
      }
      const link = trace.last?.path;
      const arrives = link && !link.recurs && at(this.linksFrom, link.target).some(({ recurs }) => recurs);
      const resumed = arrives && this.arrived?.(trace);
      if (resumed) return resumed;
      const laps = this.lapsOf(trace);
      for (const lap of laps) {
        const counterexample = this.refute(trace, lap);
        if (counterexample) return counterexample;
      }
      if (!laps.some(isRedundant) || this.refuter.random.below(PERSISTENCE) === 0)
        open.push(this.successors(trace, laps));
    }
    return undefined;
  }

  private *successors(trace: Trace<Link>, laps: readonly Lap[]): Generator<Trace<Link>, undefined> {
    const { random } = this.refuter;
    for (const lap of laps) {
      const shortcut = !isRedundant(lap) && this.shortcut(trace, lap);
      const next = shortcut && trace.follow(shortcut);
      if (next) yield next;
    }
    const links = at(this.linksFrom, trace.last?.path.target ?? this.graph.entry);
    // Links that were taken less come first, mostly, and of new ones those that can recur.
    const ranked = links.map((link) => ({
      link,
      rank: (4 * link.visits + (link.recurs ? 1 : 2)) * (2 + random.below(6)),
    }));
    for (const { link } of ranked.sort((a, b) => a.rank - b.rank)) {
      const next = trace.follow(link);
      if (!next) continue;
      link.visits++;
      yield next;
    }
  }

  /** The shortest cycles at the end of the trace that can run twice in a row. */
  private lapsOf(trace: Trace<Link>): Lap[] {
    const [laps, legs]: [Lap[], Leg<Link>[]] = [[], []];
    if (trace.last?.path.repeats) return laps;
    let closed = 0;
    for (const leg of trace.legs()) {
      if (legs.unshift(leg) > MAX_CYCLE_LENGTH || laps.length === MAX_CYCLES || closed === 2 * MAX_CYCLES) break;
      if (leg.path.source !== trace.last?.path.target || leg.path.repeats) continue;
      const cycle = this.cycleOf(legs.map(({ path }) => path));
      closed++;
      if (cycle.path) laps.push({ cycle, legs: [...legs] });
    }
    return laps;
  }

  private cycleOf(links: readonly Link[]): Cycle {
    return memo(this.cycles, links.map(({ id }) => id).join(), () => {
      const { solver } = this.refuter.bench;
      solver.charge(100 * links.length);
      const once = concatenate(links);
      const twice = once && concatenate([once, once]);
      const repeats = twice && solver.within(REPETITION_QUERY_WORK, () => solver.check(twice.guard)) !== "unsat";
      const path = once && repeats ? assigningOnly(once, at(this.graph.live, at(links, 0).source)) : undefined;
      const nesting = Math.max(...links.map((link) => link.nesting));
      const hopeful = path && !plainlyEnds(path) && links.every(({ recurs }) => recurs);
      return { path, nesting, ...(hopeful ? {} : { general: [] }) };
    });
  }

  private refute(trace: Trace<Link>, { cycle, legs }: Lap): Counterexample | undefined {
    if (!cycle.path || cycle.general?.length === 0) return undefined;
    const [candidate, traces] = [candidateCycle(cycle.path), [at(legs, 0).from, trace]];
    const found = this.backoff.isDue(cycle) && this.refuter.refute(traces, candidate, this.effort);
    if (found) return found;
    cycle.general ??= [...this.refuter.proposals(candidate, this.effort)];
    for (const proposal of cycle.general) {
      const counterexample = this.refuter.conclude([trace], proposal);
      if (counterexample) return counterexample;
    }
    return undefined;
  }

  private shortcut(trace: Trace<Link>, { cycle, legs }: Lap): Link | undefined {
    if (!cycle.path || cycle.nesting >= MAX_NESTING) return undefined;
    const { from, path: first } = at(legs, 0);
    const before = trace.sampleAt(from, at(this.graph.live, first.source));
    this.refuter.bench.solver.charge(50 * legs.length + 10 * before.size);
    const path = accelerate(cycle.path, { before, choices: legs.flatMap((leg) => trace.sampleChoices(leg)) });
    if (!path) return undefined;
    const key = `${legs.map((leg) => leg.path.id)} ${formulaKey(path.guard)} ${[...path.updates.values()].map(termKey)}`;
    const id = this.graph.edges.length + this.shortcuts.size;
    const place = { source: first.source, target: first.source };
    return memo(this.shortcuts, key, () => ({
      ...path,
      ...place,
      id,
      repeats: cycle,
      recurs: legs.every((leg) => leg.path.recurs),
      nesting: cycle.nesting + 1,
      visits: 0,
    }));
  }
}

/** Whether the lap follows its own acceleration, which has covered it. */
function isRedundant({ cycle, legs }: Lap): boolean {
  return legs[0]?.from.last?.path.repeats === cycle;
}
