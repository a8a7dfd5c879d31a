import {
  all,
  and,
  at,
  comparisonsOf,
  conjuncts,
  constant,
  demand,
  eq,
  type Formula,
  isConstant,
  nameOf,
  store,
  substitute,
  substituteTerm,
  type Term,
  TRUE,
  termKey,
  variable,
} from "@proofspace/logic";
import { OLD, type Repetition, ROUNDS, type Stretch } from "../counterexample.ts";
import type { System } from "./system.ts";

const MAX_VALUE_LENGTH = 600;
const MAX_ARRAY_LENGTH = 100_000;
const MAX_EXPANSION = 100_000;

/** The unknowns that the runs of one obligation make up, with the equations of those that stand for a term. */
export class Unknowns {
  readonly definitions: Formula[] = [];
  private count = 0;

  fresh(value?: Term): Term {
    const unknown = variable(`#value${this.count++}`);
    if (value) this.definitions.push(eq(unknown, value));
    return unknown;
  }
}

/** A run from any state, with each value a term over that state. A lost value is any value. */
export class SymbolicRun {
  private readonly values = new Map<string, Term>();
  private readonly guards: Formula[] = [];
  private start: ReadonlyMap<string, Term> = new Map();

  constructor(
    private readonly system: System,
    private readonly unknowns: Unknowns,
  ) {}

  /** That all the steps so far were possible, and that `formula` holds now. */
  reaches(formula: Formula): Formula {
    return and(all(this.guards), this.now(formula));
  }

  /** That all the steps so far were possible, and that these variables have the values that they have in `other`. */
  agreesWith(other: SymbolicRun, names: Iterable<string>): Formula {
    return all([...this.guards, ...[...names].map((name) => eq(this.valueOf(name), other.valueOf(name)))]);
  }

  /** Starts from the numbers that `premise` gives variables and cells outright, so that indices become numbers too. */
  from(premise: Formula): this {
    for (const part of conjuncts(premise)) {
      if (part.kind !== "==" || part.term.summands.length !== 1) continue;
      const { coefficient, key, operation } = at(part.term.summands, 0);
      const [array, index] = operation?.operator === "select" ? operation.operands : [];
      const [name, value] = [array && nameOf(array), constant(-part.term.constant)];
      if (coefficient !== 1n) continue;
      if (!operation) this.values.set(key, value);
      else if (name && index && isConstant(index)) this.values.set(name, store(this.valueOf(name), index, value));
    }
    return this;
  }

  /** Runs a round or a move. `before` gives, by position, what else must hold before each of its stretches. */
  take(stretches: readonly Stretch[], before: readonly Formula[] = []): this {
    this.start = new Map(this.values);
    for (const [position, stretch] of stretches.entries()) {
      this.guards.push(this.now(before[position] ?? TRUE));
      this.assign(this.system.inputs(stretch));
      this.guards.push(this.now(this.system.command(stretch).guard));
      this.apply(stretch);
    }
    return this;
  }

  /** Jumps to where a repetition claims to be after this many rounds. */
  skip(repetition: Repetition, rounds: Term): this {
    this.assign([[ROUNDS, rounds]]);
    this.apply(repetition);
    return this;
  }

  private apply(stretch: Stretch): void {
    this.assign(this.system.command(stretch).updates);
    for (const name of this.system.lostBy(stretch)) this.values.set(name, this.unknowns.fresh());
  }

  private valueOf(name: string): Term {
    if (!name.startsWith(OLD)) return this.values.get(name) ?? variable(name);
    return this.start.get(name.slice(OLD.length)) ?? variable(name.slice(OLD.length));
  }

  private now(formula: Formula): Formula {
    for (const { term } of comparisonsOf(formula)) this.expansionOf(term);
    return substitute(formula, (name) => this.valueOf(name));
  }

  /** A value that grows long gets a name, so that obligations stay in proportion to the run. */
  private assign(terms: Iterable<readonly [string, Term]>): void {
    const assigned = [...terms].map(([name, term]) => {
      this.expansionOf(term);
      const value = substituteTerm(term, (read) => this.valueOf(read));
      const { length } = termKey(value);
      const isArray = this.system.arrays.has(name);
      demand(!isArray || length <= MAX_ARRAY_LENGTH, "an array of the run is too large to check");
      return [name, isArray || length <= MAX_VALUE_LENGTH ? value : this.unknowns.fresh(value)] as const;
    });
    for (const [name, value] of assigned) this.values.set(name, value);
  }

  /** A bound on the summands of the term's value, which is refused before it is multiplied out. */
  private expansionOf(term: Term): number {
    let size = term.constant === 0n ? 0 : 1;
    for (const { key, operation } of term.summands) {
      const value = this.valueOf(key);
      const sizes = operation?.operands.map((operand) => Math.max(1, this.expansionOf(operand)));
      size +=
        sizes?.reduce((a, b) => (operation?.operator === "*" ? a * b : a + b)) ??
        value.summands.length + Number(value.constant !== 0n);
    }
    demand(size <= MAX_EXPANSION, "a term of the run is too large to check");
    return size;
  }
}
