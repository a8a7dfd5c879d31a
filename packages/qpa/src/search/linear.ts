import { at, conjuncts, type Formula, ge, gt, isComparison, le, lt, memo, type Term, tuples } from "@proofspace/logic";
import { MOST_CASES } from "./budgets.ts";

/** A lower bound on one of the forms of an `Inequalities`. */
export interface Bound {
  readonly form: number;
  readonly least: number;
}

const ZERO = 0;

/** Conjunctions of terms that are 0 or more. One of them holds wherever the formula does. */
export function linearCases(formula: Formula): Term[][] {
  if (formula.kind === "or") return formula.operands.flatMap(linearCases);
  if (formula.kind === "and") {
    return conjuncts(formula)
      .map(linearCases)
      .reduce<Term[][]>(
        (cases, more) =>
          cases.length * more.length > MOST_CASES ? cases : tuples([cases, more]).map((pair) => pair.flat()),
        [[]],
      );
  }
  if (!isComparison(formula)) return [[]];
  const { kind, term } = formula;
  if (kind === ">=") return [[term]];
  return linearCases({
    kind: kind === "==" ? "and" : "or",
    operands: kind === "==" ? [ge(term, 0), le(term, 0)] : [gt(term, 0), lt(term, 0)],
  });
}

/**
 * Fast, incomplete reasoning about a fixed set of linear forms: where one form is the sum of two, their bounds add up.
 * On differences this is the closure of a difference-bound matrix. A form is known by an additive hash, and a bound is
 * a double. Neither can spoil an answer, for the checker proves each triple that a proof keeps.
 */
export class Inequalities {
  private readonly weights = new Map<string, number>();
  private readonly hashes = [0];
  private readonly forms = new Map([[0, ZERO]]);
  private seed = 1;
  /** For each form, in turn, another form and the form that is their sum. */
  private sums: number[][] = [];

  private weightOf(key: string): number {
    const random = () => {
      this.seed = (this.seed * 48_271) % 2_147_483_647;
      return this.seed % 2 ** 20;
    };
    return memo(this.weights, key, () => random() * 2 ** 20 + random());
  }

  /** `term >= 0`. All forms must be met before the first `close`. */
  boundOf({ summands, constant }: Term): Bound {
    const hash = summands.reduce((total, { coefficient, key }) => total + Number(coefficient) * this.weightOf(key), 0);
    return { form: memo(this.forms, hash, () => this.hashes.push(hash) - 1), least: -Number(constant) };
  }

  /** Finds the sums, and gives about the work that each `close` will take. */
  prepare(): number {
    this.sums = this.hashes.map(() => []);
    let count = 0;
    for (let left = 1; left < this.hashes.length; left++) {
      for (let right = 1; right <= left; right++) {
        const sum = this.forms.get(at(this.hashes, left) + at(this.hashes, right));
        if (sum === undefined) continue;
        at(this.sums, left).push(right, sum);
        at(this.sums, right).push(left, sum);
        count++;
      }
    }
    return 5 + count / 100;
  }

  /** The least value of each form, as far as sums of the bounds show; or undefined if they contradict each other. */
  close(bounds: readonly Bound[]): Float64Array | undefined {
    const least = new Float64Array(this.hashes.length).fill(Number.NEGATIVE_INFINITY);
    const waiting = new Uint8Array(least.length);
    const queue: number[] = [];
    const raise = (form: number, value: number) => {
      if (value <= (least[form] as number)) return;
      least[form] = value;
      if (waiting[form] === 0) queue.push(form);
      waiting[form] = 1;
    };
    least[ZERO] = 0;
    for (const bound of bounds) raise(bound.form, bound.least);
    // Bounds can rise for ever round a cycle that no single form shows to be absurd.
    for (let next = 0; next < queue.length && next < 8 * least.length && least[ZERO] === 0; next++) {
      const form = queue[next] as number;
      const sums = this.sums[form] as number[];
      waiting[form] = 0;
      for (let index = 0; index < sums.length; index += 2) {
        raise(sums[index + 1] as number, (least[form] as number) + (least[sums[index] as number] as number));
      }
    }
    return least[ZERO] === 0 ? least : undefined;
  }
}
