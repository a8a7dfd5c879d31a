import {
  abs,
  all,
  at,
  conjuncts,
  evaluate,
  evaluateTerm,
  type Formula,
  memo,
  type Random,
  range,
  type Solver,
  type Valuation,
  variablesOf,
} from "@proofspace/logic";
import { type Arrow, choiceName, isChoice, outgoing, type Transition } from "@proofspace/program";
import { MAX_SIMULATED_VALUE, WORK_PER_EDGE } from "./budgets.ts";
import { repair, someValue } from "./repair.ts";

/** An edge as a run took it. */
export interface Taken<E> {
  readonly edge: E;
  readonly choices: readonly bigint[];
}

/** An edge, and what the run did at it last. */
interface PolicyEntry<E> {
  readonly edge: E;
  /** The part of the guard that no choice can mend. */
  readonly given: Formula;
  readonly names: readonly string[];
  choices: readonly bigint[];
}

/**
 * Runs a graph on numbers. A run follows a policy: at each location it does what it did there last,
 * for as long as that is possible, and so it soon falls into any cycle that it can stay in.
 */
export class Simulation<E extends Transition & Arrow> {
  private readonly edgesFrom: readonly (readonly E[])[];
  private readonly policy = new Map<number, PolicyEntry<E>[]>();
  /** The locations at which this run has formed its policy. */
  private readonly met = new Set<number>();
  private values = new Map<string, bigint>();
  private location = 0;
  private overflowed = false;

  constructor(
    locations: number,
    edges: readonly E[],
    private readonly random: Random,
    private readonly meter: Pick<Solver, "charge">,
  ) {
    this.edgesFrom = outgoing(locations, edges);
  }

  /** It changes as the run goes on. */
  get state(): Valuation {
    return this.values;
  }

  /** Whether the run ended only because its values had grown too large. */
  get diverged(): boolean {
    return this.overflowed;
  }

  start(location: number, state: Valuation): void {
    [this.location, this.values, this.overflowed] = [location, new Map(state), false];
    this.met.clear();
  }

  /** Takes an edge, if it finds one that is possible. With `resample` it draws a new policy for this location. */
  step(resample: boolean): Taken<E> | undefined {
    if (this.overflowed) return undefined;
    const policy = this.policyHere(resample);
    for (const entry of policy) {
      this.meter.charge(WORK_PER_EDGE);
      const choices = evaluate(entry.given, this.values) && this.choose(entry);
      if (!choices) continue;
      entry.choices = choices;
      this.apply(entry.edge);
      return { edge: entry.edge, choices };
    }
    return undefined;
  }

  private policyHere(resample: boolean): readonly PolicyEntry<E>[] {
    const fresh = !this.met.has(this.location);
    this.met.add(this.location);
    const policy = memo(this.policy, this.location, () =>
      at(this.edgesFrom, this.location).map((edge): PolicyEntry<E> => {
        const given = all(conjuncts(edge.guard).filter((test) => ![...variablesOf(test)].some(isChoice)));
        return { edge, given, names: range(edge.choices).map(choiceName), choices: [] };
      }),
    );
    for (const index of resample || fresh ? policy.keys() : []) {
      const [entry, other] = [at(policy, index), this.random.below(index + 1)];
      entry.choices = [];
      policy[index] = at(policy, other);
      policy[other] = entry;
    }
    return policy;
  }

  private choose({ edge, names, choices }: PolicyEntry<E>): bigint[] | undefined {
    if (names.length === 0) return [];
    this.meter.charge(WORK_PER_EDGE * names.length);
    for (const [index, name] of names.entries()) this.values.set(name, choices[index] ?? someValue(this.random));
    return repair(edge.guard, this.values, names, this.random)
      ? names.map((name) => this.values.get(name) ?? 0n)
      : undefined;
  }

  private apply({ updates, target }: E): void {
    this.meter.charge(updates.size);
    for (const [name, value] of [...updates].map(([name, term]) => [name, evaluateTerm(term, this.values)] as const)) {
      this.values.set(name, value);
      this.overflowed ||= abs(value) > MAX_SIMULATED_VALUE;
    }
    this.location = target;
  }
}
