import { Simulation, someValue, type Taken } from "@proofspace/analysis";
import type { Counterexample } from "@proofspace/certificate";
import { all, at, constant, eq, evaluate, range, type Valuation, variable } from "@proofspace/logic";
import { componentNumbers, flowOrder, liveVariables } from "@proofspace/program";
import { MAX_FINAL_PERIOD, MAX_RUN_LENGTH, RESAMPLING_PERIODS } from "../budgets.ts";
import { Backoff } from "./backoff.ts";
import { fold, type Run, stateAfter } from "./fold.ts";
import type { PathGraph } from "./graph.ts";
import { concatenate, type Edge, stretchesOf } from "./path.ts";
import { type CandidateLoop, candidateCycle, type Refuter } from "./refuter.ts";
import type { Trace } from "./trace.ts";
import { plainlyEnds } from "./transient.ts";

function stateFormula(names: Iterable<string>, state: Valuation) {
  return all([...names].map((name) => eq(variable(name), state.get(name) ?? 0n)));
}

/** The shortest cycle that the run ends in, at least four times over, and where it fell into it. */
function finalCycle(run: Run): { readonly from: number; readonly period: number } | undefined {
  for (const period of range(MAX_FINAL_PERIOD, 1)) {
    const from =
      1 + run.findLastIndex(({ edge }, index) => index + period < run.length && edge !== run[index + period]?.edge);
    if (run.length - from >= Math.max(4 * period, run.length / 4)) return { from, period };
  }
  return undefined;
}

/** The part of the graph in which the run stays, which it enters where the run begins. */
function candidateOf(graph: PathGraph, run: Run): CandidateLoop {
  const locations = [...new Set(run.map(({ edge }) => edge.source))];
  const edges = [...graph.recurring].map((edge) => ({
    ...edge,
    source: locations.indexOf(edge.source),
    target: locations.indexOf(edge.target),
  }));
  return { locations, edges: edges.filter(({ source, target }) => source >= 0 && target >= 0) };
}

/**
 * The cheap search: random runs on numbers. One whose state returns is a counterexample,
 * and one that lasts shows the plug-ins where to look.
 */
export class Prober {
  private readonly simulation: Simulation<Edge>;
  /** For each location, the variables that decide whether a run can stay in its component. */
  private readonly deciding: readonly ReadonlySet<string>[];
  private readonly heads: ReadonlySet<number>;
  private readonly backoff = new Backoff<string>();
  /** The most steps of a long run. It doubles whenever a run reaches it. */
  private patience: number;

  constructor(
    private readonly graph: PathGraph,
    private readonly refuter: Refuter,
    private readonly start: Trace<Edge>,
    private readonly effort: number,
    /** The most steps of a short run. */
    private readonly shortest: number,
  ) {
    const { locations, edges } = graph;
    const component = componentNumbers(locations, edges);
    const inner = edges.filter(({ source, target }) => component[source] === component[target]);
    this.deciding = liveVariables(locations, inner);
    const order = flowOrder(locations, edges, [graph.entry]);
    this.heads = new Set(
      inner.filter(({ source, target }) => at(order, target) <= at(order, source)).map(({ target }) => target),
    );
    this.patience = 2 * shortest;
    this.simulation = new Simulation(locations, edges, refuter.random, refuter.bench.solver);
  }

  /** Makes one run, short or long. */
  probe(): Counterexample | undefined {
    const { random } = this.refuter;
    const initial = this.initialState();
    const period = at(RESAMPLING_PERIODS, random.below(RESAMPLING_PERIODS.length));
    return this.extend(initial, [], period, random.below(3) === 0 ? this.patience : this.shortest);
  }

  /** Goes on with numbers where a symbolic run has passed tests that random inputs never do. */
  resume(trace: Trace<Edge>): Counterexample | undefined {
    const stem = [...trace.legs()].reverse().map((leg) => ({ edge: leg.path, choices: trace.sampleChoices(leg) }));
    const { initial } = trace.run(this.refuter.variables);
    return this.extend(initial, stem, at(RESAMPLING_PERIODS, 0), MAX_RUN_LENGTH);
  }

