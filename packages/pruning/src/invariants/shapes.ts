import { type Setting, tallyName } from "@proofspace/certificate";
import {
  and,
  at,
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
  subtract,
  type Term,
  termVariables,
  variable,
  variablesOf,
} from "@proofspace/logic";
import { localName, reachable, renamingThreads, splitName } from "@proofspace/program";
import { congruences } from "./congruences.ts";
import { type Conjecture, equations, guess, holder, lowerBound, whenever } from "./conjectures.ts";
import type { Names } from "./names.ts";
import { pairsOf, readsLocal, restricted, type Vocabulary } from "./vocabulary.ts";
import { wakers } from "./wakers.ts";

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

  constructor(
    private readonly setting: Setting,
    private readonly words: Vocabulary,
    private readonly localsAt: Names["localsAt"],
    private readonly richness: Richness,
    private readonly conserved: readonly Term[],
  ) {
    this.sums = [...setting.counters, ...setting.tallies.map((_, index) => tallyName(index))];
    this.pairsReadGlobals = richness > 0 || setting.question.program.threads === 2;
    this.globalTests = words.tests.filter((test) => !readsLocal(variablesOf(test)));
  }

  private bounds(terms: readonly Term[]): Conjecture[] {
    return terms.map((term) => lowerBound(term, this.words.thresholds));
  }

  private holder(occupied: readonly number[] = []): Conjecture {
    return holder(occupied, this.setting.graph.places.length);
  }

  /** How far each variable is below the number of threads that have written a global, as in a count that loses updates. */
  private passed(names: readonly string[]): Term[] {
    const { graph } = this.setting;
    const copied =
      this.richness === 0
        ? []
        : this.words.globals.flatMap((name) => {
            const writers = graph.arcs.filter(({ updates }) =>
              [...termVariables(updates.get(name) ?? variable(name))].some((read) => read !== name),
            );
            const later = [
              ...reachable(
                graph.places.length,
                graph.arcs,
                writers.map(({ target }) => target),
              ),
            ];
            return later.length > 0 && writers.every(({ source }) => !later.includes(source))
              ? [this.setting.count(later)]
              : [];
          });
    return copied.flatMap((count) => names.map((name) => subtract(count, variable(name))));
  }

  private congruences(variables: readonly string[]): Conjecture[] {
    return [...this.words.moduli].flatMap(([prime, names]) => {
      const related = variables.filter((name) => names.has(splitName(name).base));
      return related.length > 0 ? congruences(related, prime) : [];
    });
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
      ...this.congruences(words.globals),
      ...this.bounds([...terms, ...this.conserved]),
      ...globalTests.map(guess),
      ...globalTests.map(underTest),
      ...both,
      ...wakers(this.setting, globalTests),
      ...this.bounds(this.passed(words.globals)),
    ];
  }

  ofOne(place: number): Conjecture[] {
    const { setting, globalTests, richness } = this;
    const words = restricted(this.words, at(this.localsAt, place));
    const ownTests = words.tests.filter((test) => readsLocal(variablesOf(test)));
    const variables = [...words.globals, ...words.locals];
    // What the only thread of its kind has done so far is told by its place and its locals, and by the counters.
    const isCounted = richness > 0 || (setting.kinds.length > 1 && !setting.fits([place, place]));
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
      equations(variables),
      ...this.congruences(variables),
      ...this.bounds(words.terms),
      ...words.tests.map(guess),
      ...this.bounds(this.passed(words.locals)),
      ...(isCounted ? [equations([...this.sums, ...variables])] : []),
      ...(richness > 0 ? [this.holder([place])] : []),
      ...tests.flatMap(underTest),
    ];
  }

  ofTwo(first: number, second: number): Conjecture[] {
    const { richness, setting } = this;
    const [mine, theirs] = [first, second].map((place) => restricted(this.words, at(this.localsAt, place))) as [
      Vocabulary,
      Vocabulary,
    ];
    const other = (name: string) => localName(splitName(name).base, 2);
    const isAlike = setting.kindAt(first) === setting.kindAt(second);
    const self = localName(setting.question.program.identities?.self ?? "", 1);
    const compared = mine.comparable.flatMap((name) =>
      theirs.comparable
        .filter((partner) => (partner === name ? name !== self : richness > 0 || !isAlike))
        .flatMap((partner) => [eq, gt, lt, ne].map((relation) => relation(variable(name), variable(other(partner))))),
    );
    const ofOther = (term: Term) =>
      substituteTerm(
        term,
        renamingThreads(() => 2),
      );
    const spaced = mine.ranges.map(([low, next]) => or(ge(low, ofOther(next)), ge(ofOther(low), next)));
    const ownTests = theirs.tests.filter((test) => readsLocal(variablesOf(test)));
    const tests = this.pairsReadGlobals ? [...mine.tests, ...ownTests.map(ofSecond)] : [];
    const locals = [...mine.comparable, ...theirs.comparable.map(other)];
    const tied = this.pairsReadGlobals && locals.length > 1 ? [equationsOfTwo([...mine.globals, ...locals])] : [];
    return [...[...compared, ...spaced, ...tests].map(guess), ...tied];
  }
}
