import { comparisonOfIndicator } from "./conditionals.ts";
import { euclideanQuotient, gcd } from "./integers.ts";
import {
  add,
  constant,
  evaluateTerm,
  isConstant,
  negate,
  operationsIn,
  type Substitution,
  substituteTerm,
  subtract,
  type Term,
  type TermLike,
  termKey,
  termVariables,
  type Values,
} from "./term.ts";

/** A formula over the integers, in negation normal form. Build it only with this file's functions. */
export type Formula = Comparison | Proposition | Junction;

/** `term >= 0`, `term == 0` or `term != 0`, with coprime coefficients, so tightened to the integers. */
export interface Comparison {
  readonly kind: ">=" | "==" | "!=";
  readonly term: Term;
  readonly key: string;
}

/** A Boolean unknown, for encodings. A program's `bool` is an integer from 0 to 1 instead. */
export interface Proposition {
  readonly kind: "proposition";
  readonly name: string;
  readonly holds: boolean;
  readonly key: string;
}

/** With no operand, `and` is true and `or` is false. */
export interface Junction {
  readonly kind: "and" | "or";
  readonly operands: readonly Formula[];
}

export const TRUE: Formula = { kind: "and", operands: [] };
export const FALSE: Formula = { kind: "or", operands: [] };

export function isJunction(formula: Formula): formula is Junction {
  return formula.kind === "and" || formula.kind === "or";
}

export function isComparison(formula: Formula): formula is Comparison {
  return !isJunction(formula) && formula.kind !== "proposition";
}

export function isTrue(formula: Formula): boolean {
  return formula.kind === "and" && formula.operands.length === 0;
}

export function isFalse(formula: Formula): boolean {
  return formula.kind === "or" && formula.operands.length === 0;
}

export function truth(value: boolean): Formula {
  return value ? TRUE : FALSE;
}

export function comparesToZero(kind: Comparison["kind"], value: bigint): boolean {
  return kind === ">=" ? value >= 0n : (value === 0n) === (kind === "==");
}

/** `term` compared with 0. */
export function comparison(kind: Comparison["kind"], term: Term): Formula {
  if (isConstant(term)) return truth(comparesToZero(kind, term.constant));
  const decoded = term.summands.length === 1 && comparisonOfIndicator(kind, term);
  if (decoded) return decoded;
  let divisor = term.summands.reduce((common, summand) => gcd(common, summand.coefficient), 0n);
  if (kind !== ">=") {
    if (term.constant % divisor !== 0n) return truth(kind === "!=");
    if ((term.summands[0]?.coefficient ?? 0n) < 0n) divisor = -divisor;
  }
  const reduced: Term =
    divisor === 1n
      ? term
      : {
          constant: euclideanQuotient(term.constant, divisor),
          summands: term.summands.map((summand) => ({ ...summand, coefficient: summand.coefficient / divisor })),
        };
  return { kind, term: reduced, key: `${termKey(reduced)}${kind}` };
}

export const ge = (left: TermLike, right: TermLike): Formula => comparison(">=", subtract(left, right));
export const le = (left: TermLike, right: TermLike): Formula => ge(right, left);
export const gt = (left: TermLike, right: TermLike): Formula => ge(left, add(right, 1));
export const lt = (left: TermLike, right: TermLike): Formula => gt(right, left);
export const eq = (left: TermLike, right: TermLike): Formula => comparison("==", subtract(left, right));
export const ne = (left: TermLike, right: TermLike): Formula => comparison("!=", subtract(left, right));

export function proposition(name: string, holds = true): Formula {
  return { kind: "proposition", name, holds, key: `${name}${holds ? "!+" : "!-"}` };
}

function junction(kind: Junction["kind"], formulas: Iterable<Formula>): Formula {
  const operands: Formula[] = [];
  const seen = new Set<string | Formula>();
  for (const formula of formulas) {
    for (const operand of formula.kind === kind ? formula.operands : [formula]) {
      if (isJunction(operand) && operand.operands.length === 0) return operand;
      const identity = isJunction(operand) ? operand : operand.key;
      if (!seen.has(identity)) operands.push(operand);
      seen.add(identity);
    }
  }
  return operands.length === 1 ? (operands[0] as Formula) : { kind, operands };
}

export const all = (formulas: Iterable<Formula>): Formula => junction("and", formulas);
export const some = (formulas: Iterable<Formula>): Formula => junction("or", formulas);
export const and = (...formulas: Formula[]): Formula => all(formulas);
export const or = (...formulas: Formula[]): Formula => some(formulas);
export const implies = (premise: Formula, conclusion: Formula): Formula => or(not(premise), conclusion);

export function not(formula: Formula): Formula {
  switch (formula.kind) {
    case ">=":
      return comparison(">=", add(negate(formula.term), -1));
    case "==":
      return comparison("!=", formula.term);
    case "!=":
      return comparison("==", formula.term);
    case "proposition":
      return proposition(formula.name, !formula.holds);
    case "and":
      return some(formula.operands.map(not));
    case "or":
      return all(formula.operands.map(not));
  }
}

export function conjuncts(formula: Formula): readonly Formula[] {
  return formula.kind === "and" ? formula.operands : [formula];
}

export function disjuncts(formula: Formula): readonly Formula[] {
  return formula.kind === "or" ? formula.operands : [formula];
}

/** Equal for two formulas exactly when they are built alike. */
export function formulaKey(formula: Formula): string {
  return isJunction(formula) ? `${formula.kind}[${formula.operands.map(formulaKey).join(",")}]` : formula.key;
}

export function comparisonsOf(formula: Formula, into: Comparison[] = []): Comparison[] {
  if (isJunction(formula)) for (const operand of formula.operands) comparisonsOf(operand, into);
  else if (formula.kind !== "proposition") into.push(formula);
  return into;
}

/** The operations of a formula, as `operationsIn` gives those of a term. */
export function operationsOf(formula: Formula) {
  const found = operationsIn(constant(0));
  for (const { term } of comparisonsOf(formula)) operationsIn(term, found);
  return [...found.values()];
}

/** The integer variables and the arrays of a formula. */
export function variablesOf(formula: Formula, into = new Set<string>()): Set<string> {
  for (const { term } of comparisonsOf(formula)) termVariables(term, into);
  return into;
}

/** Replaces each comparison and proposition. Returns the same object if nothing changes. */
export function mapAtoms(formula: Formula, replace: (atom: Comparison | Proposition) => Formula): Formula {
  if (!isJunction(formula)) return replace(formula);
  const operands = formula.operands.map((operand) => mapAtoms(operand, replace));
  const same = operands.every((operand, index) => operand === formula.operands[index]);
  return same ? formula : junction(formula.kind, operands);
}

/** Replaces integer variables simultaneously. Returns the same object if nothing changes. */
export function substitute(formula: Formula, substitution: Substitution): Formula {
  return mapAtoms(formula, (atom) => {
    if (atom.kind === "proposition") return atom;
    const term = substituteTerm(atom.term, substitution);
    return term === atom.term ? atom : comparison(atom.kind, term);
  });
}

/** A proposition is true where the valuation gives its name a value other than 0. */
export function evaluate(formula: Formula, valuation: Values): boolean {
  switch (formula.kind) {
    case "and":
      return formula.operands.every((operand) => evaluate(operand, valuation));
    case "or":
      return formula.operands.some((operand) => evaluate(operand, valuation));
    case "proposition":
      return ((valuation.get(formula.name) ?? 0n) !== 0n) === formula.holds;
    default:
      return comparesToZero(formula.kind, evaluateTerm(formula.term, valuation));
  }
}
