import {
  type Application,
  applications,
  type Goal,
  initialGoals,
  type PruningProof,
  Setting,
} from "@proofspace/certificate";
import { at, range } from "@proofspace/logic";
import type { Question } from "@proofspace/program";
import type { ProofStep } from "../result.ts";
import { explainClauses } from "./clauses.ts";
import { explainInvariants } from "./invariants.ts";
import { describeLoop, explainLemma } from "./loops.ts";
import { Places } from "./places.ts";
import { explainRule, SPLIT } from "./rules.ts";
import { listed, step } from "./words.ts";

/** Turns the list of rules back into the tree that it spells, and puts each branch into words. */
class Narrator {
  private readonly rules: Iterator<Application, void>;
  private readonly narrowings = new Set<ProofStep>();

  constructor(
    private readonly places: Places,
    proof: PruningProof,
  ) {
    this.rules = applications(places.setting, proof.rules);
  }

  /** The argument for the first open goal. Rules that leave one goal follow each other, and others nest. */
  argue(): ProofStep[] {
    const steps: ProofStep[] = [];
    for (let next = this.rules.next(); !next.done; next = this.rules.next()) {
      const { goal, rule, goals } = next.value;
      steps.push(...explainRule(this.places, next.value));
      if (rule.rule === "name") steps.push(explainLemma(this.places, goal, rule, this.argueLemma()));
      else if (rule.rule === "sink") return [...steps, this.branch("it comes to rest"), this.branch("it sinks")];
      else if (goals.length !== 1) return [...steps, ...this.loops(goal, goals)];
      else if (rule.rule === "components" || rule.rule === "focus") this.narrow(steps, goal, at(goals, 0));
    }
    return steps;
  }

  /** An argument that only narrows the loop down would say the lemma over again. */
  private argueLemma(): ProofStep[] {
    const steps = this.argue();
    return steps.every((one) => this.narrowings.has(one)) ? [] : steps;
  }

  branch(supposition: string, rest: Partial<ProofStep> = {}): ProofStep {
    return step(`Case: ${supposition}.`, { ...rest, steps: this.argue() });
  }

  /** Tells of the one loop that is left. If a split into cases came just before, that is all there is to say of it. */
  private narrow(steps: ProofStep[], before: Goal, loop: Goal): void {
    const { text, lines, facts, narrower } = describeLoop(this.places, before, loop);
    if (!narrower) return;
    if (facts.length > 0 && steps.at(-1)?.text === SPLIT) steps.pop();
    const narrowing = step(`Every other loop is ruled out, so in the end ${text}.`, { lines, facts });
    this.narrowings.add(narrowing);
    steps.push(narrowing);
  }

  /** A case that needs no argument is left out. */
  private loops(before: Goal, goals: readonly Goal[]): ProofStep[] {
    const cases = goals.map((goal) => {
      const { text, lines, facts } = describeLoop(this.places, before, goal);
      return this.branch(text, { lines, facts });
    });
    return cases.filter(({ steps }) => steps.length > 0);
  }
}

function opening(places: Places, goals: readonly Goal[]): string {
  const { kind } = places.setting.question.property;
  if (kind === "assertions") return "Suppose that a run fails an assertion.";
  if (kind === "termination") return "Suppose that a run is infinite.";
  const tracked = Math.max(0, ...goals.map((goal) => (goal.environment ? goal.tracked : 0)));
  const names = listed(range(tracked, 1).map((thread) => places.threadName(thread, tracked)));
  return `Suppose that a run violates the property${tracked > 0 ? `, for thread${tracked > 1 ? "s" : ""} ${names}` : ""}.`;
}

const CLOSING = {
  assertions: "No failing step is possible, so there is no such run.",
  invariant: "No reachable state breaks it, so there is no such run.",
  termination: "No cycle of steps is left to repeat for ever, so there is no such run.",
  temporal: "The steps that are left to repeat cannot violate the property, so there is no such run.",
};

export function explainPruning(question: Question, proof: PruningProof): ProofStep[] {
  const places = new Places(new Setting(question, proof));
  const narrator = new Narrator(places, proof);
  const goals = initialGoals(places.setting);
  const argument =
    goals.length === 1 || proof.rules.every(({ rule }) => rule === "safe")
      ? narrator.argue()
      : goals.map((_, index) => narrator.branch(`way ${index + 1} of ${goals.length} to violate it`));
  return [
    ...explainInvariants(places, proof.invariants),
    ...(proof.clauses ? explainClauses(places, proof.clauses) : []),
    step(opening(places, goals)),
    ...argument,
    step(CLOSING[question.property.kind]),
  ];
}
