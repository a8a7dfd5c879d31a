// Samples of an instance's initial states: first the integers, then the cells, and last each thread's locals.
import {
  all,
  and,
  at,
  cellName,
  conjuncts,
  constant,
  constantsOf,
  evaluateTerm,
  type Formula,
  memo,
  range,
  restName,
  store,
  substitute,
  type Term,
  type Valuation,
  variable,
  variablesOf,
} from "@proofspace/logic";
import { cellCondition, kindsOf, splitName, type Variable } from "@proofspace/program";
import { MOST_VARIED_CELLS } from "../budgets.ts";
import { EVERYWHERE, type Machine, type Part } from "./machine.ts";
import { problemOf } from "./samples.ts";

/** A thread's first part, and all initial values of its locals and of the globals. */
export interface ThreadStart {
  readonly own: Part;
  readonly values: Valuation;
}

/** Initial values of the globals, and for each thread the ways in which it can start beside them. */
export interface Start {
  readonly shared: Part;
  readonly threads: readonly (readonly ThreadStart[])[];
}

function mentions(formula: Formula, test: (name: string) => boolean): boolean {
  return [...variablesOf(formula)].some(test);
}

class Starts {
  private readonly arrays: readonly Variable[];
  private readonly relevant: ReadonlySet<string>;
  private readonly isLocal: (name: string) => boolean;

  constructor(
    private readonly machine: Machine,
    private readonly most: number,
  ) {
    const { program, entries, indexer } = machine.instance;
    this.arrays = program.variables.filter(({ array }) => array);
    this.relevant = new Set([EVERYWHERE, ...entries].flatMap((location) => machine.namesAt(location)));
    this.isLocal = (name) => indexer.locals.includes(name);
  }

  private initialOf(kind: number): Formula {
    const { instance } = this.machine;
    return instance.formula(and(instance.program.initial, at(kindsOf(instance.program), kind).initial));
  }

  private readonly readsArray = (formula: Formula) => mentions(formula, (name) => this.machine.arrays.has(name));

  /** The integer globals and the rest of each array, with which the first thread of each kind can start. */
  integers(): Valuation[] {
    const { instance, sampler } = this.machine;
    const { counts, kinds, indexer, constants } = instance;
    const firsts = counts.map((_, kind) => kinds.indexOf(kind) + 1);
    const parts = firsts.flatMap((thread, kind) =>
      conjuncts(instance.formula(indexer.formula(this.initialOf(kind), thread))).filter(
        (part) => !this.readsArray(part),
      ),
    );
    const rests = this.arrays.map((array) =>
      instance.formula(cellCondition(array, variable(restName(array.name)), "start")),
    );
    const tying = [
      ...parts.filter((part) => mentions(part, (name) => splitName(name).thread !== undefined)),
      ...counts.flatMap((_, kind) => conjuncts(this.initialOf(kind)).filter(this.readsArray)),
      ...rests,
    ];
    const steering = new Set([...this.relevant, ...variablesOf(all(tying))]);
    const globals = indexer.globals.filter((name) => !constants.has(name) && !this.machine.arrays.has(name));
    const common = [...globals, ...this.arrays.map(({ name }) => restName(name))];
    const locals = [...variablesOf(all(parts))].filter((name) => splitName(name).thread !== undefined);
    const matters = (name: string) =>
      globals.includes(name)
        ? steering.has(name)
        : this.arrays.some((each) => restName(each.name) === name && this.isWide(each));
    return sampler
      .solutions(problemOf(all([...parts, ...rests]), [...common, ...locals], matters), new Map(), this.most)
      .map((values) => new Map([...common.map((name) => [name, values.get(name) ?? 0n] as const), ...constants]));
  }

  /** Whether the array matters, and may have more cells than are varied. */
  private isWide({ name, array }: Variable): boolean {
    const size = array?.size && this.machine.instance.term(array.size);
    return this.relevant.has(name) && (!size || size.summands.length > 0 || size.constant > MOST_VARIED_CELLS);
  }

  /** The integers, each time with other values in the first cells of the arrays. */
  withCells(integers: Valuation): readonly Valuation[] {
    if (this.arrays.length === 0) return [integers];
    const { instance, sampler } = this.machine;
    const initial = all(instance.counts.map((_, kind) => this.initialOf(kind)));
    const tests = all(conjuncts(initial).filter((part) => this.readsArray(part) && !mentions(part, this.isLocal)));
    const known = constantsOf(integers);
    const arrays = new Map<string, Term>();
    const unknowns = new Map<string, Formula>();
    const wanted = new Set<string>();
    for (const array of this.arrays) {
      const condition = (cell: string) => substitute(cellCondition(array, variable(cell), "start"), known);
      if (conjuncts(condition(cellName(array.name, 0n))).some(({ kind }) => kind === "==")) continue;
      const size = array.array?.size && Number(evaluateTerm(array.array.size, integers));
      const varied = Math.max(0, Math.min(size ?? instance.threads + 2, MOST_VARIED_CELLS));
      if (varied < (size ?? Number.POSITIVE_INFINITY) && this.relevant.has(array.name)) sampler.complete = false;
      let term = constant(integers.get(restName(array.name)) ?? 0n);
      for (const index of range(varied).map(BigInt)) {
        const cell = cellName(array.name, index);
        term = store(term, index, variable(cell));
        unknowns.set(cell, condition(cell));
        if (this.relevant.has(array.name)) wanted.add(cell);
      }
      arrays.set(array.name, term);
    }
    const formula = all([...unknowns.values(), substitute(tests, (name) => arrays.get(name) ?? known(name))]);
    const problem = problemOf(formula, [...unknowns.keys()], (cell) => wanted.has(cell));
    return sampler.solutions(problem, new Map(), this.most).map((cells) => new Map([...integers, ...cells]));
  }

  start(common: Valuation): Start {
    const { instance, sampler } = this.machine;
    const self = instance.program.identities?.self ?? "";
    const locals = instance.indexer.locals.filter((name) => name !== self);
    const ways = new Map<string, readonly ThreadStart[]>();
    const threads = instance.kinds.map((kind, identity) => {
      const initial = this.initialOf(kind);
      const differs = this.relevant.has(self) || variablesOf(initial).has(self);
      return memo(ways, `${kind} ${differs && identity}`, () => {
        const entry = at(instance.entries, identity);
        const problem = problemOf(initial, locals, (name) => this.machine.namesAt(entry).includes(name));
        return sampler
          .solutions(problem, self ? new Map(common).set(self, BigInt(identity)) : common, this.most)
          .map((values) => ({ own: this.machine.part(entry, values), values }));
      });
    });
    return { shared: this.machine.part(EVERYWHERE, common), threads };
  }
}

export function startsOf(machine: Machine, most: number): Start[] {
  const starts = new Starts(machine, most);
  const commons = starts.integers().flatMap((integers) => starts.withCells(integers));
  return machine.sampler
    .thin(commons, most)
    .map((common) => starts.start(common))
    .filter(({ threads }) => threads.every((ways) => ways.length > 0));
}
