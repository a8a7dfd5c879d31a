import { euclideanQuotient } from "./integers.ts";
import { OPERATORS, type Operator } from "./operators.ts";
import { boundName, substituteUnder } from "./quantifiers.ts";

/**
 * An integer term in normal form: a constant plus multiples of variables and of nonlinear operations.
 * It is plain data, so it crosses threads. Build it only with the functions of this file.
 */
export interface Term {
  readonly constant: bigint;
  /** Sorted by key, with no zero coefficient. */
  readonly summands: readonly Summand[];
}

export interface Summand {
  readonly coefficient: bigint;
  /** A variable's name or, beside an `operation`, a text that identifies it. */
  readonly key: string;
  readonly operation?: Operation;
}

/** A row of `OPERATORS`, applied. */
export interface Operation {
  readonly operator: Operator;
  readonly operands: readonly Term[];
}

export type TermLike = Term | bigint | number;

/** Where it gives no term for a variable, the variable stays. */
export type Substitution = (name: string) => Term | undefined;

/** Values of variables. A variable that it lacks is 0. */
export type Valuation = ReadonlyMap<string, bigint>;

/** All that evaluation needs of a valuation. */
export type Values = Pick<Valuation, "get">;

export function constant(value: bigint | number): Term {
  return { constant: BigInt(value), summands: [] };
}

export function variable(name: string): Term {
  return { constant: 0n, summands: [{ coefficient: 1n, key: name }] };
}

export function toTerm(value: TermLike): Term {
  return typeof value === "object" ? value : constant(value);
}

/** What a summand multiplies, as a term. */
export function factorOf(summand: Summand): Term {
  return { constant: 0n, summands: [{ ...summand, coefficient: 1n }] };
}

/** Equal for two terms exactly when their normal forms are. */
export function termKey(term: Term): string {
  return `${summandsKey(term)}${term.constant}`;
}

/** Equal for two terms exactly when they differ by a constant. */
export function summandsKey(term: Term): string {
  let key = "";
  for (const summand of term.summands) key += `${summand.coefficient} ${summand.key}+`;
  return key;
}

export function sum(terms: readonly TermLike[]): Term {
  let total = 0n;
  const all: Summand[] = [];
  for (const each of terms) {
    const term = toTerm(each);
    total += term.constant;
    for (const summand of term.summands) all.push(summand);
  }
  all.sort((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0));
  const summands: Summand[] = [];
  for (const summand of all) {
    const last = summands[summands.length - 1];
    if (last?.key !== summand.key) summands.push(summand);
    else if (last.coefficient === -summand.coefficient) summands.pop();
    else summands[summands.length - 1] = { ...last, coefficient: last.coefficient + summand.coefficient };
  }
  return { constant: total, summands };
}

export function add(...terms: TermLike[]): Term {
  return sum(terms);
}

export function scale(factor: bigint, term: Term): Term {
  if (factor === 1n) return term;
  if (factor === 0n) return constant(0);
  return {
    constant: factor * term.constant,
    summands: term.summands.map((summand) => ({ ...summand, coefficient: factor * summand.coefficient })),
  };
}

export function negate(term: Term): Term {
  return scale(-1n, term);
}

export function subtract(left: TermLike, right: TermLike): Term {
  return sum([left, negate(toTerm(right))]);
}

/** The operation as it stands. Only an operator's own normal form may call this. */
export function apply(operator: Operator, operands: readonly Term[]): Term {
  const keys = operands.map(termKey);
  const key = `(${keys.length === 1 ? `${operator} ` : ""}${keys.join(` ${operator} `)})`;
  return { constant: 0n, summands: [{ coefficient: 1n, key, operation: { operator, operands } }] };
}

function factorsOf(summand: Summand): readonly Term[] {
  return summand.operation?.operator === "*" ? summand.operation.operands : [factorOf(summand)];
}

export function multiply(left: TermLike, right: TermLike): Term {
  const [a, b] = [toTerm(left), toTerm(right)];
  const terms = [scale(a.constant, b), scale(b.constant, { ...a, constant: 0n })];
  for (const x of a.summands) {
    for (const y of b.summands) {
      const factors = [...factorsOf(x), ...factorsOf(y)].sort((p, q) => (termKey(p) < termKey(q) ? -1 : 1));
      terms.push(scale(x.coefficient * y.coefficient, apply("*", factors)));
    }
  }
  return sum(terms);
}

