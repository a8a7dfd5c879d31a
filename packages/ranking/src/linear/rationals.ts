import type { Fraction } from "@proofspace/analysis";
import { at, LINEAR_WORK, LinearSearch, type Sexp, SmtWriter, type Solver, symbolOf } from "@proofspace/logic";
import type { Constraint } from "./constraint.ts";

/** Z3 writes a rational as `2.0`, `(- 2.0)` or `(/ 2.0 3.0)`. */
function fractionOf(value: Sexp): Fraction {
  if (typeof value === "string") return [BigInt(value.replace(/\.0$/, "")), 1n];
  const [numerator, denominator] = fractionOf(at(value, 1));
  if (value[0] === "-") return [-numerator, denominator];
  const [above, below] = fractionOf(at(value, 2));
  return [numerator * below, denominator * above];
}

/** Constraints that are met one after another, by the linear search or else by Z3. It needs a scope of the solver. */
export class RationalSystem {
  private readonly search = new LinearSearch("rationals");
  private readonly met: Constraint[] = [];
  /** The propositions under which Z3 has been told of constraints. */
  private readonly guards = new Map<Constraint, string>();

  constructor(private readonly solver: Solver) {}

  /** Values of the unknowns that meet this constraint too, which then stays in force. */
  meet(constraint: Constraint, unknowns: readonly string[]): Map<string, Fraction> | undefined {
    const { search, solver } = this;
    const [constraints, before] = [[...this.met, constraint], search.work];
    const decision =
      this.guards.size > 0 ? "unknown" : search.decide(constraints, Math.min(LINEAR_WORK, solver.remaining + 1));
    solver.charge(search.work - before);
    if (typeof decision === "object") return undefined;
    const values = decision === "sat" ? unknowns.map((name) => this.valueOf(name)) : this.askZ3(constraints, unknowns);
    if (values) this.met.push(constraint);
    return values && new Map(unknowns.map((name, index) => [name, at(values, index)]));
  }

  private valueOf(name: string): Fraction {
    const { row, value = 0 } = this.search.clauses.unknowns.get(name) ?? {};
    return row ? [BigInt(row.total), BigInt(row.scale)] : [BigInt(value), 1n];
  }

  private guardOf(constraint: Constraint): string {
    const known = this.guards.get(constraint);
    if (known !== undefined) return known;
    const [guard, writer] = [`w${this.guards.size}`, new SmtWriter()];
    const text = writer.formula(constraint);
    this.solver.declare(writer.signature.keys(), "Real");
    this.solver.declare([guard], "Bool");
    this.solver.send(`(assert (=> ${guard} ${text}))`);
    this.guards.set(constraint, guard);
    return guard;
  }

  private askZ3(constraints: readonly Constraint[], unknowns: readonly string[]): Fraction[] | undefined {
    const { solver } = this;
    const symbols = unknowns.map((name) => symbolOf(name));
    const guards = constraints.map((constraint) => this.guardOf(constraint));
    solver.declare(symbols, "Real");
    if (solver.checkSat(`(check-sat-assuming (${guards.join(" ")}))`) !== "sat") return undefined;
    const pairs = symbols.length > 0 ? (at(solver.send(`(get-value (${symbols.join(" ")}))`), 0) as Sexp[][]) : [];
    return pairs.map((pair) => fractionOf(at(pair, 1)));
  }
}
