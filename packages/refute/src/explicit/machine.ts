import {
  all,
  at,
  conjuncts,
  eq,
  evaluateTerm,
  type Formula,
  ge,
  memo,
  type Random,
  range,
  type Solver,
  termVariables,
  uniqueBy,
  type Valuation,
  variable,
  variablesOf,
} from "@proofspace/logic";
import {
  assume,
  choiceName,
  Indexer,
  liveVariables,
  outgoing,
  type Program,
  type Question,
  type Step,
  stepsOf,
} from "@proofspace/program";
import { type ConstraintProblem, problemOf, Sampler } from "./samples.ts";

/** The values of the globals, or a thread's location and values. Equal parts are one object. */
export interface Part {
  readonly id: number;
  readonly location: number;
  readonly values: readonly bigint[];
}

/** What a step does to the globals and to the thread that takes it. */
export interface Move {
  readonly step: Step;
  readonly choices: readonly bigint[];
  readonly shared: Part;
  readonly own: Part;
}

/** Initial values of the globals, and the ways in which a thread can start beside them. */
export interface Start {
  readonly shared: Part;
  readonly threads: readonly { readonly own: Part; readonly values: Valuation }[];
}

/** The location of the part that holds the globals. */
const EVERYWHERE = -1;

/** The variables that can still decide a test: the globals that threads share, and the rest at each location. */
function relevantVariables({ locations }: Program, steps: readonly Step[], globals: readonly string[], solver: Solver) {
  for (let shared = new Set<string>(); ; ) {
    // Wherever a thread is, another may read what they share.
    const reading = assume(all([...shared].map((name) => ge(variable(name), 0))));
    const others = range(locations.length).map((location) => ({ ...reading, source: location, target: location }));
    solver.charge(steps.length + ((locations.length * shared.size) >> 2));
    const live = liveVariables(locations.length, [...steps, ...others]);
    const anywhere = new Set(live.flatMap((names) => [...names]));
    const read = globals.filter((name) => anywhere.has(name));
    if (read.length === shared.size)
      return { shared: read, own: live.map((names) => [...names].filter((name) => !shared.has(name))) };
    shared = new Set(read);
  }
}

/** The variables that the initial condition ties to a local. */
function tiedToLocals({ initial }: Program, locals: ReadonlySet<string>): string[] {
  const groups = conjuncts(initial).map((part) => [...variablesOf(part)]);
  return groups.filter((names) => names.some((name) => locals.has(name))).flat();
}

/** Runs a program on concrete values, keeping only those that matter, and samples its choices. */
export class Machine {
  readonly sampler: Sampler;
  private readonly leaving: readonly (readonly Step[])[];
  private readonly names: ReturnType<typeof relevantVariables>;
  private readonly parts = new Map<string, Part>();
  private readonly problems = new Map<Step, ConstraintProblem>();
  private readonly known = new Map<number, readonly Move[]>();

  constructor(
    private readonly question: Question,
    threads: number,
    private readonly breadth: number,
    private readonly solver: Solver,
    random: Random,
  ) {
    const { program } = question;
    const steps = stepsOf(question).filter((step) => step.approximates === undefined);
    this.leaving = outgoing(program.locations.length, steps);
    this.names = relevantVariables(program, steps, threads === 1 ? [] : new Indexer(program).globals, solver);
    this.sampler = new Sampler(
      steps.map(({ guard }) => guard),
      breadth,
      solver,
      random,
    );
    this.sampler.complete = steps.length === stepsOf(question).length;
  }

  private namesAt(location: number): readonly string[] {
    return location === EVERYWHERE ? this.names.shared : at(this.names.own, location);
  }

  private part(location: number, read: (name: string) => bigint): Part {
    const values = this.namesAt(location).map(read);
    const key = `${location} ${values}`;
    // Long numbers cost more than their length, and must not grow unchecked.
    this.solver.charge(1 + (key.length >> 3) + (key.length >> 7) ** 2);
    return memo(this.parts, key, () => ({ id: this.parts.size, location, values }));
  }

  private valuation(...parts: Part[]): Map<string, bigint> {
    const values = new Map<string, bigint>();
    for (const part of parts)
      for (const [index, name] of this.namesAt(part.location).entries()) values.set(name, at(part.values, index));
    return values;
  }

  /** That the variables have the part's values. */
  describe(part: Part): Formula {
    return all([...this.valuation(part)].map(([name, value]) => eq(variable(name), value)));
  }

  starts(most: number): Start[] {
    const { program } = this.question;
    const { globals, locals } = new Indexer(program);
    const relevant = new Set([...this.names.shared, ...this.namesAt(program.entry)]);
    const steering = new Set([...relevant, ...tiedToLocals(program, new Set(locals))]);
    for (const name of locals) steering.delete(name);
    const whole = problemOf(program.initial, [...globals, ...locals], (name) => steering.has(name));
    const each = problemOf(program.initial, locals, (name) => relevant.has(name));
    return this.sampler.solutions(whole, new Map(), most).map((witness) => {
      const common = new Map(globals.map((name) => [name, witness.get(name) ?? 0n]));
      const partOf = (location: number, values: Valuation) => this.part(location, (name) => values.get(name) ?? 0n);
      const threads = this.sampler
        .solutions(each, common, most)
        .map((values) => ({ own: partOf(program.entry, values), values }));
      return { shared: partOf(EVERYWHERE, common), threads };
    });
  }

  private problem(step: Step): ConstraintProblem {
    return memo(this.problems, step, () => {
      const kept = [...this.names.shared, ...this.namesAt(step.target)].flatMap((name) => step.updates.get(name) ?? []);
      const stored = new Set(kept.flatMap((value) => [...termVariables(value)]));
      return problemOf(step.guard, range(step.choices).map(choiceName), (name) => stored.has(name));
    });
  }

  private move(step: Step, before: Valuation): Move {
    const after = (name: string) => {
      const value = step.updates.get(name);
      return value ? evaluateTerm(value, before) : (before.get(name) ?? 0n);
    };
    const choices = range(step.choices).map((index) => before.get(choiceName(index)) ?? 0n);
    return { step, choices, shared: this.part(EVERYWHERE, after), own: this.part(step.target, after) };
  }

  /** The moves of a thread. Many states hold the same two parts, so they are worked out once. */
  moves(shared: Part, own: Part): readonly Move[] {
    return memo(this.known, shared.id * 2 ** 26 + own.id, () => {
      const before = this.valuation(shared, own);
      return at(this.leaving, own.location).flatMap((step) => {
        this.solver.charge(2 + (before.size >> 2));
        const moves = this.sampler
          .solutions(this.problem(step), before, 12 * 2 ** this.breadth)
          .map((values) => this.move(step, values));
        return moves.length < 2 ? moves : uniqueBy(moves, (move) => `${move.shared.id} ${move.own.id}`);
      });
    });
  }
}
