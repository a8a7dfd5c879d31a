import { type Coarsening, pathsOf, rewriteFormula, type Split, threadGraph } from "@proofspace/certificate";
import {
  all,
  and,
  at,
  comparisonsOf,
  type Formula,
  formulaKey,
  isComparison,
  isFalse,
  nameOf,
  not,
  simplify,
  termVariables,
  tuples,
  variable,
  variablesOf,
} from "@proofspace/logic";
import {
  after,
  domainOf,
  EVERY_THREAD,
  featuresOf,
  Indexer,
  type Question,
  type Step,
  splitName,
  stateConditions,
  toNnf,
} from "@proofspace/program";
import { MAX_SPLIT_GROWTH, MAX_TESTS_AT_A_LOCATION } from "../budgets.ts";

/** The same for a test and its negation. */
export function testKey(test: Formula): string {
  return at([formulaKey(test), formulaKey(not(test))].sort(), 0);
}

/** For each location, the tests on these locals whose outcome there decides a later step. */
function pendingTests(
  locations: number,
  steps: readonly Step[],
  locals: ReadonlySet<string>,
  watched: readonly Formula[],
): Formula[][] {
  const pending = Array.from({ length: locations }, () => new Map<string, Formula>());
  const work: (readonly [number, Formula])[] = [];
  const note = (location: number, test: Formula) => {
    const tests = at(pending, location);
    if (!isComparison(test) || ![...variablesOf(test)].every((name) => locals.has(name))) return;
    if (tests.has(testKey(test)) || tests.size >= MAX_TESTS_AT_A_LOCATION) return;
    tests.set(testKey(test), test);
    work.push([location, test]);
  };
  for (const { source } of steps) for (const test of watched) note(source, test);
  for (const step of steps) for (const test of comparisonsOf(step.guard)) note(step.source, test);
  for (const [location, test] of work) {
    for (const step of steps.filter(({ target }) => target === location)) {
      // A test is followed through copies but not through arithmetic, which would give a new test in each round.
      const moved = [...variablesOf(test)].some((name) => isStepped(step, name));
      if (!moved) note(step.source, after(step, test));
    }
  }
  return pending.map((tests) => [...tests.values()]);
}

function isStepped(step: Step, name: string): boolean {
  const value = step.updates.get(name);
  return value !== undefined && termVariables(value).has(name);
}

/** The comparisons that the property makes of one thread's local. */
function watchedTests({ property }: Question): Formula[] {
  const tests =
    property.kind === "temporal"
      ? stateConditions(toNnf(property.sentence)).flatMap((each) => comparisonsOf(each))
      : [];
  const own = (test: Formula) =>
    rewriteFormula(test, ({ operator, operands }) => {
      const { base, thread } = splitName((operator === "select" && nameOf(at(operands, 0))) || "");
      return thread === EVERY_THREAD ? variable(base) : undefined;
    });
  return tests.filter(({ term }) => term.summands.length === 1).map(own);
}

function splitsOn(question: Question, steps: readonly Step[], locals: ReadonlySet<string>): Split[] {
  const domain = domainOf(question.program.variables);
  return pendingTests(question.program.locations.length, steps, locals, watchedTests(question)).flatMap(
    (tests, location) => {
      const cases = tuples(tests.map((test) => [test, not(test)])).map((signs) => simplify(all(signs)));
      return tests.length === 0
        ? []
        : [{ location, cases: cases.filter((when) => !isFalse(simplify(and(domain, when)))) }];
    },
  );
}

/**
 * Splits each location by the tests on locals that lie ahead of it, so that "holds the lock" is a set of places.
 * A local that counts, such as a loop index, seldom says what a thread holds, and is used only if `counters` is set.
 */
export function findSplits(question: Question, coarsening: Coarsening, counters: boolean): Split[] {
  const steps = pathsOf(question, coarsening);
  const counts = (name: string) => steps.some((step) => isStepped(step, name));
  const { locals } = new Indexer(question.program);
  const limit =
    MAX_SPLIT_GROWTH *
    Math.max(
      featuresOf(question).length > 0 ? 3 : 0,
      question.program.locations.length - (coarsening.bypassed?.length ?? 0),
    ) *
    (counters ? 1.5 : 1);
  const chosen = new Set<string>();
  for (const name of [
    ...locals.filter((name) => !counts(name)),
    ...locals.filter((name) => counters && counts(name)),
  ]) {
    chosen.add(name);
    if (threadGraph(question, splitsOn(question, steps, chosen), coarsening).places.length > limit) chosen.delete(name);
  }
  return splitsOn(question, steps, chosen);
}
