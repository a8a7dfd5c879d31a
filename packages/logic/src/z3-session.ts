import { cellName } from "./arrays.ts";
import { at } from "./collections.ts";
import type { Formula } from "./formula.ts";
import { declarationOf, parseReply, type Sexp, type Signature, SmtWriter, type Sort } from "./smtlib.ts";
import type { Z3Context } from "./z3.ts";

export type Satisfiability = "sat" | "unsat" | "unknown";

/** Z3 answered a command with an error. That is never an answer to a query. */
export class SolverError extends Error {}

/** What a call costs beside the characters that are sent and the resources that Z3 counts. */
const WORK_PER_CALL = 100;

/** What one `push` has declared, and the unknowns of what it has asserted. */
interface Scope {
  readonly declared: Set<string>;
  readonly unknowns: Signature;
  readonly reads: SmtWriter["reads"];
}

function integerOf(value: Sexp): bigint {
  if (typeof value !== "string") return -integerOf(at(value, 1));
  return value === "true" ? 1n : value === "false" ? 0n : BigInt(value);
}

/** Speaks SMT-LIB with one context of Z3. */
export class Z3Session {
  private readonly scopes: Scope[] = [];
  private resources = 0;

  constructor(
    private readonly context: Z3Context,
    private readonly spend: (work: number) => void,
  ) {
    this.evaluate("(set-option :produce-unsat-cores true)");
  }

  get depth(): number {
    return this.scopes.length;
  }

  close(): void {
    this.context.close();
  }

  private evaluate(commands: string): string {
    this.spend(commands.length);
    const reply = this.context.evaluate(commands);
    if (reply.includes("(error") || /^unsupported/m.test(reply)) throw new SolverError(reply.slice(0, 300).trim());
    return reply;
  }

  send(commands: string): Sexp[] {
    return parseReply(this.evaluate(commands));
  }

  declare(symbols: Iterable<string>, sort: "Int" | "Real" | "Bool"): void {
    const text = [...symbols].map((symbol) => this.declaration(symbol, sort)).join("");
    if (text) this.evaluate(text);
  }

  private declaration(symbol: string, sort: Sort | "Real"): string {
    if (this.scopes.some((scope) => scope.declared.has(symbol))) return "";
    at(this.scopes, this.scopes.length - 1).declared.add(symbol);
    return declarationOf(symbol, sort);
  }

  push(): void {
    this.scopes.push({ declared: new Set(), unknowns: new Map(), reads: new Map() });
    this.evaluate("(push)");
  }

  pop(): void {
    this.scopes.pop();
    this.evaluate("(pop)");
  }

  assert(formula: Formula): void {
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

  checkSat(command: string, limit: number): Satisfiability {
    // The limit is lifted again at once, or it would cancel a later push or assert.
    const reply = this.evaluate(`(set-option :rlimit ${limit})${command}(set-option :rlimit 0)(get-info :rlimit)`);
    const resources = Number(/:rlimit (\d+)/.exec(reply)?.[1] ?? this.resources);
    this.spend(WORK_PER_CALL + Math.max(0, resources - this.resources));
    this.resources = resources;
    return reply.startsWith("unsat\n") ? "unsat" : reply.startsWith("sat\n") ? "sat" : "unknown";
  }

  values(only?: ReadonlySet<string>): Map<string, bigint> {
    const unknowns = [...new Map(this.scopes.flatMap((scope) => [...scope.unknowns]))].filter(
      ([, { name, sort }]) => !only || sort === "Bool" || only.has(name),
    );
    const reads = [...new Map(this.scopes.flatMap((scope) => [...scope.reads]))].filter(
      ([, { array }]) => !only || only.has(array),
    );
    const asked = [...unknowns.map(([symbol]) => symbol), ...reads.flatMap(([cell, { index }]) => [index, cell])];
    if (asked.length === 0) return new Map();
    this.spend(2 * WORK_PER_CALL);
    const pairs = at(this.send(`(get-value (${asked.join(" ")}))`), 0) as Sexp[][];
    const value = (index: number) => integerOf(at(at(pairs, index), 1));
    const model = new Map(unknowns.map(([, { name }], index) => [name, value(index)]));
    for (const [index, [, { array }]] of reads.entries()) {
      const first = unknowns.length + 2 * index;
      model.set(cellName(array, value(first)), value(first + 1));
    }
    return model;
  }
}
