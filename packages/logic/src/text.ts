import { at } from "./collections.ts";
import { conditionOf } from "./conditionals.ts";
import { type Formula, not } from "./formula.ts";
import { abs } from "./integers.ts";
import { OPERATORS } from "./operators.ts";
import { isBound } from "./quantifiers.ts";
import { negate, operationOf, type Summand, type Term } from "./term.ts";

/** How a variable is spelt for a reader. Text parses back only under the default spelling. */
export interface Spelling {
  readonly name?: (variable: string) => string;
  /** Comparisons of such a variable with 0 or 1 are shown as `b` and `!b`. */
  readonly isBoolean?: (variable: string) => boolean;
}

function showName(name: string, spelling: Spelling): string {
  if (!spelling.name) return name;
  return isBound(name) ? `${name.slice(1)}'` : spelling.name(name);
}

function showSummand({ coefficient, key, operation }: Summand, spelling: Spelling): string {
  const factor = operation ? OPERATORS[operation.operator].text(operation.operands, spelling) : showName(key, spelling);
  if (coefficient === 1n) return factor;
  const grouped = operation?.operator === "/" || operation?.operator === "%" ? `(${factor})` : factor;
  return abs(coefficient) === 1n ? grouped : `${abs(coefficient)}*${grouped}`;
}

/** The operands of `forall`, as that quantifier or, if it does not hold, as its negation. */
export function showQuantifier(operands: readonly Term[], holds: boolean, spelling: Spelling): string {
  const [name, , low, high] = operands.map((operand, index) => (index === 1 ? "" : showTerm(operand, spelling)));
  const body = conditionOf(at(operands, 1));
  const shown = showFormula(holds ? body : not(body), spelling);
  return `(${holds ? "forall" : "exists"} ${name} in range(${low}, ${high}). ${shown})`;
}

export function showTerm(term: Term, spelling: Spelling = {}): string {
  const parts = term.summands.map((summand) => ({
    negative: summand.coefficient < 0n,
    text: showSummand(summand, spelling),
  }));
  if (term.constant !== 0n || parts.length === 0) {
    parts.push({ negative: term.constant < 0n, text: `${abs(term.constant)}` });
  }
  return parts
    .sort((a, b) => Number(a.negative) - Number(b.negative))
    .map(({ negative, text }, index) => (index === 0 ? (negative ? "-" : "") : negative ? " - " : " + ") + text)
    .join("");
}

function showComparison(kind: ">=" | "==" | "!=", term: Term, spelling: Spelling): string {
  const first = at(term.summands, 0);
  const whole = operationOf(term);
  if (whole?.operator === "forall") return showQuantifier(whole.operands, kind === "!=", spelling);
  const array = first.operation?.operator === "select" ? at(at(first.operation.operands, 0).summands, 0) : undefined;
  if (term.summands.length === 1 && spelling.isBoolean?.((array ?? first).key)) {
    const holds = (value: bigint) => (kind === ">=" ? value >= 0n : (value === 0n) === (kind === "=="));
    const [ifFalse, ifTrue] = [holds(term.constant), holds(term.constant + first.coefficient)];
    if (ifFalse !== ifTrue) return `${ifTrue ? "" : "!"}${showSummand({ ...first, coefficient: 1n }, spelling)}`;
  }
  const flipped = term.summands.every((summand) => summand.coefficient < 0n);
  const { constant: offset, summands } = flipped ? negate(term) : term;
  const left = { constant: 0n, summands: summands.filter((summand) => summand.coefficient > 0n) };
  const right = negate({ constant: offset, summands: summands.filter((summand) => summand.coefficient < 0n) });
  const strict = kind === ">=" && offset === -1n && right.summands.length > 0;
  const relation = flipped ? "<=" : strict ? ">" : kind;
  return `${showTerm(left, spelling)} ${relation} ${showTerm(strict ? { ...right, constant: 0n } : right, spelling)}`;
}

export function showFormula(formula: Formula, spelling: Spelling = {}): string {
  switch (formula.kind) {
    case "proposition":
      return `${formula.holds ? "" : "!"}${formula.name}`;
    case "and":
    case "or": {
      if (formula.operands.length === 0) return formula.kind === "and" ? "true" : "false";
      const shown = formula.operands.map((operand) =>
        "operands" in operand ? `(${showFormula(operand, spelling)})` : showFormula(operand, spelling),
      );
      return shown.join(formula.kind === "and" ? " && " : " || ");
    }
    default:
      return showComparison(formula.kind, formula.term, spelling);
  }
}
