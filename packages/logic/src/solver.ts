// Every query goes to the linear search first, which answers most in microseconds. Z3 is told of the scopes only when a
// query is left to it, so a run whose queries are all easy never starts it.
import { at } from "./collections.ts";
import {
  and,
  evaluate,
  type Formula,
  formulaKey,
  isFalse,
  isTrue,
  not,
  proposition,
  some,
  variablesOf,
} from "./formula.ts";
import { LinearSession } from "./linear/session.ts";
import { type Refutation, refutes } from "./refutation.ts";
import { Bounds, simplify } from "./simplify.ts";
import { type Sexp, symbolOf } from "./smtlib.ts";
import type { Valuation } from "./term.ts";
import type { Z3 } from "./z3.ts";
import { type Satisfiability, Z3Session } from "./z3-session.ts";

/** Unwinds to the `within` whose budget is spent. Code that catches errors must let it pass. */
export class OutOfWork extends Error {}

// Work is counted, never timed, so that runs repeat. A unit is one of Z3's resources, or what takes as long: about a
// microsecond.
const WORK_PER_QUERY = 40;
const LONGEST_REMEMBERED = 4_000;
const DEFAULT_QUERY_WORK = 2_000_000;
/** The linear search has no restarts and no cuts. What it has not decided with this much work, Z3 decides sooner. */
export const LINEAR_WORK = 150_000;

/** What one `assuming` has asserted. */
interface Scope {
  readonly formulas: Formula[];
  /** How many of them Z3 has been told. */
  sent: number;
  /** Whether Z3 has been sent commands of which only it knows, or the linear search has given up in it. */
  needsZ3: boolean;
}

/** A synchronous, incremental solver that counts its work. */
export class Solver {
  private session: Z3Session | undefined;
  /** It lasts as long as the outermost scope. */
  private linear: LinearSession | undefined;
  private solvedBy: "linear" | "Z3" = "Z3";
  private readonly scopes: Scope[] = [];
  private readonly answers = new Map<string, Satisfiability>();
  private deadline = Number.POSITIVE_INFINITY;
  private spent = 0;
  /** Whether Z3 was sent commands outside any scope. */
  private isRaw = false;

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
    this.session?.close();
    this.session = undefined;
    for (const scope of this.scopes) scope.sent = 0;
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

  /** Z3, once it knows all that is assumed. */
  private inZ3(): Z3Session {
    this.session ??= new Z3Session(this.z3.newContext(), (work) => (this.spent += work));
    for (const [depth, scope] of this.scopes.entries()) {
      if (this.session.depth === depth) this.session.push();
      while (scope.sent < scope.formulas.length) this.session.assert(at(scope.formulas, scope.sent++));
    }
    return this.session;
  }

  /** Sends Z3 commands other than `check-sat`, for what formulas cannot say. Never put a user's text in them. */
  send(commands: string): Sexp[] {
    const scope = this.scopes.at(-1);
    if (scope) scope.needsZ3 = true;
    else this.isRaw = true;
    return this.inZ3().send(commands);
  }

  /** Declares constants for `send`, until the enclosing `assuming` ends. */
  declare(symbols: Iterable<string>, sort: "Int" | "Real" | "Bool"): void {
    this.inZ3().declare(symbols, sort);
  }

  /** Has Z3 run a `check-sat` command of any form within the budget. */
  checkSat(command = "(check-sat)"): Satisfiability {
    this.charge(1);
    this.solvedBy = "Z3";
    const answer = this.inZ3().checkSat(command, Math.max(1, Math.ceil(Math.min(this.queryWork, this.remaining + 1))));
    if (answer === "unknown") this.charge(1);
    return answer;
  }

  /** What the linear search makes of all that is assumed, and of these formulas. */
  private searchLinear(more: readonly Formula[] = []): Refutation | "sat" | "unknown" {
    this.charge(WORK_PER_QUERY);
    if (this.isRaw || this.scopes.some(({ needsZ3 }) => needsZ3)) return "unknown";
    this.linear ??= new LinearSession();
    const before = this.linear.work;
    const budget = Math.min(LINEAR_WORK, this.queryWork, this.remaining + 1);
    const decision = this.linear.decide([...this.assumed, ...more], budget);
    this.spent += this.linear.work - before;
    this.solvedBy = "linear";
    const scope = this.scopes.at(-1);
    if (scope && decision === "unknown") scope.needsZ3 = true;
    return decision;
  }

