// What a step does to values that are known only in part. A value is a term that equals its variable: a number, the
// variable itself if nothing is known, or for an array the stores of its known cells. Substitution does the evaluation.
import {
  and,
  at,
  type Comparison,
  cellsRead,
  conjuncts,
  constant,
  type Formula,
  isComparison,
  isConstant,
  isFalse,
  nameOf,
  operationOf,
  range,
  type Substitution,
  select,
  simplify,
  store,
  substitute,
  substituteTerm,
  type Term,
  termKey,
  termVariables,
  variable,
  variablesOf,
} from "@proofspace/logic";

/** An unknown that a guard confines to at most this many values is given each of them in turn. */
const MAX_VALUES = 33n;
/** After this many outcomes of one step, what is unknown stays so. */
const MAX_OUTCOMES = 20_000;
/** A longer run of cells that are filled at once makes the array unknown. */
const MAX_FILLED = 256n;

/** The cells that an array term sets, and what it holds elsewhere. Undefined if they cannot be listed. */
function cellsOf(array: Term): { indices: bigint[]; rest: Term } | undefined {
  const operation = operationOf(array);
  if (!operation) return { indices: [], rest: array };
  const { operator, operands } = operation;
  if (operator !== "store" && operator !== "fill") return undefined;
  const [low, high] = [at(operands, operator === "store" ? 1 : 2), at(operands, operator === "store" ? 1 : 3)];
  const length = operator === "store" ? 1n : high.constant - low.constant;
  if (!isConstant(low) || !isConstant(high) || length > MAX_FILLED) return undefined;
  const inner = cellsOf(at(operands, operator === "store" ? 0 : 4));
  for (const offset of range(Math.max(0, Number(length)))) inner?.indices.push(low.constant + BigInt(offset));
  return inner;
}

/** What is known of a variable that is given this term, in one normal form. */
export function knownOf(name: string, term: Term, isArray: boolean): Term {
  if (isConstant(term)) return term;
  const unknown = variable(name);
  const cells = isArray ? cellsOf(term) : undefined;
  if (!cells) return unknown;
  const rest = isConstant(cells.rest) ? cells.rest : unknown;
  return [...new Set(cells.indices)]
    .sort((a, b) => (a < b ? -1 : 1))
    .reduce((array, index) => {
      const held = select(term, index);
      const value = isConstant(held) ? held : select(unknown, index);
      return termKey(value) === termKey(select(rest, index)) ? array : store(array, index, value);
    }, rest);
}

interface Confined {
  readonly low: bigint;
  readonly high: bigint;
  /** The variable, or the array that holds the cell. */
  readonly name: string;
  readonly index?: Term;
}

/** The variable or the one cell that a comparison bounds, if it speaks of nothing else. */
function subjectOf({ term: { summands } }: Comparison): Pick<Confined, "name" | "index"> | undefined {
  const [only, ...more] = summands;
  if (!only || more.length > 0) return undefined;
  if (!only.operation) return { name: only.key };
  const [array, index] = only.operation.operator === "select" ? only.operation.operands : [];
  const name = array && nameOf(array);
  return name !== undefined && index && isConstant(index) ? { name, index } : undefined;
}

/** The unknown with the fewest values among those that the guard confines and that matter. */
function mostConfined(guard: Formula, needed: Set<string>): Confined | undefined {
  const bounds = new Map<string, Partial<Confined> & Pick<Confined, "name">>();
  for (const part of conjuncts(guard)) {
    const subject = isComparison(part) ? subjectOf(part) : undefined;
    if (!subject || !isComparison(part)) {
      variablesOf(part, needed);
      continue;
    }
    const { key, coefficient } = at(part.term.summands, 0);
    const value = -coefficient * part.term.constant;
    const { low, high } = bounds.get(key) ?? {};
    const raises = part.kind !== "!=" && coefficient > 0n && (low === undefined || value > low);
    const lowers = (part.kind === "==" || coefficient < 0n) && (high === undefined || value < high);
    bounds.set(key, { ...subject, low: raises ? value : low, high: lowers ? value : high });
  }
  let best: Confined | undefined;
  for (const { low, high, ...subject } of bounds.values()) {
    if (low === undefined || high === undefined || !needed.has(subject.name)) continue;
    if (high - low < (best ? best.high - best.low : MAX_VALUES)) best = { ...subject, low, high };
  }
  return best;
}

/**
 * The terms that these variables may be given under the guard, as nearly numbers as the guard allows. `boundsOf` says
 * what always holds of the unknowns in a formula.
 */
export function outcomesOf(
  guard: Formula,
  terms: readonly Term[],
  boundsOf: (formula: Formula) => Formula,
): (readonly Term[])[] {
  const outcomes: (readonly Term[])[] = [];
  const decide = (open: Formula, given: readonly Term[]) => {
    const simple = simplify(and(open, boundsOf(open)));
    if (isFalse(simple)) return;
    const needed = given.reduce((names, term) => termVariables(term, names), new Set<string>());
    for (const { index } of cellsRead(simple)) termVariables(index, needed);
    const confined = outcomes.length < MAX_OUTCOMES ? mostConfined(simple, needed) : undefined;
    if (!confined) {
      outcomes.push(given);
      return;
    }
    const { name, index, low, high } = confined;
    for (let value = low; value <= high; value++) {
      const replacement = index ? store(variable(name), index, value) : constant(value);
      const substitution: Substitution = (other) => (other === name ? replacement : undefined);
      decide(
        substitute(simple, substitution),
        given.map((term) => substituteTerm(term, substitution)),
      );
    }
  };
  decide(guard, terms);
  return outcomes;
}
