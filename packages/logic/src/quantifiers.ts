// Quantifiers over a range of integers. `forall` is an indicator whose operands are its variable, its body and its
// bounds, so it is exact under substitution and evaluation. The solver sees only what `quantifierFacts` says of it.
import { at, range, uniqueBy } from "./collections.ts";
import { conditionOf, indicator } from "./conditionals.ts";
import { all, and, type Formula, ge, implies, le, lt, not, operationsOf, or, substitute } from "./formula.ts";
import {
  add,
  apply,
  factorOf,
  isConstant,
  nameOf,
  type Operation,
  type Substitution,
  substituteTerm,
  subtract,
  type Term,
  type TermLike,
  termKey,
  termVariables,
  toTerm,
  type Values,
  variable,
} from "./term.ts";

/** A range of at most this constant length is written out. */
const LONGEST_EXPANDED = 32n;
/** Evaluation gives up here, so that a certificate cannot make the checker count for ever. */
const LONGEST_EVALUATED = 100_000n;

export function isBound(name: string): boolean {
  return /^#[jk]\d*$/.test(name);
}

/** The first reserved name that is not taken. So terms that differ only in their bound names are equal. */
function unusedName(taken: ReadonlySet<string>): string {
  for (let index = 0; ; index++) {
    const name = `#${"jk"[index % 2]}${index < 2 ? "" : index >> 1}`;
    if (!taken.has(name)) return name;
  }
}

export function boundName({ operands }: Pick<Operation, "operands">): string {
  const name = nameOf(at(operands, 0));
  if (name === undefined) throw new RangeError("a binder needs a variable");
  return name;
}

/** A binder's first two operands, with the other variables of its body replaced and none of their values captured. */
export function bind(name: string, body: Term, substitution: Substitution = () => undefined): [Term, Term] {
  const taken = new Set<string>();
  for (const free of termVariables(body)) if (free !== name) termVariables(substitution(free) ?? variable(free), taken);
  const bound = unusedName(taken);
  const renamed = bound === name ? undefined : variable(bound);
  return [variable(bound), substituteTerm(body, (free) => (free === name ? renamed : substitution(free)))];
}

/** A binder's operands under a substitution. Those that do not change are the same objects. */
export function substituteUnder(operation: Operation, substitution: Substitution): Term[] {
  const { operands } = operation;
  const [bound, body] = bind(boundName(operation), at(operands, 1), substitution);
  const outside = operands.slice(2).map((operand) => substituteTerm(operand, substitution));
  return [nameOf(bound) === boundName(operation) ? at(operands, 0) : bound, body, ...outside];
}

/** A binder's body at one value of its variable. */
export function bodyAt(operands: readonly Term[], value: Term): Term {
  const bound = boundName({ operands });
  return substituteTerm(at(operands, 1), (name) => (name === bound ? value : undefined));
}

/** The values from `low` up to but not including `high`, each with the valuation under which a binder's body is read. */
export function* bindings(operands: readonly Term[], values: Values, low: bigint, high: bigint) {
  const bound = boundName({ operands });
  for (let index = low; index < high; index++) {
    if (index - low > LONGEST_EVALUATED) throw new RangeError("a range is too long to evaluate");
    yield [index, { get: (name: string) => (name === bound ? index : values.get(name)) } satisfies Values] as const;
  }
}

export function inRange(index: TermLike, low: TermLike, high: TermLike): Formula {
  return and(ge(index, low), lt(index, high));
}

/** The members of a range, if it has a small constant length. */
export function shortRange(low: TermLike, high: TermLike): Term[] | undefined {
  const length = subtract(high, low);
  if (!isConstant(length) || length.constant > LONGEST_EXPANDED) return undefined;
  return range(length.constant < 0n ? 0 : Number(length.constant)).map((offset) => add(low, offset));
}

/** The body holds for each value of the variable `name` from `low` up to but not including `high`. */
export function forall(name: string, low: TermLike, high: TermLike, body: Formula): Formula {
  const members = shortRange(low, high);
  if (members) return all(members.map((member) => substitute(body, (free) => (free === name ? member : undefined))));
  const value = indicator(body);
  if (!termVariables(value).has(name)) return or(le(high, low), body);
  return conditionOf(apply("forall", [...bind(name, value), toTerm(low), toTerm(high)]));
}

export function exists(name: string, low: TermLike, high: TermLike, body: Formula): Formula {
  return not(forall(name, low, high, not(body)));
}

export function hasQuantifiedAtom(formula: Formula): boolean {
  return operationsOf(formula).some(({ operation }) => operation.operator === "forall");
}

/**
 * What may be assumed beside a query: each quantifier in it that holds does so at the terms and at the witnesses, and
 * each that fails does so at a witness of its own. A witness is a variable named after its quantifier, in a way that
 * no certificate can spell. So add these facts last, and substitute nothing in them.
 */
export function quantifierFacts(query: Formula, terms: readonly Term[]): Formula {
  const facts: Formula[] = [];
  const seen = new Set<string>();
  let points = uniqueBy(terms, termKey);
  for (let layer = query; ; ) {
    const found = operationsOf(layer).filter(({ key, operation }) => operation.operator === "forall" && !seen.has(key));
    if (found.length === 0) return all(facts);
    const witnessOf = (key: string) => variable(`#witness${key}`);
    points = [...points, ...found.map(({ key }) => witnessOf(key))];
    layer = all(
      found.flatMap((summand) => {
        seen.add(summand.key);
        const { operands } = summand.operation;
        const holds = conditionOf(factorOf(summand));
        const holdsAt = (point: Term) =>
          implies(inRange(point, at(operands, 2), at(operands, 3)), conditionOf(bodyAt(operands, point)));
        return [implies(holds, all(points.map(holdsAt))), or(holds, not(holdsAt(witnessOf(summand.key))))];
      }),
    );
    facts.push(layer);
  }
}
