import { repair, someValue, tidy } from "@proofspace/analysis";
import type { Counterexample } from "@proofspace/certificate";
import {
  all,
  Bounds,
  conjuncts,
  constant,
  eq,
  evaluate,
  evaluateTerm,
  type Formula,
  isFalse,
  isTrue,
  type Random,
  range,
  type Solver,
  simplify,
  substitute,
  substituteTerm,
  type Term,
  termVariables,
  type Valuation,
  variable,
  variablesOf,
} from "@proofspace/logic";
import { assume, choiceName, isChoice, type Transition } from "@proofspace/program";
import { swells } from "@proofspace/ranking";
import { TRACE_QUERY_WORK, WORK_PER_TRACE_STEP } from "../budgets.ts";
import { type Path, stretchesOf } from "./path.ts";

interface Constraint {
  readonly formula: Formula;
  readonly unknowns: readonly string[];
}

/** The last path of a trace, with its choices as terms over the unknowns. */
export interface Leg<P extends Path> {
  readonly from: Trace<P>;
  readonly path: P;
  readonly choices: readonly Term[];
}

/** What is known at the end of a trace. The unknowns are the initial values, and the choices that were left open. */
interface Knowledge {
  /** The variables that have been assigned or are known to be constant. */
  readonly updates: ReadonlyMap<string, Term>;
  readonly constraints: readonly Constraint[];
  /** It satisfies the constraints. */
  readonly model: Valuation;
  readonly choices: number;
}

/** A run from an initial state, executed symbolically. It is always feasible, and never changes. */
export class Trace<P extends Path = Path> {
  private constructor(
    private readonly solver: Solver,
    private readonly random: Random,
    private readonly known: Knowledge,
    readonly last?: Leg<P>,
  ) {}

  /** No step yet, from any state that satisfies `initial`, if there is one. */
  static from<P extends Path>(initial: Formula, solver: Solver, random: Random): Trace<P> | undefined {
    const nothing: Knowledge = { updates: new Map(), constraints: [], model: new Map(), choices: 0 };
    return new Trace<P>(solver, random, nothing).assume(initial);
  }

  /** The value of a term at the end, in one run that the trace stands for. */
  sample(term: Term): bigint {
    return evaluateTerm(
      substituteTerm(term, (name) => this.known.updates.get(name)),
      this.known.model,
    );
  }

  /** The choices of one of its legs, in the same run. */
  sampleChoices({ choices }: Leg<P>): bigint[] {
    return choices.map((choice) => evaluateTerm(choice, this.known.model));
  }

  /** The state at the end of one of its prefixes, in the same run. */
  sampleAt(prefix: Trace<P>, names: Iterable<string>): Map<string, bigint> {
    return new Map([...names].map((name) => [name, evaluateTerm(prefix.valueOf(name), this.known.model)]));
  }

  /** From the last to the first. */
  *legs(): Generator<Leg<P>> {
    for (let leg = this.last; leg; leg = leg.from.last) yield leg;
  }

  /** Those of its runs that end in a state that satisfies the formula, if some are found. */
  assume(formula: Formula): Trace<P> | undefined {
    if (swells(this.known, assume(formula))) return undefined;
    const known = this.constrain(
      this.known,
      substitute(formula, (name) => this.known.updates.get(name)),
    );
    return known && new Trace(this.solver, this.random, known, this.last);
  }

  /** The trace and then the path, if that is found feasible. The choices are left open unless they are given. */
  follow(path: P, given?: readonly bigint[]): Trace<P> | undefined {
    const { updates, constraints } = this.known;
    this.solver.charge(WORK_PER_TRACE_STEP + updates.size + constraints.length);
    if (swells(this.known, path)) return undefined;
    const choices =
      given?.map(constant) ?? range(path.choices, this.known.choices).map((index) => variable(choiceName(index)));
    const before = (name: string) => (isChoice(name) ? choices[Number(name.slice(1))] : updates.get(name));
    const guard = simplify(substitute(path.guard, before));
    if (isFalse(guard)) return undefined;
    const assigned = [...path.updates].map(([name, value]) => [name, substituteTerm(value, before)] as const);
    const moved = {
      ...this.known,
      updates: new Map([...updates, ...assigned]),
      choices: this.known.choices + path.choices,
    };
    const known = this.constrain(moved, guard);
    return known && new Trace(this.solver, this.random, known, { from: this, path, choices });
  }

