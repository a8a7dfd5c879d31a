import {
  comparison,
  conditionOf,
  type Formula,
  factorOf,
  indicator,
  mapAtoms,
  OPERATORS,
  type Operation,
  scale,
  sum,
  type Term,
} from "@proofspace/logic";

/** Where it gives no term for an operation, the operation stays. A term that it gives reads no bound variable. */
export type Rewriting = (operation: Operation, key: string) => Term | undefined;

function rewriteOperation(operation: Operation, rewriting: Rewriting): Term | undefined {
  const operands = operation.operands.map((operand) => rewriteTerm(operand, rewriting));
  const isSame = operands.every((operand, index) => operand === operation.operands[index]);
  return isSame ? undefined : OPERATORS[operation.operator].build(operands);
}

/** Replaces operations, the outermost first. Returns the same object if nothing changes. */
export function rewriteTerm(term: Term, rewriting: Rewriting): Term {
  const replaced = term.summands.map(
    ({ operation, key }) => operation && (rewriting(operation, key) ?? rewriteOperation(operation, rewriting)),
  );
  if (replaced.every((value) => !value)) return term;
  const parts = term.summands.map((summand, index) => scale(summand.coefficient, replaced[index] ?? factorOf(summand)));
  return sum([term.constant, ...parts]);
}

export function rewriteFormula(formula: Formula, rewriting: Rewriting): Formula {
  return mapAtoms(formula, (atom) => {
    const term = atom.kind === "proposition" ? undefined : rewriteTerm(atom.term, rewriting);
    return !term || atom.kind === "proposition" || term === atom.term ? atom : comparison(atom.kind, term);
  });
}

/** The same, where the formula's own comparisons count as operations too. */
export function rewriteTests(formula: Formula, rewriting: Rewriting): Formula {
  return mapAtoms(formula, (atom) => {
    const value = indicator(atom);
    const rewritten = rewriteTerm(value, rewriting);
    return rewritten === value ? atom : conditionOf(rewritten);
  });
}
