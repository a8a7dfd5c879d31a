import { comparisonsOf, multiply, type Substitution, type Term, termKey } from "@proofspace/logic";
import { compose, type Position, type Transition } from "@proofspace/program";
import { InputError } from "./errors.ts";

/** The stated limits of docs/formats.md. */
export const LIMITS = {
  bytes: 64 * 2 ** 20,
  /** Of blocks, brackets and operators. */
  nesting: 200,
  digits: 10_000,
  /** Of one `atomic` block or one rule. */
  paths: 4096,
  /** The statements and tests of one `atomic` block. */
  statements: 1000,
  /** The statements of all calls of procedures together. */
  inlined: 100_000,
  /** The characters of one term or condition, once products and abbreviations are written out. */
  expansion: 1_000_000,
  /** The operators and atoms of one property. */
  property: 1000,
} as const;

export function checkNesting(depth: number, position: Position): void {
  if (depth > LIMITS.nesting)
    throw new InputError(`the nesting is deeper than the limit of ${LIMITS.nesting}`, position);
}

export function checkPaths(paths: number, position: Position): void {
  if (paths > LIMITS.paths) throw new InputError(`this has more cases than the limit of ${LIMITS.paths}`, position);
}

export function checkExpansion(size: number, position: Position): void {
  if (size > LIMITS.expansion) {
    throw new InputError(`written out, this is longer than the limit of ${LIMITS.expansion} characters`, position);
  }
}

export function integerOf(digits: string, position: Position): bigint {
  if (digits.length > LIMITS.digits) {
    throw new InputError(`this number has more digits than the limit of ${LIMITS.digits}`, position);
  }
  return BigInt(digits);
}

/** The product, unless multiplying it out would pass the limit. */
export function boundedProduct(left: Term, right: Term, position: Position): Term {
  const share = (term: Term, other: Term) => termKey(term).length * (other.summands.length + 1);
  checkExpansion(share(left, right) + share(right, left), position);
  const product = multiply(left, right);
  integerOf(product.constant.toString(), position);
  return product;
}

/** Refuses a term that is too long, or whose products and quotients nest too deep, as its key shows. */
export function checkTerm(term: Term, position: Position): void {
  const key = termKey(term);
  checkExpansion(key.length, position);
  let depth = 0;
  for (const [bracket] of key.matchAll(/[()]/g)) {
    depth += bracket === "(" ? 1 : -1;
    checkNesting(depth, position);
  }
}

/** Upper estimates of a term's summands and characters. */
interface Bulk {
  readonly summands: number;
  readonly length: number;
}

function together(parts: readonly Bulk[]): Bulk {
  return parts.reduce((a, b) => ({ summands: a.summands + b.summands, length: a.length + b.length }));
}

function multiplied(a: Bulk, b: Bulk): Bulk {
  return { summands: a.summands * b.summands, length: a.length * b.summands + b.length * a.summands };
}

function bulkOf(term: Term, ofVariable: (name: string) => Bulk): Bulk {
  const parts = term.summands.map(({ key, operation }) => {
    if (!operation) return ofVariable(key);
    const operands = operation.operands.map((operand) => bulkOf(operand, ofVariable));
    return operation.operator === "*" ? operands.reduce(multiplied) : { ...together(operands), summands: 1 };
  });
  return together([{ summands: Number(term.constant !== 0n), length: 1 }, ...parts]);
}

/** Refuses a substitution that could make one of the terms too large. */
export function checkSubstitution(terms: Iterable<Term>, substitution: Substitution, position: Position): void {
  const ofVariable = (name: string): Bulk => {
    const value = substitution(name);
    if (!value) return { summands: 1, length: name.length };
    checkTerm(value, position);
    return {
      summands: Math.max(1, value.summands.length + Number(value.constant !== 0n)),
      length: termKey(value).length,
    };
  };
  for (const term of terms) checkExpansion(bulkOf(term, ofVariable).length, position);
}

export function boundedComposition(first: Transition, second: Transition, position: Position): Transition {
  const terms = [...comparisonsOf(second.guard).map((atom) => atom.term), ...second.updates.values()];
  checkSubstitution(terms, (name) => first.updates.get(name), position);
  return compose(first, second);
}
