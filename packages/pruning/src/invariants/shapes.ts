import { type Setting, tallyName } from "@proofspace/certificate";
import {
  and,
  eq,
  type Formula,
  ge,
  gt,
  isComparison,
  lt,
  ne,
  or,
  substitute,
  substituteTerm,
  type Term,
  termVariables,
  variable,
  variablesOf,
} from "@proofspace/logic";
import { localName, renamingThreads, splitName } from "@proofspace/program";
import { type Conjecture, equations, guess, holder, lowerBound, whenever } from "./conjectures.ts";
import { pairsOf, readsLocal, type Vocabulary } from "./vocabulary.ts";

/** 0 guesses bounds, equations and holders. 1 adds facts under a test on the globals, and 2 under any test. */
export type Richness = 0 | 1 | 2;

/** A fact of thread 1, said of thread 2. */
export function ofSecond(fact: Formula): Formula {
  return substitute(
    fact,
    renamingThreads(() => 2),
  );
}

/** The equations that tie two threads together. Those of one thread alone are stated at its own place. */
function equationsOfTwo(variables: readonly string[]): Conjecture {
  const hull = equations(variables);
  const threadsOf = (fact: Formula) => new Set([...variablesOf(fact)].flatMap((name) => splitName(name).thread ?? []));
  return { ...hull, facts: (known) => hull.facts(known).filter((fact) => threadsOf(fact).size === 2) };
}

/** The shapes of fact to guess for the globals, for one thread at a place, and for two threads at two places. */
export class Shapes {
  /** The counters and the tallies. */
  readonly sums: readonly string[];
  /** Such facts must survive a third thread, which makes them dear unless there is none. */
  readonly pairsReadGlobals: boolean;
  private readonly globalTests: readonly Formula[];
  private readonly ownTests: readonly Formula[];

  constructor(
    private readonly setting: Setting,
    private readonly words: Vocabulary,
    private readonly richness: Richness,
    private readonly conserved: readonly Term[],
  ) {
    this.sums = [...setting.counters, ...setting.tallies.map((_, index) => tallyName(index))];
    this.pairsReadGlobals = richness > 0 || setting.question.program.threads === 2;
    this.globalTests = words.tests.filter((test) => !readsLocal(variablesOf(test)));
    this.ownTests = words.tests.filter((test) => readsLocal(variablesOf(test)));
  }

  private bounds(terms: readonly Term[]): Conjecture[] {
    return terms.map((term) => lowerBound(term, this.words.thresholds));
  }

  private holder(occupied: readonly number[] = []): Conjecture {
    return holder(occupied, this.setting.graph.places.length);
  }

  ofGlobals(): Conjecture[] {
    const { words, globalTests, richness } = this;
    const terms = words.terms.filter((term) => !readsLocal(termVariables(term)));
    const hull = () => equations([...this.sums, ...words.globals]);
    const underTest = (test: Formula) => {
      const isModular = isComparison(test) && test.term.summands.some(({ operation }) => operation);
      const more =
        richness > 0 ? [hull(), ...this.bounds(terms), ...globalTests.map(guess)] : isModular ? [hull()] : [];
      return whenever(test, [this.holder(), ...more]);
    };
    const both = richness > 1 ? pairsOf(globalTests).map((tests) => whenever(and(...tests), [this.holder()])) : [];
    return [
      hull(),
      ...this.bounds([...terms, ...this.conserved]),
      ...globalTests.map(guess),
      ...globalTests.map(underTest),
      ...both,
    ];
  }

  ofOne(place: number): Conjecture[] {
    const { words, ownTests, globalTests, richness } = this;
    const hull = () => equations([...words.globals, ...words.locals]);
    const equalities = words.tests.filter((test) => test.kind === "==");
    const shared = ownTests.filter((test) => [...variablesOf(test)].some((name) => words.globals.includes(name)));
    const tests = [...shared, ...(richness > 0 ? globalTests : [])];
    const underTest = (test: Formula) => {
      if (richness > 1)
        return [whenever(test, [this.holder([place]), ...this.bounds(words.terms), ...words.tests.map(guess)])];
      if (globalTests.includes(test)) return [whenever(test, [this.holder([place])])];
      return test.kind === "==" || richness > 0
        ? [whenever(test, (richness > 0 ? words.tests : equalities).map(guess))]
        : [];
    };
    return [
      hull(),
      ...this.bounds(words.terms),
      ...words.tests.map(guess),
      ...(richness > 0 ? [this.holder([place])] : []),
      ...tests.flatMap(underTest),
    ];
  }

  ofTwo(): Conjecture[] {
    const { words, richness } = this;
    const other = (name: string) => variable(localName(splitName(name).base, 2));
    const numbers = words.comparable;
    const compared = numbers.flatMap((mine) => {
      const partners = richness > 0 ? numbers : [mine];
      return partners.flatMap((theirs) => [eq, gt, lt, ne].map((relation) => relation(variable(mine), other(theirs))));
    });
    const second = (term: Term) =>
      substituteTerm(
        term,
        renamingThreads(() => 2),
      );
    const spaced = words.ranges.map(([first, next]) => or(ge(first, second(next)), ge(second(first), next)));
    const tests = this.pairsReadGlobals ? [...words.tests, ...this.ownTests.map(ofSecond)] : [];
    const locals = [...numbers, ...numbers.map((name) => localName(splitName(name).base, 2))];
    const tied = this.pairsReadGlobals && numbers.length > 0 ? [equationsOfTwo([...words.globals, ...locals])] : [];
    return [...[...compared, ...spaced, ...tests].map(guess), ...tied];
  }
}
