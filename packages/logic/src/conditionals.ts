// Conditions inside terms. The indicator of a formula is 1 where it holds and 0 elsewhere. It mirrors the formula's
// shape in operations, so whatever walks a term's operands sees every variable of the condition.
import { at } from "./collections.ts";
import {
  all,
  and,
  type Comparison,
  comparesToZero,
  comparison,
  type Formula,
  isFalse,
  isJunction,
  isTrue,
  mapAtoms,
  ne,
  not,
  or,
  some,
  truth,
} from "./formula.ts";
import { OPERATORS } from "./operators.ts";
import {
  add,
  apply,
  constant,
  factorOf,
  isConstant,
  operationOf,
  type Summand,
  scale,
  subtract,
  sum,
  type Term,
  type TermLike,
  termKey,
  toTerm,
} from "./term.ts";

export function indicator(formula: Formula): Term {
  if (isTrue(formula) || isFalse(formula)) return constant(isTrue(formula) ? 1 : 0);
  if (isJunction(formula)) return apply(formula.kind, formula.operands.map(indicator));
  if (formula.kind === "proposition") throw new RangeError("a proposition cannot stand in a term");
  const isQuantifier = formula.kind === "!=" && operationOf(formula.term)?.operator === "forall";
  return isQuantifier ? formula.term : apply(formula.kind, [formula.term]);
}

/** That the term is not 0. Of an indicator, this is its formula. */
export function conditionOf(term: Term): Formula {
  return ne(term, 0);
}

function formulaOf(summand: Summand): Formula | undefined {
  const { operator, operands = [] } = summand.operation ?? {};
  if (operator === ">=" || operator === "==" || operator === "!=") return comparison(operator, at(operands, 0));
  if (operator === "and" || operator === "or") return (operator === "and" ? all : some)(operands.map(conditionOf));
  return undefined;
}

/** A comparison of one indicator with a number, as the formula or its negation. Undefined if it is no such thing. */
export function comparisonOfIndicator(kind: Comparison["kind"], term: Term): Formula | undefined {
  const summand = at(term.summands, 0);
  if (!summand.operation || !OPERATORS[summand.operation.operator].isIndicator) return undefined;
  const ifTrue = comparesToZero(kind, term.constant + summand.coefficient);
  if (ifTrue === comparesToZero(kind, term.constant)) return truth(ifTrue);
  const formula = formulaOf(summand);
  if (formula) return ifTrue ? formula : not(formula);
  const relation = ifTrue ? "!=" : "==";
  return { kind: relation, term: factorOf(summand), key: `${termKey(factorOf(summand))}${relation}` };
}

/** `condition ? ifTrue : ifFalse`, of two integers or of two arrays that are no constants. */
export function ite(condition: Formula, ifTrue: TermLike, ifFalse: TermLike): Term {
  const [first, second] = [toTerm(ifTrue), toTerm(ifFalse)];
  if (isTrue(condition) || isFalse(condition)) return isTrue(condition) ? first : second;
  const gap = subtract(first, second);
  if (!isConstant(gap)) return apply("ite", [indicator(condition), first, second]);
  return add(second, scale(gap.constant, indicator(condition)));
}

/** The term under each outcome of one condition in it, outside binders; undefined if it has none. */
export function firstCase(term: Term): { condition: Formula; ifTrue: Term; ifFalse: Term } | undefined {
  for (const summand of term.summands) {
    const cases = casesOf(summand);
    if (!cases) continue;
    const rest = { ...term, summands: term.summands.filter((other) => other !== summand) };
    const whole = (value: Term) => sum([rest, scale(summand.coefficient, value)]);
    return { condition: cases.condition, ifTrue: whole(cases.ifTrue), ifFalse: whole(cases.ifFalse) };
  }
  return undefined;
}

function casesOf(summand: Summand): ReturnType<typeof firstCase> {
  if (!summand.operation) return undefined;
  const { operator, operands } = summand.operation;
  if (operator === "ite") {
    return { condition: conditionOf(at(operands, 0)), ifTrue: at(operands, 1), ifFalse: at(operands, 2) };
  }
  const condition = formulaOf(summand);
  if (condition) return { condition, ifTrue: constant(1), ifFalse: constant(0) };
  if (OPERATORS[operator].binds) return undefined;
  for (const [index, operand] of operands.entries()) {
    const cases = firstCase(operand);
    if (!cases) continue;
    const whole = (value: Term) => OPERATORS[operator].build(operands.with(index, value));
    return { condition: cases.condition, ifTrue: whole(cases.ifTrue), ifFalse: whole(cases.ifFalse) };
  }
  return undefined;
}

/** An equivalent formula with no condition inside a term, outside binders. It can be exponentially larger. */
export function liftConditionals(formula: Formula): Formula {
  return mapAtoms(formula, (atom) => {
    const cases = atom.kind === "proposition" ? undefined : firstCase(atom.term);
    if (!cases || atom.kind === "proposition") return atom;
    const [first, second] = [comparison(atom.kind, cases.ifTrue), comparison(atom.kind, cases.ifFalse)];
    return liftConditionals(or(and(cases.condition, first), and(not(cases.condition), second)));
  });
}
