import { cellName } from "./arrays.ts";
import { at } from "./collections.ts";
import { and, evaluate, type Formula, formulaKey, isFalse, isTrue, not, some, variablesOf } from "./formula.ts";
import { Bounds, simplify } from "./simplify.ts";
import { declarationOf, parseReply, type Sexp, type Signature, SmtWriter, type Sort, symbolOf } from "./smtlib.ts";
import type { Valuation } from "./term.ts";
import type { Z3, Z3Context } from "./z3.ts";

export type Satisfiability = "sat" | "unsat" | "unknown";

/** Z3 answered a command with an error. That is never an answer to a query. */
export class SolverError extends Error {}

/** Unwinds to the `within` whose budget is spent. Code that catches errors must let it pass. */
export class OutOfWork extends Error {}

// Work is counted, never timed, so that runs repeat. A unit is one of Z3's resources or one character
// sent, and takes about a microsecond.
const WORK_PER_CALL = 100;
const LONGEST_REMEMBERED = 4_000;
const DEFAULT_QUERY_WORK = 2_000_000;

/** What one `assuming` has declared, and the unknowns of what it has asserted. */
interface Scope {
  readonly declared: Set<string>;
  readonly unknowns: Signature;
  readonly reads: SmtWriter["reads"];
}

function integerOf(value: Sexp): bigint {
  if (typeof value !== "string") return -integerOf(at(value, 1));
  return value === "true" ? 1n : value === "false" ? 0n : BigInt(value);
}

/** A synchronous, incremental session with Z3 that counts its work. Its context is made on first use. */
export class Solver {
  private context: Z3Context | undefined;
  private readonly scopes: Scope[] = [];
  private readonly answers = new Map<string, Satisfiability>();
  private resources = 0;
  private deadline = Number.POSITIVE_INFINITY;
  private spent = 0;

  /** `queryWork` is the most that one query may take before its answer is `unknown`. */
  constructor(
    private readonly z3: Z3,
    private readonly queryWork = DEFAULT_QUERY_WORK,
  ) {}

  /** The work done so far. */
  get work(): number {
    return this.spent;
  }

  /** The work that the innermost `within` still allows. */
  get remaining(): number {
    return this.deadline - this.spent;
  }

  close(): void {
    this.context?.close();
    this.context = undefined;
  }

  /** Counts work done outside Z3 against the budget. */
  charge(work: number): void {
    this.spent += work;
    if (this.spent > this.deadline) throw new OutOfWork();
  }

  /** What `body` returns, or undefined if it needs more than `budget` work. Budgets nest. */
  within<T>(budget: number, body: () => T): T | undefined {
    const outer = this.deadline;
    this.deadline = Math.min(outer, this.spent + budget);
    try {
      return body();
    } catch (error) {
      if (error instanceof OutOfWork && this.spent <= outer) return undefined;
      throw error;
    } finally {
      this.deadline = outer;
    }
  }

  private evaluate(commands: string): string {
    if (!this.context) {
      this.context = this.z3.newContext();
      this.evaluate("(set-option :produce-unsat-cores true)");
    }
    this.spent += commands.length;
    const reply = this.context.evaluate(commands);
    if (reply.includes("(error") || /^unsupported/m.test(reply)) throw new SolverError(reply.slice(0, 300).trim());
    return reply;
  }

  /** Sends SMT-LIB commands other than `check-sat`, for what formulas cannot say. Never put a user's text in them. */
  send(commands: string): Sexp[] {
    return parseReply(this.evaluate(commands));
  }

  /** Declares constants for `send`, until the enclosing `assuming` ends. */
  declare(symbols: Iterable<string>, sort: "Int" | "Real" | "Bool"): void {
    const text = [...symbols].map((symbol) => this.declaration(symbol, sort)).join("");
    if (text) this.evaluate(text);
  }

  private declaration(symbol: string, sort: Sort | "Real"): string {
    if (this.scopes.some((scope) => scope.declared.has(symbol))) return "";
    at(this.scopes, this.scopes.length - 1).declared.add(symbol);
    return declarationOf(symbol, sort);
  }

  /** Runs a `check-sat` command of any form within the budget. */
  checkSat(command = "(check-sat)"): Satisfiability {
    this.charge(WORK_PER_CALL);
    const limit = Math.ceil(Math.min(this.queryWork, this.remaining + 1));
    // The limit is lifted again at once, or it would cancel a later push or assert.
    const reply = this.evaluate(`(set-option :rlimit ${limit})${command}(set-option :rlimit 0)(get-info :rlimit)`);
    const resources = Number(/:rlimit (\d+)/.exec(reply)?.[1] ?? this.resources);
    this.spent += Math.max(0, resources - this.resources);
    this.resources = resources;
    if (reply.startsWith("unsat\n")) return "unsat";
    if (reply.startsWith("sat\n")) return "sat";
    this.charge(1);
    return "unknown";
  }

  /** Runs `body` with `formula` asserted. What `body` asserts ends with it. */
  assuming<T>(formula: Formula, body: () => T): T {
    this.scopes.push({ declared: new Set(), unknowns: new Map(), reads: new Map() });
    this.evaluate("(push)");
    try {
      this.assert(formula);
      return body();
    } finally {
      this.scopes.pop();
      this.evaluate("(pop)");
    }
  }

