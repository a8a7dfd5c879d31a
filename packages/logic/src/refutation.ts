// Checks a proof that a formula has no integer solution, so that whatever found it need not be trusted. A lemma is a
// disjunction. It unfolds a junction, or adds up inequalities to 0 >= 1 (Farkas), or follows from others by resolution.
import { memo } from "./collections.ts";
import { atLeastZero, congruenceOf, definitionOf } from "./definitions.ts";
import { conjuncts, type Formula, formulaKey, isJunction, type Junction } from "./formula.ts";
import { isConstant, negate, type Summand, scale, sum, type Term, termKey } from "./term.ts";

/** That a formula holds, or that it does not. */
export interface Claim {
  readonly formula: Formula;
  readonly holds: boolean;
}

/** That one of its claims is true. With neither kind of reason, one denies another, or a junction of others. */
export interface Lemma {
  readonly claims: readonly Claim[];
  /** For each claim, a factor for the inequality that denies it. */
  readonly multipliers?: readonly number[];
  /** If every claim were false, each of these in turn would leave one claim to be true, and the last would leave none. */
  readonly antecedents?: readonly Lemma[];
}

export interface Refutation {
  /** Each of its claims denies a conjunct of the formula, or of a fact about the operations below. */
  readonly lemma: Lemma;
  readonly defined: readonly Summand[];
  readonly compared: readonly (readonly [Summand, Summand])[];
}

/** What is at least 0 where the integer `term` is not. */
function opposite(term: Term): Term {
  const { constant, summands } = negate(term);
  return { constant: constant - 1n, summands };
}

function unfolded(formula: Formula): Junction | undefined {
  if (isJunction(formula)) return formula;
  if (formula.kind !== "==" && formula.kind !== "!=") return undefined;
  const sides = [formula.term, negate(formula.term)];
  if (formula.kind === "==") return { kind: "and", operands: sides.map(atLeastZero) };
  return { kind: "or", operands: sides.map(opposite).map(atLeastZero) };
}

class Verifier {
  private readonly names = { true: new Map<Formula, string>(), false: new Map<Formula, string>() };

  /** Equal for two claims only if they mean the same. */
  nameOf(formula: Formula, holds: boolean): string {
    return memo(holds ? this.names.true : this.names.false, formula, () => {
      if (formula.kind === ">=") return `>${termKey(holds ? formula.term : opposite(formula.term))}`;
      if (formula.kind === "proposition") return `${formula.holds === holds ? "T" : "F"}${formula.name}`;
      return `${holds ? "+" : "-"}${formulaKey(formula)}`;
    });
  }

  private unfolds({ claims }: Lemma): boolean {
    const names = new Set(claims.map(({ formula, holds }) => this.nameOf(formula, holds)));
    return claims.some(({ formula, holds }) => {
      if (names.has(this.nameOf(formula, !holds))) return true;
      const junction = holds ? undefined : unfolded(formula);
      const isClaimed = (operand: Formula) => names.has(this.nameOf(operand, true));
      return junction?.kind === "and" ? junction.operands.some(isClaimed) : junction?.operands.every(isClaimed);
    });
  }

  private addsUp(claims: readonly Claim[], multipliers: readonly number[]): boolean {
    const terms: Term[] = [];
    for (const [index, { formula, holds }] of claims.entries()) {
      const multiplier = BigInt(multipliers[index] ?? 0);
      if (formula.kind !== ">=" || multiplier < 0n) return false;
      terms.push(scale(multiplier, holds ? opposite(formula.term) : formula.term));
    }
    const total = sum(terms);
    return isConstant(total) && total.constant < 0n;
  }

  private resolves(claims: readonly Claim[], antecedents: readonly Lemma[]): boolean {
    const refuted = new Set(claims.map(({ formula, holds }) => this.nameOf(formula, holds)));
    for (const antecedent of antecedents) {
      const [left, ...more] = antecedent.claims.filter(
        ({ formula, holds }) => !refuted.has(this.nameOf(formula, holds)),
      );
      if (!left) return true;
      if (more.length > 0) return false;
      refuted.add(this.nameOf(left.formula, !left.holds));
    }
    return false;
  }

  /** Whether the lemma is valid, with all that it rests on. `seen` holds false for one that is being checked. */
  accepts(lemma: Lemma, seen = new Map<Lemma, boolean>()): boolean {
    if (seen.has(lemma)) return seen.get(lemma) === true;
    seen.set(lemma, false);
    const { claims, multipliers, antecedents } = lemma;
    const isValid = antecedents
      ? antecedents.every((antecedent) => this.accepts(antecedent, seen)) && this.resolves(claims, antecedents)
      : multipliers
        ? this.addsUp(claims, multipliers)
        : this.unfolds(lemma);
    seen.set(lemma, isValid);
    return isValid;
  }
}

export function refutes({ lemma, defined, compared }: Refutation, formula: Formula): boolean {
  const verifier = new Verifier();
  const facts = [formula, ...defined.map(definitionOf), ...compared.map(([one, other]) => congruenceOf(one, other))];
  const given = new Set(facts.flatMap(conjuncts).map((fact) => verifier.nameOf(fact, true)));
  return (
    lemma.claims.every((claim) => given.has(verifier.nameOf(claim.formula, !claim.holds))) && verifier.accepts(lemma)
  );
}
