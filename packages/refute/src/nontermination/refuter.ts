import { type Counterexample, checkEvidence, type Region } from "@proofspace/certificate";
import { and, at, type Formula, groupBy, isFalse, type Random, range, TRUE } from "@proofspace/logic";
import type { Workbench } from "@proofspace/pool";
import {
  assigningOnly,
  domainOf,
  IDENTITY,
  Indexer,
  liveVariables,
  type Question,
  type Transition,
} from "@proofspace/program";
import type { Nontermination, RankingProblem } from "@proofspace/ranking";
import { CANDIDATE_WORK } from "../budgets.ts";
import { type Edge, type Path, stretchesOf } from "./path.ts";
import { Trace } from "./trace.ts";

/** Where a run might stay for ever: a graph that the run enters at location 0. */
export interface CandidateLoop {
  readonly edges: readonly Edge[];
  /** For each of its locations, the program's location. A candidate loop that is one cycle needs none. */
  readonly locations: readonly number[];
}

/** What a plug-in has found. */
export interface Proposal {
  readonly plugin: string;
  /** Where the candidate loop is entered, the states from which a run stays in it. */
  readonly set: Formula;
  readonly ending: Counterexample["ending"];
}

export function candidateCycle(cycle: Path): CandidateLoop {
  return { edges: [{ ...cycle, source: 0, target: 0 }], locations: [] };
}

function endingOf({ edges, locations }: CandidateLoop, { sets, moves }: Nontermination): Counterexample["ending"] {
  const ways = moves.map((move) => {
    const parts = move.edges.flatMap((index) => at(edges, index).parts);
    return { source: at(edges, at(move.edges, 0)).source, actions: stretchesOf({ parts }, move.choices) };
  });
  const [only] = ways;
  if (only && ways.length === 1) return { kind: "loop", set: at(sets, 0), actions: only.actions };
  const regions = [...groupBy(ways, ({ source }) => source)].map(
    ([source, group]): Region => ({
      location: at(locations, source),
      set: at(sets, source),
      moves: group.map(({ actions }) => actions),
    }),
  );
  return { kind: "recurrence", thread: 1, regions };
}

/** Turns traces and candidate loops into checked counterexamples, by way of the plug-ins. */
export class Refuter {
  readonly variables: readonly string[];
  readonly initial: Formula;

  constructor(
    private readonly question: Question,
    private readonly threads: number,
    readonly bench: Workbench,
    readonly random: Random,
  ) {
    const indexer = new Indexer(question.program);
    const domain = domainOf(question.program.variables);
    this.variables = indexer.variables(threads);
    this.initial = and(indexer.initial(threads), ...range(threads, 1).map((thread) => indexer.formula(domain, thread)));
  }

  /** The trace of no steps, if there is an initial state. */
  start<P extends Path>(): Trace<P> | undefined {
    return Trace.from(this.initial, this.bench.solver, this.random);
  }

  /** What the plug-ins find in the candidate loop, for a run that enters it after `trace`, or else in any state. */
  *proposals(candidate: CandidateLoop, effort: number, trace?: Trace): Generator<Proposal> {
    const facts = range(Math.max(1, candidate.locations.length)).map(() => TRUE);
    const names = new Set(liveVariables(facts.length, candidate.edges).flatMap((live) => [...live]));
    const entry: Transition = trace?.entry(names) ?? IDENTITY;
    const problem: RankingProblem = {
      variables: [...names],
      facts,
      entries: [{ ...entry, target: 0 }],
      edges: candidate.edges.map(({ parts: _, ...edge }) => assigningOnly(edge, names)),
    };
    const request = { proves: "nontermination", effort, budget: CANDIDATE_WORK * 4 ** effort } as const;
    for (const { plugin, finding } of this.bench.plugins.ask(problem, request)) {
      try {
        const set = at(finding.sets, 0);
        if (!isFalse(set)) yield { plugin, set, ending: endingOf(candidate, finding) };
      } catch (error) {
        if (!(error instanceof RangeError)) throw error;
        this.bench.plugins.blame(plugin, `its recurrent set is malformed: ${error.message}`);
      }
    }
  }

  /** The counterexample whose stem is the first of the traces that reaches the set, if the checker accepts it. */
  conclude(traces: readonly Trace[], { plugin, set, ending }: Proposal): Counterexample | undefined {
    for (const trace of traces) {
      const run = trace.assume(set)?.run(this.variables);
      if (!run) continue;
      const counterexample: Counterexample = { kind: "counterexample", threads: this.threads, ...run, ending };
      const judgement = checkEvidence(this.question, counterexample, this.bench.solver);
      if (judgement.kind === "invalid") this.bench.plugins.blame(plugin, judgement.cause);
      return judgement.kind === "valid" ? counterexample : undefined;
    }
    return undefined;
  }

  /** A run that stays in the candidate loop after one of the traces. The plug-ins are told of the last. */
  refute(traces: readonly Trace[], candidate: CandidateLoop, effort: number): Counterexample | undefined {
    for (const proposal of this.proposals(candidate, effort, traces.at(-1))) {
      const counterexample = this.conclude(traces, proposal);
      if (counterexample) return counterexample;
    }
    return undefined;
  }
}
