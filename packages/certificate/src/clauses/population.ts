// All threads at once, in first-order terms. A thread is its identity, a local `m` is the array `m@#all` by identity,
// and so any integer term can name a thread. A program with no identities gets some, which it never reads.
import {
  and,
  constant,
  demand,
  eq,
  type Formula,
  ge,
  indicator,
  inRange,
  le,
  nameOf,
  OPERATORS,
  type Substitution,
  some,
  store,
  substitute,
  substituteTerm,
  type Term,
  variable,
} from "@proofspace/logic";
import {
  EVERY_THREAD,
  localName,
  localOf,
  type Program,
  splitName,
  type Transition,
  type Variable,
} from "@proofspace/program";
import { type Rewriting, rewriteFormula, rewriteTerm } from "../pruning/rewriting.ts";
import { remaindersAsCells } from "./remainders.ts";

/** The thread that takes a step. */
export const MOVER = variable("#mover");
/** The local that holds a thread's position: its place or, in a limit program, its fate and its place. */
export const POSITION = "#position";

/** That the thread stands at one of these positions. */
export function standsAt(thread: Term, positions: readonly number[]): Formula {
  const [value, set] = [localOf(POSITION, thread), new Set(positions)];
  const runs = [...set]
    .filter((low) => !set.has(low - 1))
    .map((low) => {
      let high = low;
      while (set.has(high + 1)) high++;
      return low === high ? eq(value, low) : and(ge(value, low), le(value, high));
    });
  return some(runs);
}

export function withIdentities(program: Program): Program {
  if (program.identities) return program;
  const identities = { count: "#N", self: "#self" };
  const count: Variable = { name: identities.count, scope: "global", type: "int" };
  const self: Variable = { name: identities.self, scope: "local", type: "int" };
  return { ...program, identities, variables: [...program.variables, count, self] };
}

export class Population {
  readonly count: Term;
  readonly self: string;
  /** The integer globals and the arrays of the program that no step writes. */
  readonly rigid: ReadonlySet<string>;
  readonly locals: ReadonlySet<string>;
  /** The declaration of each integer global, and of each array, those of the locals among them. */
  readonly declared: ReadonlyMap<string, Variable>;
  private readonly remainders: Rewriting;

  /** `program` has identities. `variables` are its own and any that a proof adds. */
  constructor(
    readonly program: Program,
    readonly variables: readonly Variable[],
  ) {
    demand(program.identities !== undefined, "the threads have no identities");
    this.count = variable(program.identities.count);
    this.self = program.identities.self;
    const written = new Set(program.steps.flatMap(({ updates }) => [...updates.keys()]));
    const globals = program.variables.filter(({ scope }) => scope === "global");
    this.rigid = new Set(globals.map(({ name }) => name).filter((name) => !written.has(name)));
    const stored = variables.filter(({ name }) => name !== this.self);
    this.locals = new Set(stored.filter(({ scope }) => scope === "local").map(({ name }) => name));
    this.declared = new Map(
      stored.map((each) =>
        each.scope === "global" ? [each.name, each] : [localName(each.name, EVERY_THREAD), { ...each, array: {} }],
      ),
    );
    this.remainders = remaindersAsCells(this.rigid);
  }

  isThread(term: Term): Formula {
    return inRange(term, 0, this.count);
  }

  private local(name: string, thread: Term | undefined): Term | undefined {
    return name === this.self ? thread : thread && this.locals.has(name) ? localOf(name, thread) : undefined;
  }

  /** Gives a plain local `m` to the first of the threads, and `m@1`, `m@2` … to each in turn. */
  private giving(threads: readonly Term[]): Substitution {
    return (name) => {
      const { base, thread = 1 } = splitName(name);
      return this.local(base, threads[Number(thread) - 1]);
    };
  }

  /** A formula of the program or of a clause, said of these threads. */
  formula(formula: Formula, ...threads: readonly Term[]): Formula {
    return rewriteFormula(substitute(formula, this.giving(threads)), this.remainders);
  }

  term(term: Term, ...threads: readonly Term[]): Term {
    return rewriteTerm(substituteTerm(term, this.giving(threads)), this.remainders);
  }

  /** A step as `MOVER` takes it, with its move to a position. */
  transition({ guard, updates, choices }: Transition, target: number): Transition {
    const own = [...updates, [POSITION, constant(target)] as const].map(([name, value]): [string, Term] => {
      const [array, written] = [localName(name, EVERY_THREAD), this.term(value, MOVER)];
      return this.locals.has(name) ? [array, store(variable(array), MOVER, written)] : [name, written];
    });
    return { guard: this.formula(guard, MOVER), updates: new Map(own), choices };
  }

  /** Demands that a term of a certificate reads only the state, and the locals of so many threads, each by its sort. */
  demandTerm(
    term: Term,
    threads: number,
    what: string,
    sort: "integer" | "array" = "integer",
    bound: string[] = [],
  ): void {
    const lone =
      nameOf(term) !== undefined ||
      (term.constant === 0n && term.summands.length === 1 && term.summands[0]?.coefficient === 1n);
    demand(sort === "integer" || lone, `${what} reads an integer as an array`);
    for (const { key, operation } of term.summands) {
      if (!operation) {
        const { base, thread = "1" } = splitName(key);
        const isLocal =
          (base === this.self || this.locals.has(base)) && /^[1-9]$/.test(thread) && Number(thread) <= threads;
        const declared = this.declared.get(key);
        const found = isLocal || bound.includes(key) ? "integer" : declared && (declared.array ? "array" : "integer");
        demand(found === sort && base !== POSITION, `${what} reads ${key}, which it may not`);
        continue;
      }
      const { operator, operands } = operation;
      demand((operator === "store") === (sort === "array") && operator !== "fill", `${what} mixes arrays and integers`);
      const inner = OPERATORS[operator].binds ? [...bound, nameOf(operands[0] as Term) ?? ""] : bound;
      for (const [index, operand] of operands.entries()) {
        const isArray = index === 0 && (operator === "select" || operator === "store");
        this.demandTerm(operand, threads, what, isArray ? "array" : "integer", index < 2 ? inner : bound);
      }
    }
  }

  demandFormula(formula: Formula, threads: number, what: string): void {
    this.demandTerm(indicator(formula), threads, what);
  }
}
