// Integer formulas for the linear search. Each operation is one more unknown, with its definition if that is linear.
// A solution counts only if the other operations have their true values in it.
import { cellName } from "../arrays.ts";
import { at } from "../collections.ts";
import { congruenceOf, definitionOf, isDefined } from "../definitions.ts";
import { all, type Formula, isJunction, operationsOf, variablesOf } from "../formula.ts";
import { OPERATORS } from "../operators.ts";
import type { Refutation } from "../refutation.ts";
import { constant, factorOf, nameOf, type Summand, type Term } from "../term.ts";
import { LinearSearch } from "./search.ts";

function propositionsOf(formula: Formula, into: Set<string>): Set<string> {
  if (isJunction(formula)) for (const operand of formula.operands) propositionsOf(operand, into);
  else if (formula.kind === "proposition") into.add(formula.name);
  return into;
}

/** Answers queries that share their premises, and keeps what it has learnt from one to the next. */
export class LinearSession {
  private readonly search = new LinearSearch("integers");
  private readonly facts: Formula[] = [];
  private readonly compared: [Summand, Summand][] = [];
  private defined = 0;
  private cells = new Map<string, { readonly array: string; readonly read: Summand }>();

  get work(): number {
    return this.search.work;
  }

  private valueOf({ constant, summands }: Term): bigint {
    const { unknowns } = this.search.clauses;
    return summands.reduce(
      (total, { key, coefficient }) => total + coefficient * BigInt(unknowns.get(key)?.estimate ?? 0),
      constant,
    );
  }

  private readonly nextDefinition = (): Formula | undefined => {
    const operation = this.search.clauses.operations[this.defined];
    if (!operation) return undefined;
    this.defined++;
    this.facts.push(definitionOf(operation));
    return this.facts.at(-1);
  };

  /** Whether the solution is true of the operations that have no definition. It notes the reads that disagree. */
  private isFaithful(formulas: readonly Formula[]): boolean {
    this.cells = new Map();
    if (this.search.clauses.operations.every(isDefined)) return true;
    let isFaithful = true;
    for (const summand of operationsOf(all(formulas))) {
      if (isDefined(summand)) continue;
      const { operator, operands } = summand.operation;
      const value = this.valueOf(factorOf(summand));
      if (operator !== "select") {
        const values = operands.map((operand) => constant(this.valueOf(operand)));
        if (OPERATORS[operator].value(values, new Map()) !== value) isFaithful = false;
        continue;
      }
      const array = nameOf(at(operands, 0)) as string;
      const cell = cellName(array, this.valueOf(at(operands, 1)));
      const earlier = this.cells.get(cell)?.read;
      if (!earlier) this.cells.set(cell, { array, read: summand });
      else if (this.valueOf(factorOf(earlier)) !== value) {
        this.compared.push([earlier, summand]);
        this.facts.push(congruenceOf(earlier, summand));
        isFaithful = false;
      }
    }
    return isFaithful;
  }

  decide(formulas: readonly Formula[], budget: number): Refutation | "sat" | "unknown" {
    for (const deadline = this.work + budget; this.work <= deadline; ) {
      const decision = this.search.decide([...this.facts, ...formulas], deadline - this.work, this.nextDefinition);
      if (decision === "unknown") break;
      const { compared } = this;
      if (decision !== "sat") return { lemma: decision, defined: this.search.clauses.operations, compared };
      const before = compared.length;
      if (this.isFaithful(formulas)) return "sat";
      if (compared.length === before) break;
    }
    return "unknown";
  }

  /** The solution that was last found for these formulas. */
  values(formulas: readonly Formula[], only?: ReadonlySet<string>): Map<string, bigint> {
    const { unknowns, propositions } = this.search.clauses;
    const model = new Map<string, bigint>();
    for (const name of only ?? formulas.reduce((names, formula) => variablesOf(formula, names), new Set<string>())) {
      const unknown = unknowns.get(name);
      if (unknown) model.set(name, BigInt(unknown.estimate));
    }
    for (const formula of propositions.size > 0 ? formulas : []) {
      for (const name of propositionsOf(formula, new Set())) model.set(name, propositions.get(name)?.isTrue ? 1n : 0n);
    }
    for (const [cell, { array, read }] of this.cells) {
      if (!only || only.has(array)) model.set(cell, this.valueOf(factorOf(read)));
    }
    return model;
  }
}
