// What the declarations alone say of a term. It spares the graph the failures and guards that can never matter,
// such as those of `a[self]` and `a[(self + 1) % N]` in an array of N cells.
import {
  add,
  at,
  constant,
  type Formula,
  factorOf,
  ge,
  nameOf,
  type Summand,
  scale,
  subtract,
  type Term,
  type TermLike,
  TRUE,
} from "@proofspace/logic";
import type { Span } from "./identities.ts";
import type { Meaning, Scope } from "./scope.ts";

/** A longer term is not worth the work. */
const MOST_SUMMANDS = 16;

function meaningOf(name: string | undefined, { names }: Scope): Meaning | undefined {
  for (const meaning of names.values()) {
    if ((meaning.kind === "variable" ? meaning.name : nameOf(meaning.term)) === name) return meaning;
  }
  return undefined;
}

/** Where a summand's factor lies, if its own checks pass, and how early it is replaced by a bound. */
function spanOf({ key, operation }: Summand, scope: Scope): Partial<Span> & { readonly rank: number } {
  const { identities } = scope;
  if (operation?.operator === "%") return { low: constant(0), high: at(operation.operands, 1), rank: 0 };
  if (key === identities.names.self) return { ...identities.span(scope.kind), rank: 1 };
  if (key === identities.names.count && identities.kinds.length > 0) {
    const total = identities.span(identities.kinds.length - 1).high;
    return { low: total, high: add(total, 1), rank: 2 };
  }
  if (key === identities.names.count || identities.kinds.some(({ variable }) => variable === key))
    return { low: constant(1), rank: 3 };
  const meaning = meaningOf(operation?.operator === "select" ? nameOf(at(operation.operands, 0)) : key, scope);
  if (meaning?.kind === "thread") return { ...identities.span(meaning.of), rank: 1 };
  return meaning?.kind === "variable" && meaning.type === "nat" ? { low: constant(0), rank: 3 } : { rank: 3 };
}

/** `left >= right`, or true if replacing each summand by its worst bound shows it. */
export function atLeast(left: TermLike, right: TermLike, scope: Scope): Formula {
  let term = subtract(left, right);
  while (term.summands.length > 0) {
    if (term.summands.length > MOST_SUMMANDS) return ge(left, right);
    const spans = term.summands.map((summand) => ({ summand, ...spanOf(summand, scope) }));
    const { summand, low, high } = spans.reduce((first, other) => (other.rank < first.rank ? other : first));
    const worst = summand.coefficient > 0n ? low : high && add(high, -1);
    if (!worst) return ge(left, right);
    term = add(term, scale(summand.coefficient, subtract(worst, factorOf(summand))));
  }
  return term.constant >= 0n ? TRUE : ge(left, right);
}

/** Whether the term is a sum of parts that are never negative. */
export function isNatural(term: Term, scope: Scope): boolean {
  return term.constant >= 0n && term.summands.every((each) => each.coefficient > 0n && spanOf(each, scope).low);
}
