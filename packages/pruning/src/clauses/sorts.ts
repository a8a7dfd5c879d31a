// Infers which terms of a program are of one sort: those that it compares, assigns to one another, or uses as indices of
// one array. Atoms compare only terms of one sort, and only in the ways that the program does.
import {
  at,
  boundName,
  type Formula,
  factorOf,
  indicator,
  isConstant,
  memo,
  nameOf,
  operationOf,
  type Term,
} from "@proofspace/logic";
import { isChoice, splitName } from "@proofspace/program";

export class Sort {
  private parent: Sort | undefined;
  /** Numbers that its terms are compared with or set to. */
  readonly constants = new Set<bigint>();
  /** Counts of threads that its terms are compared with. */
  readonly counts = new Set<string>();
  /**
   * `related`: two of its terms meet. `ordered`: they meet in `<`. `bounded`: one meets a number in `<`.
   * `stepped`: a number is added to one. `counted`: to a shared one.
   */
  readonly uses = new Set<"related" | "ordered" | "bounded" | "stepped" | "counted">();

  get root(): Sort {
    return this.parent?.root ?? this;
  }

  absorb(other: Sort): Sort {
    const [own, lost] = [this.root, other.root];
    if (own === lost) return own;
    lost.parent = own;
    for (const value of lost.constants) own.constants.add(value);
    for (const count of lost.counts) own.counts.add(count);
    for (const use of lost.uses) own.uses.add(use);
    own.uses.add("related");
    return own;
  }
}

export class Sorts {
  private readonly sorts = new Map<string, Sort>();
  /** Sets the choices and bound variables of one step apart from those of the others. */
  scope = 0;

  constructor(
    private readonly self: string,
    private readonly counts: ReadonlySet<string>,
    private readonly isShared: (name: string) => boolean,
  ) {}

  private named(name: string): Sort {
    const { base } = splitName(name);
    const key = isChoice(name) ? `${name} ${this.scope}` : base === "#identity" ? this.self : base;
    return memo(this.sorts, key, () => new Sort()).root;
  }

  get identity(): Sort {
    return this.named(this.self);
  }

  indexOf(array: string): Sort {
    return splitName(array).thread ? this.identity : this.named(`${array}[]`);
  }

  /** Takes in a term, and gives its sort. A number, a count and an indicator have none. */
  of(term: Term): Sort | undefined {
    const parts = term.summands.flatMap((summand) => this.ofFactor(factorOf(summand)) ?? []);
    return parts.reduce<Sort | undefined>((sort, part) => sort?.absorb(part) ?? part, undefined);
  }

  private ofFactor(factor: Term): Sort | undefined {
    const [name, operation] = [nameOf(factor), operationOf(factor)];
    if (!operation) return name === undefined || this.counts.has(name) ? undefined : this.named(name);
    const { operator, operands } = operation;
    const part = (index: number) => at(operands, index);
    if (operator === "forall" || operator === "fill") {
      this.sorts.set(boundName(operation), this.identity);
      return operator === "fill" ? this.flow(this.of(part(4)), part(1)) : void this.of(part(1));
    }
    if (operator === "select" || operator === "store") {
      let array = part(0);
      while (operationOf(array)?.operator === "store") array = at(operationOf(array)?.operands ?? [], 0);
      this.flow(this.indexOf(nameOf(array) ?? ""), part(1), false);
      return operator === "select" ? this.of(part(0)) : this.flow(this.of(part(0)), part(2));
    }
    if (operator === "ite") {
      this.of(part(0));
      return this.flow(this.flow(this.of(part(1)) ?? this.of(part(2)), part(1)), part(2));
    }
    if (operator === ">=" || operator === "==" || operator === "!=") return void this.compare(operator, part(0));
    const sorts = operands.map((operand) => this.of(operand));
    if (operator === "and" || operator === "or") return undefined;
    if (operator !== "%") return sorts[0];
    if (part(0).constant !== 0n) sorts[0]?.root.uses.add("stepped");
    return this.counts.has(nameOf(part(1)) ?? "") ? this.identity : sorts[0];
  }

  private compare(operator: string, term: Term): void {
    const sort = this.of(term);
    const own = term.summands.filter(({ key }) => !this.counts.has(key));
    for (const { key } of term.summands) if (this.counts.has(key)) sort?.counts.add(key);
    if (own.length > 1) sort?.uses.add("related");
    if (operator === ">=") sort?.uses.add(own.length > 1 ? "ordered" : "bounded");
    const [only, ...others] = term.summands;
    if (!only || others.length > 0) return;
    const value = -term.constant / only.coefficient;
    sort?.constants.add(operator === ">=" && only.coefficient < 0n ? value + 1n : value);
  }

  /** A value flows into a variable or an index of this sort. */
  flow(into: Sort | undefined, value: Term, isStored = true): Sort | undefined {
    const sort = this.of(value);
    if (isConstant(value)) into?.root.constants.add(value.constant);
    if (sort && value.constant !== 0n) {
      sort.uses.add("stepped");
      if (isStored && value.summands.some(({ key }) => this.isShared(key))) sort.uses.add("counted");
    }
    return sort && into ? into.absorb(sort) : (into ?? sort)?.root;
  }

  assign(name: string, value: Term): void {
    this.flow(this.named(name), value);
  }

  test(formula: Formula): void {
    this.of(indicator(formula));
  }
}
