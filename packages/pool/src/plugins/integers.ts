// Plug-ins and other provers know integers, with `*`, `/` and `%`. Any other operation in a step becomes a new choice:
// a conditional is defined by the guard, and a cell, a quantifier or a bit operation may be anything.
import {
  add,
  all,
  and,
  at,
  comparison,
  constant,
  eq,
  type Formula,
  factorOf,
  firstCase,
  ge,
  gt,
  isArithmetic,
  isArrayTerm,
  lt,
  mapAtoms,
  memo,
  multiply,
  nameOf,
  negate,
  not,
  OPERATORS,
  type Operation,
  operationsIn,
  operationsOf,
  or,
  type Summand,
  scale,
  sum,
  type Term,
  TRUE,
  variable,
} from "@proofspace/logic";
import { choiceName, type Transition } from "@proofspace/program";
import type { RankingProblem } from "@proofspace/ranking";

/** Rewrites one step. With `divisions`, quotients and remainders become choices too, defined by the guard. */
class Purifier {
  private readonly named = new Map<string, Term>();
  private readonly definitions: Formula[] = [];
  private choices: number;

  constructor(
    private readonly step: Transition,
    private readonly divisions: boolean,
  ) {
    this.choices = step.choices;
  }

  private fresh(): Term {
    return variable(choiceName(this.choices++));
  }

  private division(operator: "/" | "%", dividend: Term, divisor: Term): Term {
    const [quotient, rest] = [this.fresh(), this.fresh()];
    const below = or(and(gt(divisor, 0), lt(rest, divisor)), and(lt(divisor, 0), lt(rest, negate(divisor))));
    const bounds = or(and(ge(rest, 0), below), and(eq(divisor, 0), eq(quotient, 0)));
    this.definitions.push(eq(dividend, add(multiply(divisor, quotient), rest)), bounds);
    return operator === "/" ? quotient : rest;
  }

  private operation(summand: Summand, { operator, operands }: Operation): Term {
    if (operator === "*" || operator === "/" || operator === "%") {
      const parts = operands.map((operand) => this.term(operand));
      if (operator === "*" || !this.divisions) return OPERATORS[operator].build(parts);
      return this.division(operator, at(parts, 0), at(parts, 1));
    }
    const value = this.fresh();
    const cases = operator === "ite" || OPERATORS[operator].isIndicator ? firstCase(factorOf(summand)) : undefined;
    if (cases) {
      const condition = this.formula(cases.condition);
      const [ifTrue, ifFalse] = [eq(value, this.term(cases.ifTrue)), eq(value, this.term(cases.ifFalse))];
      this.definitions.push(or(and(condition, ifTrue), and(not(condition), ifFalse)));
    }
    return value;
  }

  private term(term: Term): Term {
    const parts = term.summands.map((summand) => {
      const { coefficient, key, operation } = summand;
      return scale(
        coefficient,
        operation ? memo(this.named, key, () => this.operation(summand, operation)) : variable(key),
      );
    });
    return sum([constant(term.constant), ...parts]);
  }

  private formula(formula: Formula): Formula {
    return mapAtoms(formula, (atom) =>
      atom.kind === "proposition" ? TRUE : comparison(atom.kind, this.term(atom.term)),
    );
  }

  result(arrays: ReadonlySet<string>): Transition {
    const written = [...this.step.updates].filter(([name]) => !arrays.has(name));
    const updates = new Map(written.map(([name, value]) => [name, this.term(value)]));
    const guard = this.formula(this.step.guard);
    return { guard: and(guard, all(this.definitions)), updates, choices: this.choices };
  }
}

/** The same step of integers, with no quotient or remainder. */
export function withoutDivisions(step: Transition): Transition {
  return new Purifier(step, true).result(new Set());
}

function arraysOf(steps: readonly Transition[], operations: readonly Operation[]): Set<string> {
  const read = operations.flatMap(({ operator, operands }) =>
    operator === "select" || operator === "store" ? (nameOf(at(operands, 0)) ?? []) : [],
  );
  const updates = steps.flatMap((step) => [...step.updates]);
  const arrays = new Set([...read, ...updates.flatMap(([name, value]) => (isArrayTerm(value) ? name : []))]);
  // One array may be assigned another. The loop also visits what it adds.
  for (const array of arrays) {
    for (const [name, value] of updates) if (nameOf(value) === array) arrays.add(name);
  }
  return arrays;
}

/** A problem over the integers with the same locations and edges, and every run of this one. If `exact`, it is this one. */
export function overIntegers(whole: RankingProblem): { problem: RankingProblem; exact: boolean } {
  const steps = [...whole.entries, ...whole.edges];
  const operations = [
    ...[...whole.facts, ...steps.map(({ guard }) => guard)].flatMap(operationsOf),
    ...steps.flatMap(({ updates }) => [...updates.values()].flatMap((value) => [...operationsIn(value).values()])),
  ].map(({ operation }) => operation);
  const exact = operations.every(({ operator }) => operator === "*" || operator === "/" || operator === "%");
  const arrays = arraysOf(steps, operations);
  // Only the fields of the interface are passed on, for the search's edges carry others.
  const plain = (step: Transition): Transition =>
    exact
      ? { guard: step.guard, updates: step.updates, choices: step.choices }
      : new Purifier(step, false).result(arrays);
  const known = (fact: Formula) => mapAtoms(fact, (atom) => ("term" in atom && isArithmetic(atom.term) ? atom : TRUE));
  const problem = {
    variables: whole.variables.filter((name) => !arrays.has(name)),
    facts: whole.facts.map(known),
    entries: whole.entries.map((entry) => ({ ...plain(entry), target: entry.target })),
    edges: whole.edges.map((edge) => ({ ...plain(edge), source: edge.source, target: edge.target })),
  };
  return { problem, exact };
}
