import {
  type Arc,
  demandsOf,
  effectOf,
  type Invariant,
  namedAfter,
  namedBefore,
  type Preparation,
  premiseOf,
  type Scenario,
  Setting,
  scenarios,
} from "@proofspace/certificate";
import { all, and, at, evaluateTerm, isTrue, type Solver, TRUE, type Valuation, variable } from "@proofspace/logic";
import { type Question, termAfter } from "@proofspace/program";
import { conservedTerms } from "./conserved.ts";
import { type Sample, Simulator, sightingOf } from "./runs.ts";
import { type Richness, Shapes } from "./shapes.ts";
import { type Sighting, Sites } from "./sites.ts";
import { findSplits } from "./splits.ts";
import { findTallies } from "./tallies.ts";
import { vocabularyOf } from "./vocabulary.ts";

/** A fact that no sample refutes costs a query, which is worth a hundred samples. */
const RUNS_PER_PLACE = [2, 3, 5] as const;
const MOST_RUNS = 100;
const WORK_PER_SAMPLE = 60;

function sightingOfModel(setting: Setting, scenario: Scenario, model: Valuation): Sighting {
  const effect = effectOf(setting, scenario);
  return {
    named: namedAfter(scenario),
    arrivals: scenario.arc ? [scenario.arc.target] : setting.graph.entries,
    value: (name) => evaluateTerm(termAfter(effect, variable(name)), model),
  };
}

/** States that satisfy the invariants and from which the scenario breaks some. Undefined if the solver cannot tell. */
function counterModels(
  setting: Setting,
  scenario: Scenario,
  solver: Solver,
  suspect: boolean,
): Valuation[] | undefined {
  const demands = demandsOf(setting, scenario).map(({ fact }) => fact);
  if (demands.every(isTrue)) return [];
  if (scenario.arc && !suspect) {
    // What is known of the threads that it does not name is most of a query, and is seldom needed.
    const light = setting.among(namedBefore(scenario), () => TRUE);
    if (solver.entails(and(light, effectOf(setting, scenario).guard), all(demands))) return [];
  }
  const models: Valuation[] = [];
  const kept = solver.consequences(premiseOf(setting, scenario), demands, (model) => models.push(model));
  return models.length > 0 || kept.every(Boolean) ? models : undefined;
}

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
      sites.admit(sightingOf(setting, sample));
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
    const scenario = at(cases, index);
    const models = counterModels(setting, scenario, solver, suspect);
    if (!models) return undefined;
    suspect = models.length > 0;
    if (!suspect) {
      [index, passed] = [(index + 1) % cases.length, passed + 1];
      continue;
    }
    const news = models.map((model) => sightingOfModel(setting, scenario, model)).filter((one) => sites.admit(one));
    if (news.length === 0) return undefined;
    // A step of simulation weakens as much as a query does. It cannot know what the unnamed add to a tally.
    if (tallies.length === 0) for (const sighting of news) admitAll(simulator.sequels(sighting));
    [setting, passed] = [settingOf(sites.invariants()), 0];
  }
  return { splits, tallies, invariants: setting.preparation.invariants };
}