  private extend(initial: Valuation, stem: Run, period: number, length: number): Counterexample | undefined {
    const { simulation, refuter } = this;
    const begin = stem.at(-1)?.edge.target ?? this.graph.entry;
    simulation.start(begin, stateAfter(stem, initial));
    const run: Taken<Edge>[] = [...stem];
    const seen = new Map<string, number>();
    for (let location = begin; run.length < length && !simulation.diverged; ) {
      const key = this.keyAt(location);
      const earlier = key && seen.get(key);
      if (typeof earlier === "number") return this.returned(initial, run, earlier);
      if (key) seen.set(key, run.length);
      const taken = simulation.step(2 * run.length < length && refuter.random.below(period) === 0);
      if (!taken) return undefined;
      run.push(taken);
      location = taken.edge.target;
    }
    if (run.length === this.patience) this.patience = Math.max(length, Math.min(MAX_RUN_LENGTH, 2 * length));
    return this.lasted(initial, run);
  }

  /** The state as far as it decides whether the run goes on. Every cycle passes a head, so elsewhere there is no need. */
  private keyAt(location: number): string | undefined {
    if (!this.heads.has(location)) return undefined;
    const names = [...at(this.deciding, location)];
    this.refuter.bench.solver.charge(2 + (names.length >> 2));
    return `${location} ${names.map((name) => this.simulation.state.get(name))}`;
  }

  /** A known initial state, with as many variables changed at random as the initial condition allows. */
  private initialState(): Valuation {
    const { initial, variables, random, bench } = this.refuter;
    const state = this.start.sampleAt(this.start, variables);
    for (const name of at(this.graph.live, this.graph.entry)) {
      const old = state.get(name) ?? 0n;
      if (!evaluate(initial, state.set(name, someValue(random)))) state.set(name, old);
    }
    bench.solver.charge(10 + state.size);
    return state;
  }

  /** The prefixes of the run that end where it does, from the shortest to the whole. */
  private tracesOf(initial: Valuation, run: Run): Trace[] {
    const { entry, live } = this.graph;
    const end = run.at(-1)?.edge.target ?? entry;
    let trace = this.start.assume(stateFormula(at(live, entry), initial));
    const traces = trace && end === entry ? [trace] : [];
    for (const { edge, choices } of fold(live, run, initial)) {
      trace = trace?.follow(edge, choices);
      if (trace && edge.target === end) traces.push(trace);
    }
    return trace ? traces : [];
  }

  private returned(initial: Valuation, run: Run, from: number): Counterexample | undefined {
    if (this.refuter.bench.plugins.exclusive) {
      const cycle = concatenate(run.slice(from).map(({ edge }) => edge));
      if (!cycle || !this.isDue(run.slice(from))) return undefined;
      return this.refuter.refute(this.tracesOf(initial, run.slice(0, from)), candidateCycle(cycle), this.effort);
    }
    const loop = fold(this.deciding, run.slice(from), stateAfter(run.slice(0, from), initial));
    const set = stateFormula(at(this.deciding, at(loop, 0).edge.source), this.simulation.state);
    const actions = loop.flatMap(({ edge, choices }) => stretchesOf(edge, choices.map(constant)));
    const ending = { kind: "loop", set, actions } as const;
    return this.refuter.conclude(this.tracesOf(initial, run.slice(0, from)), { plugin: "random runs", set, ending });
  }

  private isDue(run: Run): boolean {
    const edges = new Set(run.map(({ edge }) => edge));
    const key = this.graph.edges.flatMap((edge, index) => (edges.has(edge) ? [index] : []));
    return this.backoff.isDue(`${key} ${Math.floor(Math.log2(run.length) / 2)}`);
  }

  private lasted(initial: Valuation, run: Run): Counterexample | undefined {
    const { refuter, graph, effort } = this;
    const { solver } = refuter.bench;
    const attempt = (from: number, candidate: CandidateLoop) =>
      solver.within(solver.remaining / 2, () =>
        refuter.refute(this.tracesOf(initial, run.slice(0, from)), candidate, effort),
      );
    const half = Math.floor(run.length / 2);
    const final = finalCycle(run);
    const cycle = final && concatenate(run.slice(final.from, final.from + final.period).map(({ edge }) => edge));
    const transient = run.slice(half + Math.floor(half / 2)).some(({ edge }) => !graph.recurring.has(edge));
    if (transient || (cycle && plainlyEnds(cycle)) || !this.isDue(run.slice(half))) return undefined;
    const found = final && cycle && attempt(final.from, candidateCycle(cycle));
    return found ?? attempt(half, candidateOf(graph, run.slice(half)));
  }
}
