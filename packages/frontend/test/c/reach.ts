import { all, conjuncts, evaluate, evaluateTerm, ge, memo, variable, variablesOf } from "@proofspace/logic";
import { choiceName, isChoice, liveVariables, outgoing, type Program, type Step } from "@proofspace/program";

const CHOICES = [0n, 1n, 2n, 3n, 4n, 5n, 6n, 7n, 8n, 9n, -1n];
const MAX_WORK = 150_000;

type Values = ReadonlyMap<string, bigint>;

/**
 * The locations that a reading reaches with small choices, by brute force. A relation holds of just those values for which
 * a run has established it. Undefined if there are too many states.
 */
export function reachedLocations(program: Program, steps: "any" | "exact"): Set<number> | undefined {
  const allowed = program.steps.filter(({ approximates }) => steps === "any" || approximates === undefined);
  const leaving = outgoing(program.locations.length, allowed);
  const reading = (step: Step) => ({
    ...step,
    guard: all(step.relation?.arguments.map((term) => ge(term, 0)) ?? [step.guard]),
  });
  const live = liveVariables(program.locations.length, allowed.map(reading));
  const states = new Map<string, readonly [number, Values]>();
  const [established, waiting] = [new Set<string>(), new Map<string, (() => void)[]>()];
  let work = 0;

  function arrive({ target, updates }: Pick<Step, "target" | "updates">, before: Values): void {
    const values = [...(live[target] ?? [])].map(
      (name) => [name, evaluateTerm(updates.get(name) ?? variable(name), before)] as const,
    );
    memo(states, `${target} ${values.map(([, value]) => value)}`, () => [target, new Map(values)]);
  }

  function take(step: Step, values: Values, chosen: number): void {
    const isBound = (name: string) => !isChoice(name) || values.has(name);
    const tests = conjuncts(step.guard).filter((test) => [...variablesOf(test)].every(isBound));
    if (++work > MAX_WORK || !tests.every((test) => evaluate(test, values))) return;
    if (chosen === step.choices) arrive(step, values);
    else for (const value of CHOICES) take(step, new Map(values).set(choiceName(chosen), value), chosen + 1);
  }

  arrive({ target: program.entry, updates: new Map() }, new Map());
  for (const [location, values] of states.values()) {
    if (work > MAX_WORK) return undefined;
    for (const step of leaving[location] ?? []) {
      const fact = `${step.relation?.name} ${step.relation?.arguments.map((term) => evaluateTerm(term, values))}`;
      if (step.relation?.role === "establishes") {
        established.add(fact);
        for (const resume of waiting.get(fact)?.splice(0) ?? []) resume();
      } else if (!step.relation || established.has(fact)) take(step, values, 0);
      else memo(waiting, fact, () => []).push(() => take(step, values, 0));
    }
  }
  return work > MAX_WORK ? undefined : new Set([...states.values()].map(([location]) => location));
}