/** `term / divisor` if every coefficient is a multiple of a constant divisor, so that only the constant rounds. */
function exactQuotient(term: Term, divisor: Term): Term | undefined {
  if (!isConstant(divisor)) return undefined;
  const by = divisor.constant;
  if (by === 0n) return constant(0);
  if (term.summands.some((summand) => summand.coefficient % by !== 0n)) return undefined;
  return {
    constant: euclideanQuotient(term.constant, by),
    summands: term.summands.map((summand) => ({ ...summand, coefficient: summand.coefficient / by })),
  };
}

/** Euclidean division, as in SMT-LIB, with `a / 0 = 0`. */
export function divide(left: TermLike, right: TermLike): Term {
  const [a, b] = [toTerm(left), toTerm(right)];
  return exactQuotient(a, b) ?? apply("/", [a, b]);
}

/** The Euclidean remainder, as in SMT-LIB, with `a % 0 = a`. */
export function remainder(left: TermLike, right: TermLike): Term {
  const [a, b] = [toTerm(left), toTerm(right)];
  const quotient = exactQuotient(a, b);
  return quotient ? subtract(a, scale(b.constant, quotient)) : apply("%", [a, b]);
}

export function isConstant(term: Term): boolean {
  return term.summands.length === 0;
}

/** The term's one summand, if it is nothing else and has the coefficient 1. */
function onlySummand({ constant, summands }: Term): Summand | undefined {
  return constant === 0n && summands.length === 1 && summands[0]?.coefficient === 1n ? summands[0] : undefined;
}

/** The name of a term that is just a variable. */
export function nameOf(term: Term): string | undefined {
  const summand = onlySummand(term);
  return summand?.operation ? undefined : summand?.key;
}

/** The operation of a term that is just an operation. */
export function operationOf(term: Term): Operation | undefined {
  return onlySummand(term)?.operation;
}

export function isLinear(term: Term): boolean {
  return term.summands.every((summand) => summand.operation === undefined);
}

/** The coefficient of a variable outside any operation. */
export function coefficientOf(term: Term, name: string): bigint {
  return term.summands.find((summand) => summand.key === name)?.coefficient ?? 0n;
}

/** The free variables, arrays among them. */
export function termVariables(term: Term, into = new Set<string>()): Set<string> {
  for (const { key, operation } of term.summands) {
    if (!operation) into.add(key);
    else if (!OPERATORS[operation.operator].binds) for (const part of operation.operands) termVariables(part, into);
    else {
      const [, body, ...outside] = operation.operands as [Term, Term, ...Term[]];
      for (const name of termVariables(body)) if (name !== boundName(operation)) into.add(name);
      for (const part of outside) termVariables(part, into);
    }
  }
  return into;
}

/** The summands that are operations, each after those inside it. What stands under a binder is left out. */
export function operationsIn(term: Term, into = new Map<string, Summand & { readonly operation: Operation }>()) {
  for (const { key, operation } of term.summands) {
    if (!operation || into.has(key)) continue;
    for (const part of operation.operands.slice(OPERATORS[operation.operator].binds ? 2 : 0)) operationsIn(part, into);
    into.set(key, { coefficient: 1n, key, operation });
  }
  return into;
}

/** Whether the term has only sums, products, quotients and remainders. */
export function isArithmetic(term: Term): boolean {
  return term.summands.every(
    ({ operation }) =>
      !operation || (["*", "/", "%"].includes(operation.operator) && operation.operands.every(isArithmetic)),
  );
}

function substituteOperation(operation: Operation, substitution: Substitution): Term | undefined {
  const { operands } = operation;
  const row = OPERATORS[operation.operator];
  const replaced = row.binds
    ? substituteUnder(operation, substitution)
    : operands.map((operand) => substituteTerm(operand, substitution));
  return replaced.every((operand, index) => operand === operands[index]) ? undefined : row.build(replaced);
}

/** Replaces variables simultaneously. Returns the same object if nothing changes. */
export function substituteTerm(term: Term, substitution: Substitution): Term {
  const kept: Summand[] = [];
  const replaced: Term[] = [];
  for (const summand of term.summands) {
    const value = summand.operation ? substituteOperation(summand.operation, substitution) : substitution(summand.key);
    if (value) replaced.push(scale(summand.coefficient, value));
    else kept.push(summand);
  }
  return replaced.length === 0 ? term : sum([{ constant: term.constant, summands: kept }, ...replaced]);
}

export function evaluateTerm(term: Term, values: Values): bigint {
  let total = term.constant;
  for (const { coefficient, key, operation } of term.summands) {
    const value = operation ? OPERATORS[operation.operator].value(operation.operands, values) : values.get(key);
    total += coefficient * (value ?? 0n);
  }
  return total;
}
