import {
  all,
  assignArray,
  at,
  evaluateTerm,
  ge,
  memo,
  type Random,
  range,
  restName,
  type Solver,
  splitCell,
  type Term,
  termVariables,
  uniqueBy,
  type Valuation,
  variable,
  variablesOf,
} from "@proofspace/logic";
import {
  assume,
  choiceName,
  EVERY_THREAD,
  type Instance,
  liveVariables,
  localName,
  outgoing,
  type Question,
  type Step,
  stateConditions,
  stepsOf,
  toNnf,
} from "@proofspace/program";
import { type ConstraintProblem, problemOf, Sampler } from "./samples.ts";

/** The values of the globals, or a thread's location and values. Equal parts are one object. */
export interface Part {
  readonly id: number;
  readonly location: number;
  /** The integers that matter there; then for each array that does, its rest and the cells that differ from that. */
  readonly values: Valuation;
}

/** What a step does to the globals and to the thread that takes it. */
export interface Move {
  readonly step: Step;
  readonly choices: readonly bigint[];
  readonly shared: Part;
  readonly own: Part;
}

/** The location of the part that holds the globals. */
export const EVERYWHERE = -1;

/**
 * The variables that can still decide a test or a state atom: the globals that threads share, and the rest at each
 * location.
 */
function relevantVariables(
  question: Question,
  steps: readonly Step[],
  globals: readonly string[],
  solver: Solver,
  keepsAll: boolean,
) {
  const { locations, variables } = question.program;
  const atoms = new Set(stateConditions(toNnf(question.property.sentence)).flatMap((each) => [...variablesOf(each)]));
  const observed = variables
    .map(({ name }) => name)
    .filter((name) => keepsAll || atoms.has(name) || atoms.has(localName(name, EVERY_THREAD)));
  for (let shared = new Set<string>(); ; ) {
    // Wherever a thread is, another may read what they share.
    const reading = assume(all([...shared, ...observed].map((name) => ge(variable(name), 0))));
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

interface MachineOptions {
  /** Values to sample before any others. */
  readonly suggested?: readonly bigint[];
  /** Whether every variable matters, as it does to a reader. */
  readonly keepsAll?: boolean;
}

/** Runs the threads of an instance on concrete values, keeping only those that matter, and samples their choices. */
export class Machine {
  readonly sampler: Sampler;
  /** With numbers for N and the counts. */
  readonly steps: readonly Step[];
  readonly arrays: ReadonlySet<string>;
  private readonly leaving: readonly (readonly Step[])[];
  private readonly names: ReturnType<typeof relevantVariables>;
  private readonly parts = new Map<string, Part>();
  private readonly problems = new Map<Step, ConstraintProblem>();
  private readonly cells = new Map<string, ReturnType<typeof splitCell>>();
  private readonly known = new Map<number, readonly Move[]>();

  constructor(
    question: Question,
    readonly instance: Instance,
    private readonly breadth: number,
    readonly solver: Solver,
    random: Random,
    { suggested = [], keepsAll = false }: MachineOptions = {},
  ) {
    const { program } = question;
    this.steps = stepsOf(question)
      .filter((step) => step.approximates === undefined)
      .map((step) => ({ ...step, ...instance.counted(step) }));
    this.arrays = new Set(program.variables.filter(({ array }) => array).map(({ name }) => name));
    this.leaving = outgoing(program.locations.length, this.steps);
    this.names = relevantVariables(
      question,
      this.steps,
      instance.threads === 1 ? [] : instance.indexer.globals,
      solver,
      keepsAll,
    );
    this.sampler = new Sampler(
      this.steps.map(({ guard }) => guard),
      breadth,
      solver,
      random,
      suggested,
    );
    this.sampler.complete = this.steps.length === stepsOf(question).length;
  }

  /** The variables and arrays that a part at this location holds. */
  namesAt(location: number): readonly string[] {
    return location === EVERYWHERE ? this.names.shared : at(this.names.own, location);
  }

  part(location: number, state: Valuation): Part {
    const values = new Map<string, bigint>();
    let key = `${location}`;
    for (const name of this.namesAt(location)) {
      const slot = this.arrays.has(name) ? restName(name) : name;
      const value = state.get(slot) ?? 0n;
      values.set(slot, value);
      key += ` ${value}`;
      if (slot === name) continue;
      const isOwn = (cell: string) => memo(this.cells, cell, () => splitCell(cell))?.array === name;
      for (const cell of [...state.keys()].filter((each) => isOwn(each) && state.get(each) !== value).sort()) {
        values.set(cell, state.get(cell) ?? 0n);
        key += `,${cell.slice(name.length)}${state.get(cell)}`;
      }
    }
    // Long numbers cost more than their length, and must not grow unchecked.
    this.solver.charge(1 + (key.length >> 3) + Math.floor(key.length / (128 + 16 * values.size)) ** 2);
    return memo(this.parts, key, () => ({ id: this.parts.size, location, values }));
  }

  /** The step's assignments to what matters after it. */
  updatesOf(step: Step): [string, Term][] {
    return [...step.updates].filter(
      ([name]) => this.names.shared.includes(name) || this.namesAt(step.target).includes(name),
    );
  }

  private problem(step: Step): ConstraintProblem {
    return memo(this.problems, step, () => {
      const stored = new Set(this.updatesOf(step).flatMap(([, value]) => [...termVariables(value)]));
      return problemOf(step.guard, range(step.choices).map(choiceName), (name) => stored.has(name));
    });
  }

  private move(step: Step, before: Valuation, shared: Part): Move {
    const after = new Map(before);
    let writes = false;
    for (const [name, value] of this.updatesOf(step)) {
      if (this.arrays.has(name)) assignArray(after, name, value, before);
      else after.set(name, evaluateTerm(value, before));
      writes ||= this.names.shared.includes(name);
    }
    const choices = range(step.choices).map((index) => before.get(choiceName(index)) ?? 0n);
    return {
      step,
      choices,
      shared: writes ? this.part(EVERYWHERE, after) : shared,
      own: this.part(step.target, after),
    };
  }

  /** The moves of a thread. Many states hold the same two parts, so they are worked out once. */
  moves(shared: Part, own: Part): readonly Move[] {
    return memo(this.known, shared.id * 2 ** 26 + own.id, () => {
      const before = new Map([...shared.values, ...own.values]);
      return at(this.leaving, own.location).flatMap((step) => {
        this.solver.charge(2 + (before.size >> 2));
        const moves = this.sampler
          .solutions(this.problem(step), before, 12 * 2 ** this.breadth)
          .map((values) => this.move(step, values, shared));
        return moves.length < 2 ? moves : uniqueBy(moves, (move) => `${move.shared.id} ${move.own.id}`);
      });
    });
  }
}
