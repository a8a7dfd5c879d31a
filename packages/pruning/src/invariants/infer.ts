import { type Invariant, type Preparation, type Scenario, Setting, scenarios } from "@proofspace/certificate";
import { and, type Solver } from "@proofspace/logic";
import type { Question } from "@proofspace/program";
import { FEW_DISJUNCTIONS, MOST_RUNS, RUNS_PER_PLACE, WORK_PER_SAMPLE } from "../budgets.ts";
import { findCoarsening } from "../coarsen.ts";
import { conservedTerms } from "./conserved.ts";
import { counterexamplesToInduction } from "./counterexamples.ts";
import { namesOf } from "./names.ts";
import { partialStateOf, type Sample, Simulator } from "./runs.ts";
import { type Richness, Shapes } from "./shapes.ts";
import { Sites } from "./sites.ts";
import { findSplits } from "./splits.ts";
import { findTallies } from "./tallies.ts";
import { ownersOf, vocabularyOf } from "./vocabulary.ts";

/** Every later query pays for each disjunction about the globals, and most of them follow from the others. */
function withoutImplied(setting: Setting, solver: Solver): readonly Invariant[] {
  let kept = setting.preparation.invariants;
  const isCase = ({ at, fact }: Invariant) => at.length === 0 && fact.kind === "or";
  if (kept.filter(isCase).length <= FEW_DISJUNCTIONS) return kept;
  const bare = new Setting(
    setting.question,
    { ...setting.preparation, invariants: [] },
    setting.graph,
    true,
  ).amongOthers([]);
  for (const invariant of kept.filter(isCase).toReversed()) {
    const others = kept.filter((other) => other !== invariant);
    if (solver.entails(and(bare, ...others.flatMap(({ at, fact }) => (at.length === 0 ? fact : []))), invariant.fact))
      kept = others;
  }
  return kept;
}

export type Inferred = Omit<Preparation, "tracking">;

/**
 * Facts that hold for every thread count of the question. They are guessed from concrete runs, and weakened by
 * counter-models until they are inductive. Undefined if the solver cannot tell.
 */
export function inferInvariants(question: Question, richness: Richness, solver: Solver): Inferred | undefined {
  const coarsening = findCoarsening(question, true, solver);
  const splits = findSplits(question, coarsening, richness > 1);
  const plain = new Setting(question, { tracking: "witnesses", ...coarsening, splits, invariants: [] });
  const names = namesOf(plain);
  const runs = Math.min(MOST_RUNS, RUNS_PER_PLACE[richness] * Math.max(4, plain.graph.places.length));
  const simulator = new Simulator(plain, solver);
  const samples = [...simulator.samples(runs)];
  const tallies = richness > 0 ? findTallies(plain, names, samples) : [];
  const settingOf = (invariants: readonly Invariant[]) =>
    new Setting(question, { ...plain.preparation, tallies, invariants }, plain.graph, true);
  let setting = settingOf([]);
  const shapes = new Shapes(
    setting,
    vocabularyOf(setting, names, richness > 0),
    names.localsAt,
    richness,
    conservedTerms(plain, names, samples),
  );
  const sites = new Sites(setting, names, shapes, solver);
  const admitAll = (some: Iterable<Sample>) => {
    for (const sample of some) {
      solver.charge(WORK_PER_SAMPLE * (richness + 1));
      sites.admit(partialStateOf(setting, sample));
    }
  };
  admitAll(samples);
  setting = settingOf(sites.invariants());
  /** Weakens the conjectures until they survive the scenario, and says whether they did at once. */
  const survives = (scenario: Scenario): boolean | undefined => {
    for (let suspect = false; ; suspect = true) {
      solver.charge(setting.preparation.invariants.length);
      const found = counterexamplesToInduction(setting, scenario, solver, suspect);
      if (!found?.length) return found && !suspect;
      const news = found.filter((one) => sites.admit(one));
      if (news.length === 0) return undefined;
      // A step of simulation weakens as much as a query does. It cannot know what the unnamed add to a tally.
      if (tallies.length === 0) for (const partial of news) admitAll(simulator.sequels(partial));
      setting = settingOf(sites.invariants());
    }
  };
  const arcs = [undefined, ...plain.graph.arcs];
  for (let [index, passed] = [0, 0]; passed < arcs.length; index = (index + 1) % arcs.length) {
    passed++;
    for (const scenario of scenarios(setting, arcs[index])) {
      const survived = survives(scenario);
      if (survived === undefined) return undefined;
      if (!survived) passed = 0;
    }
  }
  const owners = ownersOf(plain);
  return {
    ...coarsening,
    splits,
    tallies,
    ...(owners.length > 0 && { owners }),
    invariants: withoutImplied(setting, solver),
  };
}
