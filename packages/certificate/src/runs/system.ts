import {
  all,
  and,
  at,
  constant,
  demand,
  eq,
  type Formula,
  ge,
  isJunction,
  isWellSorted,
  memo,
  range,
  restName,
  splitCell,
  type Term,
  termVariables,
  type Valuation,
  variable,
} from "@proofspace/logic";
import {
  cellCondition,
  choiceName,
  domainOf,
  Instance,
  type Letter,
  type Question,
  type Step,
  type Transition,
  type Variable,
} from "@proofspace/program";
import {
  type Action,
  type Counterexample,
  isRepetition,
  OLD,
  type Repetition,
  ROUNDS,
  type Stretch,
} from "../counterexample.ts";

const MAX_THREADS = 1000;
const MAX_NESTING = 16;

/** Where each thread stands, with thread 1 first. */
export type Control = readonly number[];

/** A program run by a fixed number of threads. It enforces all that a counterexample must meet without arithmetic. */
export class System {
  readonly instance: Instance;
  readonly threads: number;
  /** The integers and the arrays. */
  readonly variables: ReadonlySet<string>;
  readonly arrays: ReadonlyMap<string, Variable>;
  readonly start: Control;
  /** What holds of the integers in every state. */
  readonly domain: Formula;
  /** Those that `walk` has passed. */
  readonly repetitions = new Set<Repetition>();
  private readonly transitions = new Map<string, Transition>();

  constructor(
    readonly question: Question,
    { threads, counts = [threads] }: Pick<Counterexample, "threads" | "counts">,
  ) {
    const { program } = question;
    demand(Number.isInteger(threads) && threads >= 1, "a run needs at least one thread");
    demand(program.threads === "any" || program.threads === threads, `the program is not run by ${threads} threads`);
    demand(threads <= MAX_THREADS, `a run of more than ${MAX_THREADS} threads is too large to check`);
    demand(counts.reduce((a, b) => a + b, 0) === threads, "the counts of the kinds do not add up to the threads");
    this.instance = new Instance(program, counts);
    this.threads = threads;
    const { indexer, entries, constants } = this.instance;
    this.variables = new Set(indexer.variables(threads));
    this.arrays = new Map(program.variables.flatMap((each) => (each.array ? [[each.name, each]] : [])));
    this.start = entries;
    this.domain = all([
      ...range(threads, 1).map((thread) => indexer.formula(domainOf(program.variables), thread)),
      ...[...constants].map(([name, value]) => eq(variable(name), value)),
    ]);
  }

  step({ step }: Letter): Step {
    return at(this.question.program.steps, step);
  }

  private transition(letter: Letter): Transition {
    const key = `${letter.thread} ${letter.step}`;
    return memo(this.transitions, key, () => this.instance.transition(this.step(letter), letter.thread));
  }

  /** A state atom, whose thread variables are bound, where the threads stand so. */
  condition(condition: Formula, control: Control): Formula {
    return this.instance.condition(condition, control.map(constant));
  }

  /** The terms that a stretch is given, by the names under which its `command` reads them. */
  inputs(stretch: Stretch): [string, Term][] {
    if (isRepetition(stretch)) return [[ROUNDS, stretch.times]];
    return stretch.choices.map((term, index) => [choiceName(index), term]);
  }

  /** What a stretch tests and assigns. For a repetition that is only a claim, with obligations of its own. */
  command(stretch: Stretch): Pick<Transition, "guard" | "updates"> {
    if (!isRepetition(stretch)) return this.transition(stretch);
    return { guard: and(ge(variable(ROUNDS), 1), stretch.requires), updates: stretch.effect };
  }

  /** The variables whose values are not known after a stretch. */
  lostBy(stretch: Stretch): string[] {
    return isRepetition(stretch) ? [...this.assignedBy(stretch)].filter((name) => !stretch.effect.has(name)) : [];
  }

