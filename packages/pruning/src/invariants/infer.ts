import { type Arc, type Invariant, type Preparation, Setting, scenarios } from "@proofspace/certificate";
import { at, type Solver } from "@proofspace/logic";
import type { Question } from "@proofspace/program";
import { MOST_RUNS, RUNS_PER_PLACE, WORK_PER_SAMPLE } from "../budgets.ts";
import { conservedTerms } from "./conserved.ts";
import { counterexamplesToInduction } from "./counterexamples.ts";
import { partialStateOf, type Sample, Simulator } from "./runs.ts";
import { type Richness, Shapes } from "./shapes.ts";
import { Sites } from "./sites.ts";
import { findSplits } from "./splits.ts";
import { findTallies } from "./tallies.ts";
import { vocabularyOf } from "./vocabulary.ts";

export type Inferred = Required<Omit<Preparation, "tracking">>;

/**
 * Facts that hold for every thread count of the question. They are guessed from concrete runs, and weakened by
 * counter-models until they are inductive. Undefined if the solver cannot tell.
 */
export function inferInvariants(question: Question, richness: Richness, solver: Solver): Inferred | undefined {
  const splits = findSplits(question, richness > 1);
  const plain = new Setting(question, { tracking: "witnesses", splits, invariants: [] });
  const runs = Math.min(MOST_RUNS, RUNS_PER_PLACE[richness] * Math.max(4, plain.graph.places.length));
  const simulator = new Simulator(plain, solver);
  const samples = [...simulator.samples(runs)];
  const tallies = richness > 0 ? findTallies(plain, samples) : [];
  const settingOf = (invariants: readonly Invariant[]) =>
    new Setting(question, { ...plain.preparation, tallies, invariants }, plain.graph, true);
  let setting = settingOf([]);
  const shapes = new Shapes(setting, vocabularyOf(setting, richness > 0), richness, conservedTerms(plain, samples));
  const sites = new Sites(setting, shapes);
  const admitAll = (some: Iterable<Sample>) => {
    for (const sample of some) {
      solver.charge(WORK_PER_SAMPLE * (richness + 1));
      sites.admit(partialStateOf(setting, sample));
    }
  };
  admitAll(samples);
  const writesGlobal = (arc: Arc) => plain.indexer.globals.some((name) => arc.updates.has(name));
  // Only through a global can a third thread break a fact of two.
  const cases = scenarios(plain, 2).filter(
    ({ arc, bystanders }) => !arc || bystanders.length < 2 || (shapes.pairsReadGlobals && writesGlobal(arc)),
  );
  setting = settingOf(sites.invariants());
  for (let [index, passed, suspect] = [0, 0, false]; passed < cases.length; ) {
    solver.charge(setting.preparation.invariants.length);
    const found = counterexamplesToInduction(setting, at(cases, index), solver, suspect);
    if (!found) return undefined;
    suspect = found.length > 0;
    if (!suspect) {
      [index, passed] = [(index + 1) % cases.length, passed + 1];
      continue;
    }
    const news = found.filter((one) => sites.admit(one));
    if (news.length === 0) return undefined;
    // A step of simulation weakens as much as a query does. It cannot know what the unnamed add to a tally.
    if (tallies.length === 0) for (const partial of news) admitAll(simulator.sequels(partial));
    [setting, passed] = [settingOf(sites.invariants()), 0];
  }
  return { splits, tallies, invariants: setting.preparation.invariants };
}
