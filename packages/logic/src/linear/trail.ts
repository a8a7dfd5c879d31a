// The true literals, in order, with conflict-driven clause learning. Every premise is assumed at level 1 and none is a
// clause, so what is learnt is valid by itself, serves later queries, and is its own proof.
import { Clause, type Form, type Literal } from "./clauses.ts";
import { LARGEST, type Simplex } from "./simplex.ts";

const BOTH_ONCE = [1, 1];

export class Trail {
  readonly literals: Literal[] = [];
  /** The true disjunctions, in order. */
  readonly disjunctions: Literal[] = [];
  level = 1;
  /** How many literals and clauses it has visited. */
  steps = 0;
  private propagated = 0;

  constructor(private readonly simplex: Simplex) {}

  assign(literal: Literal, reason?: Clause): void {
    literal.isTrue = true;
    literal.level = this.level;
    literal.reason = reason;
    this.literals.push(literal);
    if (literal.isDisjunction) this.disjunctions.push(literal);
  }

  /** Takes back all that was assigned above a level. */
  backtrack(level: number): void {
    for (let last = this.literals.at(-1); last && last.level > level; last = this.literals.at(-1)) {
      this.literals.pop();
      last.isTrue = false;
      if (last.isDisjunction) this.disjunctions.pop();
      const form = last.bound?.form;
      if (form?.lower === last) this.setBound(form, true, last.hidden);
      else if (form?.upper === last) this.setBound(form, false, last.hidden);
    }
    this.propagated = Math.min(this.propagated, this.literals.length);
    this.level = Math.max(1, level);
  }

  private setBound(form: Form, isLower: boolean, literal: Literal | undefined): void {
    if (isLower) {
      form.lower = literal;
      form.low = literal?.bound?.rounded ?? -Infinity;
    } else {
      form.upper = literal;
      form.high = literal?.bound?.rounded ?? Infinity;
    }
  }

  /** Tells the simplex of a bound, and makes false the bounds on the same sum that it excludes. */
  private impose(literal: Literal): Clause | undefined {
    if (!literal.bound) return undefined;
    const { form, isLower, rounded, limit } = literal.bound;
    // No value ever gets as far as the range of a wide machine integer.
    if (isLower ? rounded <= Math.max(form.low, -LARGEST) : rounded >= Math.min(form.high, LARGEST)) return undefined;
    this.steps += form.bounds.length >> 1;
    for (const other of form.bounds) {
      const { bound } = other;
      if (!bound || bound.isLower === isLower || other.negation.isTrue) continue;
      if (isLower ? bound.limit >= limit : bound.limit <= limit) continue;
      const lemma = new Clause([other.negation, literal.negation], BOTH_ONCE);
      if (other.isTrue) return lemma;
      this.assign(other.negation, lemma);
    }
    literal.hidden = isLower ? form.lower : form.upper;
    this.setBound(form, isLower, literal);
    this.simplex.tightened(form);
    return undefined;
  }

  /** Finds another literal to watch in each clause that watches this false one, or else assigns its last. */
  private visit(failed: Literal): Clause | undefined {
    const { watchers } = failed;
    this.steps += 1 + watchers.length;
    for (let index = watchers.length - 1; index >= 0; index--) {
      const clause = watchers[index] as Clause;
      const { claims } = clause;
      const other = claims[claims[0] === failed ? 1 : 0] as Literal;
      if (other.isTrue) continue;
      let next = 2;
      while (next < claims.length && (claims[next] as Literal).negation.isTrue) next++;
      if (next === claims.length) {
        if (other.negation.isTrue) return clause;
        this.assign(other, clause);
        continue;
      }
      const substitute = claims[next] as Literal;
      claims[0] = other;
      claims[1] = substitute;
      claims[next] = failed;
      substitute.watchers.push(clause);
      watchers[index] = watchers[watchers.length - 1] as Clause;
      watchers.pop();
    }
    return undefined;
  }

  /** Assigns what the clauses force. Gives one that has become false, if any has. */
  propagate(): Clause | undefined {
    while (this.propagated < this.literals.length) {
      const literal = this.literals[this.propagated++] as Literal;
      const conflict = this.impose(literal) ?? this.visit(literal.negation);
      if (conflict) return conflict;
    }
    return undefined;
  }

  /**
   * Resolves a false clause with the reasons of its literals of the highest level, until one of those is left, or at
   * level 1 until only premises are. Gives the result, with its literals by falling level.
   */
  analyse(conflict: Clause): Clause {
    const level = conflict.claims.reduce((highest, { negation }) => Math.max(highest, negation.level), 1);
    const open = new Set<Literal>();
    const antecedents: Clause[] = [];
    let atLevel = 0;
    const resolve = (clause: Clause) => {
      antecedents.push(clause);
      this.steps += clause.claims.length;
      for (const { negation } of clause.claims) {
        if (!negation.isTrue || open.has(negation)) continue;
        open.add(negation);
        if (negation.level === level) atLevel++;
      }
    };
    resolve(conflict);
    for (let index = this.literals.length - 1; index >= 0 && (level === 1 || atLevel > 1); index--) {
      const literal = this.literals[index] as Literal;
      if (!literal.reason || !open.delete(literal)) continue;
      atLevel--;
      resolve(literal.reason);
    }
    const claims = [...open].sort((a, b) => b.level - a.level).map(({ negation }) => negation);
    return new Clause(claims, undefined, antecedents.reverse());
  }
}