  private assignedBy(stretch: Stretch, into = new Set<string>()): Set<string> {
    if (isRepetition(stretch)) for (const part of stretch.body) this.assignedBy(part, into);
    else for (const name of this.transition(stretch).updates.keys()) into.add(name);
    return into;
  }

  /** A value for every variable and cell, and for nothing else. N, the counts and the identities are not chosen. */
  stateOf(values: Valuation): Valuation {
    const names = [...this.variables].map((name) => (this.arrays.has(name) ? restName(name) : name));
    const cells = [...values].filter(([name]) => this.arrays.has(splitCell(name)?.array ?? ""));
    return new Map([
      ...names.map((name) => [name, values.get(name) ?? 0n] as const),
      ...cells,
      ...this.instance.constants,
    ]);
  }

  /** What a state with these cells must meet to be initial. */
  initial(state: Valuation): Formula {
    const cells = [...state].flatMap(([name, value]) => {
      const array = this.arrays.get(splitCell(name)?.array ?? "");
      return array ? [cellCondition(array, constant(value), "start")] : [];
    });
    return all([this.instance.initial, this.domain, ...cells]);
  }

  /** Demands that a formula speaks only of the state, and of the names that `also` allows. */
  admit(formula: Formula, also?: (name: string) => boolean): void {
    demand(formula.kind !== "proposition", "a set of states has no Boolean unknowns");
    if (isJunction(formula)) for (const operand of formula.operands) this.admit(operand, also);
    else this.admitTerm(formula.term, also);
  }

  private admitTerm(term: Term, also?: (name: string) => boolean): void {
    for (const name of termVariables(term)) {
      demand(this.variables.has(name) || also?.(name) === true, `${name} is no variable of the run`);
    }
    demand(
      isWellSorted(term, (name) => this.arrays.has(name)),
      "an array is taken for an integer, or the reverse",
    );
  }

  /** Where the threads stand after the stretches, which must be a path of real steps. */
  walk(from: Control, stretches: readonly Stretch[], nesting = 0): Control {
    const control = [...from];
    const isOld = (name: string) => name.startsWith(OLD) && this.variables.has(name.slice(OLD.length));
    for (const stretch of stretches) {
      for (const [, term] of this.inputs(stretch)) this.admitTerm(term, isOld);
      if (isRepetition(stretch)) this.walkRepetition(control, stretch, nesting + 1);
      else control[stretch.thread - 1] = this.targetOf(control, stretch);
    }
    return control;
  }

  /** Demands that the stretches take some step, and bring every thread back to where it stood. */
  walkCycle(control: Control, stretches: readonly Stretch[], nesting = 0): void {
    demand(stretches.length > 0, "a loop is empty");
    const returns = this.walk(control, stretches, nesting).every((location, index) => location === control[index]);
    demand(returns, "a loop does not bring every thread back to where it stood");
  }

  private targetOf(control: Control, action: Action): number {
    const step = this.step(action);
    const what = `the step ${step.text} of line ${step.position.line}`;
    demand(control[action.thread - 1] === step.source, `thread ${action.thread} does not stand at ${what}`);
    demand(step.approximates === undefined, `${what} only approximates ${step.approximates}`);
    demand(
      step.kind !== "idle" || this.question.property.kind === "temporal",
      "idle steps play no part in this property",
    );
    demand(action.choices.length === step.choices, `${what} makes ${step.choices} choices`);
    return step.target;
  }

  private walkRepetition(control: Control, repetition: Repetition, nesting: number): void {
    demand(this.question.property.kind !== "temporal", "a run that violates a temporal formula is given in full");
    demand(nesting <= MAX_NESTING, "repetitions are nested too deeply to check");
    this.walkCycle(control, repetition.body, nesting);
    const isRounds = (name: string) => name === ROUNDS;
    this.admit(repetition.requires, isRounds);
    for (const [name, value] of repetition.effect) {
      this.admitTerm(variable(name));
      this.admitTerm(value, isRounds);
    }
    this.repetitions.add(repetition);
  }
}