  /** The states of these variables in which the trace can end, as an entry of a ranking problem. */
  entry(names: ReadonlySet<string>): Transition {
    const updates = new Map([...names].map((name) => [name, this.valueOf(name)]));
    const unknowns = [...updates.values()].flatMap((value) => [...termVariables(value)]);
    return tidy({ guard: all(connected(this.known.constraints, unknowns)), updates, choices: 0 }, names);
  }

  /** One of its runs, as the beginning of a counterexample. */
  run(variables: readonly string[]): Pick<Counterexample, "initial" | "stem"> {
    const stem = [...this.legs()]
      .reverse()
      .flatMap((leg) => stretchesOf(leg.path, this.sampleChoices(leg).map(constant)));
    return { initial: new Map(variables.map((name) => [name, this.known.model.get(name) ?? 0n])), stem };
  }

  private valueOf(name: string): Term {
    return this.known.updates.get(name) ?? variable(name);
  }

  private constrain(known: Knowledge, formula: Formula): Knowledge | undefined {
    if (isTrue(formula)) return known;
    const related = connected(known.constraints, variablesOf(formula));
    const bounds = new Bounds();
    bounds.assume(all(related));
    const news = bounds.reduce(formula);
    if (isTrue(news)) return known;
    const model = !isFalse(news) && bounds.assume(news) && this.satisfy(known.model, related, news);
    if (!model) return undefined;
    const added = conjuncts(news).map((part) => ({ formula: part, unknowns: [...variablesOf(part)] }));
    const isFixed = (name: string) => isTrue(bounds.reduce(eq(variable(name), model.get(name) ?? 0n)));
    const fixed = [...variablesOf(news)].filter(isFixed);
    return withConstants({ ...known, model, constraints: [...known.constraints, ...added] }, fixed);
  }

  /** A model of the news too, which differs from the old one only in the unknowns that are related to them. */
  private satisfy(old: Valuation, related: readonly Formula[], news: Formula): Valuation | undefined {
    const model = new Map(old);
    const unknowns = [...variablesOf(news)];
    for (const name of unknowns) if (!model.has(name)) model.set(name, someValue(this.random));
    const query = all([...related, news]);
    this.solver.charge(10 * related.length + model.size);
    if (repair(query, model, unknowns, this.random)) return model;
    const found = this.solver.within(TRACE_QUERY_WORK, () => this.solver.model(query));
    if (typeof found !== "object") return undefined;
    for (const name of variablesOf(query)) model.set(name, found.get(name) ?? 0n);
    return evaluate(query, model) ? model : undefined;
  }
}

/** The constraints that share an unknown with those named, directly or through others. */
function connected(constraints: readonly Constraint[], names: Iterable<string>): Formula[] {
  const reached = new Set(names);
  const found = new Set<Constraint>();
  for (let size = -1; size < found.size; ) {
    size = found.size;
    for (const constraint of constraints.toReversed()) {
      if (found.has(constraint) || !constraint.unknowns.some((name) => reached.has(name))) continue;
      found.add(constraint);
      for (const name of constraint.unknowns) reached.add(name);
    }
  }
  return [...found].map(({ formula }) => formula);
}

/** Puts in the values of unknowns that have only one left, so that later tests need no solver. */
function withConstants(known: Knowledge, fixed: readonly string[]): Knowledge {
  if (fixed.length === 0) return known;
  const values = new Map(fixed.map((name) => [name, constant(known.model.get(name) ?? 0n)]));
  const constantOf = (name: string) => values.get(name);
  const initial = [...values].filter(([name]) => !isChoice(name));
  const updates = [...known.updates].map(([name, value]) => [name, substituteTerm(value, constantOf)] as const);
  const constraints = known.constraints.flatMap((constraint) => {
    if (!constraint.unknowns.some((name) => values.has(name))) return [constraint];
    const formula = substitute(constraint.formula, constantOf);
    return isTrue(formula) ? [] : [{ formula, unknowns: [...variablesOf(formula)] }];
  });
  return { ...known, updates: new Map([...initial, ...updates]), constraints };
}