  /** Asserts a formula until the enclosing `assuming` ends. */
  assert(formula: Formula): void {
    if (isTrue(formula)) return;
    const scope = at(this.scopes, this.scopes.length - 1);
    const writer = new SmtWriter();
    const text = writer.formula(formula);
    let declarations = "";
    for (const [symbol, unknown] of writer.signature) {
      declarations += this.declaration(symbol, unknown.sort);
      if (unknown.sort === "Int" || unknown.sort === "Bool") scope.unknowns.set(symbol, unknown);
    }
    for (const [cell, read] of writer.reads) scope.reads.set(cell, read);
    this.evaluate(`${declarations}(assert ${text})`);
  }

  /** Whether `formula` can hold together with what is assumed. */
  check(formula: Formula): Satisfiability {
    const simple = simplify(formula);
    if (isFalse(simple)) return "unsat";
    if (this.scopes.length > 0) return this.assuming(simple, () => this.checkSat());
    // Searches ask the same again after each small change of a goal.
    const key = formulaKey(simple);
    this.charge(key.length / 10);
    const answer = this.answers.get(key) ?? this.assuming(simple, () => this.checkSat());
    if (answer !== "unknown" && key.length <= LONGEST_REMEMBERED) this.answers.set(key, answer);
    return answer;
  }

  /** Values for the unknowns of `formula` and of what is assumed, or `only` some integers. A proposition is 0 or 1. */
  model(formula: Formula, only?: ReadonlySet<string>): Map<string, bigint> | "unsat" | "unknown" {
    const simple = simplify(formula);
    if (isFalse(simple)) return "unsat";
    return this.assuming(simple, () => {
      const answer = this.checkSat();
      return answer === "sat" ? this.values(only) : answer;
    });
  }

  /** The model of the last check, which was `sat`, with the cells that were read. It ignores what quantifiers say. */
  values(only?: ReadonlySet<string>): Map<string, bigint> {
    const unknowns = [...new Map(this.scopes.flatMap((scope) => [...scope.unknowns]))].filter(
      ([, { name, sort }]) => !only || sort === "Bool" || only.has(name),
    );
    const reads = [...new Map(this.scopes.flatMap((scope) => [...scope.reads]))].filter(
      ([, { array }]) => !only || only.has(array),
    );
    const asked = [...unknowns.map(([symbol]) => symbol), ...reads.flatMap(([cell, { index }]) => [index, cell])];
    if (asked.length === 0) return new Map();
    this.spent += 2 * WORK_PER_CALL;
    const pairs = at(this.send(`(get-value (${asked.join(" ")}))`), 0) as Sexp[][];
    const value = (index: number) => integerOf(at(at(pairs, index), 1));
    const model = new Map(unknowns.map(([, { name }], index) => [name, value(index)]));
    for (const [index, [, { array }]] of reads.entries()) {
      const first = unknowns.length + 2 * index;
      model.set(cellName(array, value(first)), value(first + 1));
    }
    return model;
  }

  /** True only if it is proved that `premise`, with what is assumed, implies `conclusion`. */
  entails(premise: Formula, conclusion: Formula): boolean {
    return this.check(and(premise, not(conclusion))) === "unsat";
  }

  /**
   * For each candidate, whether it is proved to follow from `premise`; all do if that is unsatisfiable.
   * One model refutes many candidates, so this takes few queries. `seen` gets each model.
   */
  consequences(premise: Formula, candidates: readonly Formula[], seen?: (model: Valuation) => void): boolean[] {
    const simple = simplify(premise);
    const bounds = new Bounds();
    if (isFalse(simple) || !bounds.assume(simple)) return candidates.map(() => true);
    const reduced = candidates.map((candidate) => bounds.reduce(candidate));
    const follows = reduced.map(isTrue);
    let open = [...reduced.keys()].filter((index) => !follows[index]);
    if (open.length === 0) return follows;
    this.assuming(simple, () => {
      while (open.length > 0) {
        const claims = open.map((index) => at(reduced, index));
        const read = seen ? undefined : claims.reduce((names, claim) => variablesOf(claim, names), new Set<string>());
        const model = this.model(some(claims.map(not)), read);
        if (model === "unsat") for (const index of open) follows[index] = true;
        if (typeof model === "string") return;
        seen?.(model);
        const left = open.filter((index) => evaluate(at(reduced, index), model));
        if (left.length === open.length) return;
        open = left;
      }
    });
    return follows;
  }

  /** Those of the named propositions that suffice, when true, to contradict `formula`; or why there are none. */
  core(formula: Formula, assumed: readonly string[]): string[] | "sat" | "unknown" {
    const symbols = assumed.map((name) => symbolOf(name, "Bool"));
    return this.assuming(formula, () => {
      this.declare(symbols, "Bool");
      const answer = this.checkSat(`(check-sat-assuming (${symbols.join(" ")}))`);
      if (answer !== "unsat") return answer;
      const core = new Set(at(this.send("(get-unsat-core)"), 0));
      return assumed.filter((_, index) => core.has(at(symbols, index)));
    });
  }
}
