import { Cube, cover } from "@proofspace/analysis";
import { Basis, type Facts, factsOf, includes, type Triple } from "@proofspace/certificate";
import {
  at,
  comparisonsOf,
  conjuncts,
  type Formula,
  formulaKey,
  isLinear,
  memo,
  not,
  range,
  type Solver,
  uniqueBy,
  variablesOf,
} from "@proofspace/logic";
import { after, type Transition } from "@proofspace/program";

/** Predicates that are linked by the variables that they share. Both are sets of bits. */
interface Cluster {
  readonly facts: Facts;
  readonly variables: bigint;
}

/** What is worked out once for a letter. */
interface Shape {
  readonly cubes: readonly Cube[];
  /** The variables of its tests, less those of the tests that every letter has. */
  readonly tested: bigint;
  /** Each predicate as it reads after the letter. */
  readonly posts: readonly {
    readonly formula: Formula;
    readonly variables: bigint;
    readonly tried: Map<Facts, boolean>;
  }[];
  readonly within: Map<Facts, readonly Cube[]>;
}

/**
 * A basis that adds, whenever it is asked about a letter, every triple over its predicates that would say more.
 * It decides them with cubes, far faster than the solver could, and the checker confirms those that are kept.
 */
export class GrowingBasis extends Basis {
  readonly found: Triple[] = [];
  private readonly bits: readonly Facts[];
  private readonly variableBits = new Map<string, bigint>();
  private readonly predicateVariables: readonly bigint[];
  private readonly clusters = new Map<Facts, readonly Cluster[]>();
  private readonly shapes = new Map<number, Shape>();

  /** `background` is the keys of the tests that every edge has, such as the bounds of the types. */
  constructor(
    letters: readonly Transition[],
    predicates: readonly Formula[],
    triples: readonly Triple[],
    private readonly background: ReadonlySet<string>,
    private readonly solver: Solver,
  ) {
    super(letters, predicates, triples);
    this.bits = range(predicates.length).map((predicate) => factsOf([predicate]));
    this.predicateVariables = this.reads.map((names) => this.variablesAsBits(names));
  }

  override post(facts: Facts, letter: number, wanted: Facts): Facts {
    let known = super.post(facts, letter, wanted);
    const shape = this.shapeOf(letter);
    const near = this.linked(facts, shape.tested);
    const unchanged = this.frame(letter);
    this.solver.charge(5 + (this.bits.length >> 1));
    for (const [post, { variables }] of shape.posts.entries()) {
      if ((known & this.contradictions) !== 0n) break;
      const bit = at(this.bits, post);
      if ((wanted & ~known & bit) === 0n) continue;
      // What the letter neither writes nor tests was decided before it.
      if (facts !== 0n && variables !== 0n && (unchanged & bit) !== 0n && (variables & near.variables) === 0n) continue;
      const pre = near.facts | this.linked(facts, variables).facts;
      if (!this.follows(shape, pre, post)) continue;
      const triple = { pre: this.fewest(shape, pre, post), letter, post };
      this.add(triple);
      this.found.push(triple);
      known |= bit;
    }
    return known;
  }

  private variablesAsBits(names: Iterable<string>): bigint {
    const { variableBits } = this;
    return [...names].reduce(
      (bits, name) => bits | memo(variableBits, name, () => 1n << BigInt(variableBits.size)),
      0n,
    );
  }

  private members(facts: Facts): number[] {
    return [...this.bits.keys()].filter((predicate) => includes(facts, at(this.bits, predicate)));
  }

  /** The facts that have a bearing on these variables. */
  private linked(facts: Facts, variables: bigint): Cluster {
    const clusters = memo(this.clusters, facts, () =>
      this.members(facts).reduce<Cluster[]>((sofar, predicate) => {
        const own = { facts: at(this.bits, predicate), variables: at(this.predicateVariables, predicate) };
        return [...sofar.filter((other) => (other.variables & own.variables) === 0n), merged(sofar, own)];
      }, []),
    );
    return merged(clusters, { facts: 0n, variables });
  }

  private shapeOf(letter: number): Shape {
    return memo(this.shapes, letter, () => {
      const step = at(this.letters, letter);
      const tests = conjuncts(step.guard).filter((test) => !this.background.has(formulaKey(test)));
      const posts = this.predicates
        .map((predicate) => after(step, predicate))
        .map((formula) => ({ formula, variables: this.variablesAsBits(variablesOf(formula)), tried: new Map() }));
      return {
        cubes: cover(Cube.everything(this.solver), step.guard, [...step.updates.values()]),
        tested: this.variablesAsBits(tests.flatMap((test) => [...variablesOf(test)])),
        posts,
        within: new Map(),
      };
    });
  }

  private follows(shape: Shape, pre: Facts, post: number): boolean {
    const { formula, tried } = at(shape.posts, post);
    return memo(tried, pre, () => {
      const cubes = memo(shape.within, pre, () => {
        const before = this.formulaOf(this.members(pre));
        return shape.cubes.flatMap((cube) => cover(cube, before));
      });
      const isPlain = formula.kind !== "or" && comparisonsOf(formula).every(({ term }) => isLinear(term));
      return cubes.every((cube) => cube.entails(formula) || (!isPlain && cover(cube, not(formula)).length === 0));
    });
  }

  /** A part of the precondition from which nothing can be left out. Later predicates are more special, and go first. */
  private fewest(shape: Shape, pre: Facts, post: number): number[] {
    if (this.follows(shape, 0n, post)) return [];
    let kept = pre;
    for (const predicate of this.members(pre).reverse()) {
      const fewer = kept & ~at(this.bits, predicate);
      if (this.follows(shape, fewer, post)) kept = fewer;
    }
    return this.members(kept);
  }
}

/** A cluster together with all of those that share a variable with it. */
function merged(clusters: readonly Cluster[], own: Cluster): Cluster {
  let { facts, variables } = own;
  for (const other of clusters) {
    if ((other.variables & own.variables) === 0n) continue;
    facts |= other.facts;
    variables |= other.variables;
  }
  return { facts, variables };
}

/** The keys of the tests that all these letters have. */
export function backgroundOf(letters: readonly Transition[]): Set<string> {
  const [first = [], ...others] = uniqueBy(letters, (letter) => letter).map(({ guard }) =>
    conjuncts(guard).map(formulaKey),
  );
  return new Set(first.filter((key) => others.every((keys) => keys.includes(key))));
}