  private get assumed(): Formula[] {
    return this.scopes.flatMap(({ formulas }) => formulas);
  }

  private decide(): Satisfiability {
    const decision = this.searchLinear();
    return decision === "unknown" ? this.checkSat() : decision === "sat" ? decision : "unsat";
  }

  /** Runs `body` with `formula` asserted. What `body` asserts ends with it. */
  assuming<T>(formula: Formula, body: () => T): T {
    this.scopes.push({ formulas: isTrue(formula) ? [] : [formula], sent: 0, needsZ3: false });
    try {
      return body();
    } finally {
      this.scopes.pop();
      if (this.scopes.length === 0) this.linear = undefined;
      if (this.session && this.session.depth > this.scopes.length) this.session.pop();
    }
  }

  /** Asserts a formula until the enclosing `assuming` ends. */
  assert(formula: Formula): void {
    if (!isTrue(formula)) at(this.scopes, this.scopes.length - 1).formulas.push(formula);
  }

  /** Searches ask the same again after each small change of a goal, and so do the cases of a proof. */
  private remembering(mark: string, formula: Formula, decide: (simple: Formula) => Satisfiability): Satisfiability {
    const simple = simplify(formula);
    if (isFalse(simple)) return "unsat";
    if (this.scopes.length > 0) return this.assuming(simple, () => decide(simple));
    const key = mark + formulaKey(simple);
    this.charge(key.length / 10);
    const answer = this.answers.get(key) ?? this.assuming(simple, () => decide(simple));
    if (answer !== "unknown" && key.length <= LONGEST_REMEMBERED) this.answers.set(key, answer);
    return answer;
  }

  /** Whether `formula` can hold together with what is assumed. */
  check(formula: Formula): Satisfiability {
    return this.remembering("?", formula, () => this.decide());
  }

  /** As `check`, for the checker. Its `unsat` rests on a refutation that has been verified, or else on Z3. */
  verify(formula: Formula): Satisfiability {
    return this.remembering("!", formula, (simple) => {
      const decision = this.searchLinear();
      if (decision === "sat") return decision;
      return decision !== "unknown" && refutes(decision, simple) ? "unsat" : this.checkSat();
    });
  }

  /** Values for the unknowns of `formula` and of what is assumed, or `only` some integers. A proposition is 0 or 1. */
  model(formula: Formula, only?: ReadonlySet<string>): Map<string, bigint> | "unsat" | "unknown" {
    const simple = simplify(formula);
    if (isFalse(simple)) return "unsat";
    return this.assuming(simple, () => {
      const answer = this.decide();
      return answer === "sat" ? this.values(only) : answer;
    });
  }

  /** The model of the last check, which was `sat`, with the cells that were read. It ignores what quantifiers say. */
  values(only?: ReadonlySet<string>): Map<string, bigint> {
    if (this.solvedBy === "linear" && this.linear) return this.linear.values(this.assumed, only);
    return this.inZ3().values(only);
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
    const denials = reduced.map(not);
    this.assuming(simple, () => {
      while (open.length > 0) {
        const claims = open.map((index) => at(reduced, index));
        const read = seen ? undefined : claims.reduce((names, claim) => variablesOf(claim, names), new Set<string>());
        const model = this.model(some(open.map((index) => at(denials, index))), read);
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

  /** As `core`, of what is assumed. It must be called within an `assuming`, and `values` may follow a `sat`. */
  solve(assumed: readonly string[]): string[] | "sat" | "unknown" {
    const decision = this.searchLinear(assumed.map((name) => proposition(name)));
    if (decision === "sat") return decision;
    if (decision !== "unknown") {
      const denied = new Set(
        decision.lemma.claims.map(({ formula }) => formula.kind === "proposition" && formula.name),
      );
      return assumed.filter((name) => denied.has(name));
    }
    const symbols = assumed.map((name) => symbolOf(name, "Bool"));
    this.declare(symbols, "Bool");
    const answer = this.checkSat(`(check-sat-assuming (${symbols.join(" ")}))`);
    if (answer !== "unsat") return answer;
    const core = new Set(at(this.inZ3().send("(get-unsat-core)"), 0));
    return assumed.filter((_, index) => core.has(at(symbols, index)));
  }

  /** Those of the named propositions that suffice, when true, to contradict `formula`; or why there are none. */
  core(formula: Formula, assumed: readonly string[]): string[] | "sat" | "unknown" {
    return this.assuming(formula, () => this.solve(assumed));
  }
}
