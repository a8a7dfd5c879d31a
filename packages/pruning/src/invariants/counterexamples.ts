import {
  demandsOf,
  effectOf,
  namedAfter,
  namedBefore,
  premiseOf,
  type Scenario,
  type Setting,
} from "@proofspace/certificate";
import { all, and, evaluateTerm, isTrue, type Solver, TRUE, type Valuation, variable } from "@proofspace/logic";
import { termAfter } from "@proofspace/program";
import type { PartialState } from "./sites.ts";

function partialStateOfModel(setting: Setting, scenario: Scenario, model: Valuation): PartialState {
  const effect = effectOf(setting, scenario);
  return {
    named: namedAfter(scenario),
    arrivals: scenario.arc ? [scenario.arc.target] : setting.graph.entries,
    value: (name) => evaluateTerm(termAfter(effect, variable(name)), model),
  };
}

/**
 * States that break some invariant, and that the scenario reaches from states that satisfy all. Undefined if the solver
 * cannot tell. A scenario is `suspect` if it has just broken one.
 */
export function counterexamplesToInduction(
  setting: Setting,
  scenario: Scenario,
  solver: Solver,
  suspect: boolean,
): PartialState[] | undefined {
  const demands = demandsOf(setting, scenario).map(({ fact }) => fact);
  if (demands.every(isTrue)) return [];
  if (scenario.arc && !suspect) {
    // What is known of the threads that it does not name is most of a query, and is seldom needed.
    const light = setting.among(namedBefore(scenario), () => TRUE);
    if (solver.entails(and(light, effectOf(setting, scenario).guard), all(demands))) return [];
  }
  const found: PartialState[] = [];
  const kept = solver.consequences(premiseOf(setting, scenario), demands, (model) =>
    found.push(partialStateOfModel(setting, scenario, model)),
  );
  return found.length > 0 || kept.every(Boolean) ? found : undefined;
}
