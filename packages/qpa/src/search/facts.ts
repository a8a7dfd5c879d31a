import { at, type Formula, isFalse, memo, range, tuples } from "@proofspace/logic";
import { arityOf, type Basis, type Fact, formulaOf, type RankingFormula } from "../basis.ts";
import { type Bits, bitsOf, includes, keyOf, membersOf } from "./bits.ts";

/** Each list of so many different threads among 1 to `width`. */
export function arrangements(length: number, width: number): number[][] {
  return tuples(range(length).map(() => range(width, 1))).filter((threads) => new Set(threads).size === length);
}

/** Each way to give the threads of the facts, and the `extra` ones, different names among 1 to `width`. */
export function* renamings(facts: readonly Fact[], extra: readonly number[], width: number) {
  const threads = [...new Set([...extra, ...facts.flatMap((fact) => fact.threads)])];
  for (const names of arrangements(threads.length, width)) yield (thread: number) => at(names, threads.indexOf(thread));
}

export function renamed({ assertion, threads }: Fact, rename: (thread: number) => number): Fact {
  return { assertion, threads: threads.map(rename) };
}

/** Numbers the facts of a basis. Those about threads 1 to n come first, so a set means the same at every width. */
export class Facts {
  /** The assertion `false`, which a basis must have to be searched. */
  readonly absurdity: Fact;
  private readonly facts: Fact[] = [];
  private readonly formulas: Formula[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly counts: number[] = [];
  private readonly images = new Map<string, Map<string, Bits>>();
  private readonly covers = new Map<number, { ranking: RankingFormula; facts: Bits }[]>();

  constructor(readonly basis: Basis) {
    this.absurdity = { assertion: basis.assertions.findIndex(isFalse), threads: [] };
  }

  /** How many facts speak only of threads 1 to `width`. */
  count(width: number): number {
    for (let last = this.counts.length; last <= width; last++) {
      for (const [assertion, formula] of this.basis.assertions.entries()) {
        for (const threads of arrangements(arityOf(formula), last)) {
          if (Math.max(0, ...threads) !== last) continue;
          this.numbers.set(`${assertion} ${threads}`, this.facts.push({ assertion, threads }) - 1);
          this.formulas.push(formulaOf(this.basis, { assertion, threads }));
        }
      }
      this.counts.push(this.facts.length);
    }
    return at(this.counts, width);
  }

  fact(number: number): Fact {
    return at(this.facts, number);
  }

  formula(number: number): Formula {
    return at(this.formulas, number);
  }

  numberOf({ assertion, threads }: Fact): number {
    this.count(Math.max(0, ...threads));
    return this.numbers.get(`${assertion} ${threads}`) as number;
  }

  setOf(facts: readonly Fact[]): Bits {
    return bitsOf(facts.map((fact) => this.numberOf(fact)));
  }

  initial(width: number): Bits {
    return bitsOf(range(this.count(width)).filter((fact) => this.basis.initial.includes(this.fact(fact).assertion)));
  }

  /** What facts about threads 1, 2 … say when those have these names. Facts of a thread with no name, or 0, are dropped. */
  embed(facts: Bits, names: readonly number[]): Bits {
    if (names.every((name, index) => name === index + 1)) return BigInt.asUintN(this.count(names.length), facts);
    const images = memo(this.images, String(names), () => new Map<string, Bits>());
    return memo(images, keyOf(facts), () => {
      const moved = membersOf(facts).map((fact) => renamed(this.fact(fact), (thread) => names[thread - 1] ?? 0));
      return this.setOf(moved.filter(({ threads }) => !threads.includes(0)));
    });
  }

  /** What the facts say about these threads, as threads 1, 2 …. */
  project(facts: Bits, threads: readonly number[]): Bits {
    return this.embed(
      facts,
      range(Math.max(0, ...threads), 1).map((thread) => threads.indexOf(thread) + 1),
    );
  }

  /** A ranking formula that is among the facts, for some of the threads 1 to `width`. */
  cover(facts: Bits, width: number): { ranking: RankingFormula; facts: Bits } | undefined {
    const instances = memo(this.covers, width, () =>
      this.basis.rankings.flatMap((ranking) =>
        [...renamings(ranking.facts, [], width)].map((rename) => ({
          ranking,
          facts: this.setOf(ranking.facts.map((fact) => renamed(fact, rename))),
        })),
      ),
    );
    return instances.find((instance) => includes(facts, instance.facts));
  }
}
