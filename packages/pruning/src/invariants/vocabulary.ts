import { rewriteFormula, type Setting } from "@proofspace/certificate";
import {
  abs,
  add,
  at,
  type Comparison,
  coefficientOf,
  comparisonsOf,
  conditionOf,
  constant,
  eq,
  type Formula,
  formulaKey,
  ge,
  isArithmetic,
  isComparison,
  isConstant,
  nameOf,
  negate,
  not,
  operationsOf,
  scale,
  subtract,
  type Term,
  termKey,
  termVariables,
  uniqueBy,
  variable,
  variablesOf,
} from "@proofspace/logic";
import { EVERY_THREAD, localName, splitName, stateConditions, toNnf } from "@proofspace/program";
import { moduliOf } from "./congruences.ts";
import type { Names } from "./names.ts";
import { findSpans } from "./spans.ts";

/** What the program's text suggests that facts be about. Locals are those of thread 1. */
export interface Vocabulary {
  readonly globals: readonly string[];
  readonly locals: readonly string[];
  /** For each prime, the variables whose residues are worth relating. */
  readonly moduli: ReadonlyMap<bigint, ReadonlySet<string>>;
  /** The locals that are worth comparing between two threads. */
  readonly comparable: readonly string[];
  readonly isBoolean: (name: string) => boolean;
  /** Both outcomes of each comparison that the program makes, and of each that its assignments make true. */
  readonly tests: readonly Formula[];
  /** Terms worth bounding from below, with no constant part. */
  readonly terms: readonly Term[];
  /** Bounds worth trying, in descending order. */
  readonly thresholds: readonly bigint[];
  /** The ranges that a thread reserves: the first number of each, and the one after its last. */
  readonly ranges: readonly (readonly [first: Term, next: Term])[];
}

export function readsLocal(names: Iterable<string>): boolean {
  return [...names].some((name) => splitName(name).thread !== undefined);
}

export function pairsOf<T>(items: readonly T[]): (readonly [T, T])[] {
  return items.flatMap((first, index) => items.slice(index + 1).map((second) => [first, second] as const));
}

/** Whether a chain of these sets, each sharing a variable with the next, links two variables. */
function linkedBy(sets: readonly ReadonlySet<string>[]): (first: string, second: string) => boolean {
  let groups: ReadonlySet<string>[] = [];
  for (const set of sets) {
    const touched = groups.filter((group) => [...set].some((name) => group.has(name)));
    groups = [
      ...groups.filter((group) => !touched.includes(group)),
      new Set([set, ...touched].flatMap((one) => [...one])),
    ];
  }
  return (first, second) => groups.some((group) => group.has(first) && group.has(second));
}

/** The comparisons in the property's state atoms, as if they spoke of thread 1 alone. */
function testsOfProperty({ question }: Setting): Comparison[] {
  const within = (formula: Formula): Comparison[] => [
    ...comparisonsOf(formula),
    ...operationsOf(formula).flatMap(({ operation: { operator, operands } }) =>
      operator === "forall" ? within(conditionOf(at(operands, 1))) : [],
    ),
  ];
  const own = stateConditions(toNnf(question.property.sentence)).map((condition) =>
    rewriteFormula(condition, ({ operator, operands }) => {
      const { base, thread } = splitName(nameOf(at(operands, 0)) ?? "");
      return operator === "select" && thread === EVERY_THREAD ? variable(localName(base, 1)) : undefined;
    }),
  );
  return own.flatMap(within);
}

/** The terms over the globals that a thread tests for being its identity. */
export function ownersOf({ question, graph, indexer }: Setting): Term[] {
  const self = question.program.identities?.self ?? "";
  const terms = graph.arcs
    .flatMap(({ guard }) => comparisonsOf(guard))
    .filter(({ kind, term }) => kind !== ">=" && abs(coefficientOf(term, self)) === 1n)
    .map(({ term }) => subtract(variable(self), scale(coefficientOf(term, self), term)));
  const isShared = (term: Term) => [...termVariables(term)].every((name) => indexer.globals.includes(name));
  return uniqueBy(terms.filter(isShared), termKey);
}

/** What a vocabulary says of the globals and of these locals alone. */
export function restricted(words: Vocabulary, own: readonly string[]): Vocabulary {
  const gone = new Set(words.locals.filter((name) => !own.includes(splitName(name).base)));
  const fits = (names: Iterable<string>) => [...names].every((name) => !gone.has(name));
  return {
    ...words,
    locals: words.locals.filter((name) => !gone.has(name)),
    comparable: words.comparable.filter((name) => !gone.has(name)),
    tests: words.tests.filter((test) => fits(variablesOf(test))),
    terms: words.terms.filter((term) => fits(termVariables(term))),
    ranges: words.ranges.filter(([first]) => fits(termVariables(first))),
  };
}

/** Unless it is to be `rich`, it relates only variables that the program does, and has few bounds. */
export function vocabularyOf(setting: Setting, names: Names, rich: boolean): Vocabulary {
  const { question, graph, indexer } = setting;
  const { variables, initial, identities } = question.program;
  const booleans = new Set(variables.filter(({ type }) => type === "bool").map(({ name }) => name));
  const isBoolean = (name: string) => booleans.has(splitName(name).base);
  const { globals } = names;
  const locals = names.locals.map((name) => localName(name, 1));
  const shown = new Set([...globals, ...locals]);
  const isShown = (term: Term) => isArithmetic(term) && [...termVariables(term)].every((name) => shown.has(name));
  const arcs = graph.arcs.map((arc) => indexer.transition(arc, 1));
  const updates = arcs.flatMap((arc) => [...arc.updates]).filter(([name, value]) => shown.has(name) && isShown(value));
  const compared = [...arcs.flatMap(({ guard }) => comparisonsOf(guard)), ...testsOfProperty(setting)].filter(
    ({ term }) => isShown(term),
  );
  const assigned = updates.filter(([name, value]) => !termVariables(value).has(name));
  const established = assigned.map(([name, value]) =>
    isBoolean(name) && isConstant(value) ? ge(variable(name), 1) : eq(variable(name), value),
  );
  const atoms = [...compared, ...established].filter(isComparison);
  const starts = [initial, ...setting.kinds.map((kind) => kind.initial)].flatMap((condition) =>
    comparisonsOf(indexer.formula(condition, 1)),
  );
  const stated = [...atoms, ...starts.filter(({ term }) => isShown(term))];

  const numbers = [...shown].filter((name) => !isBoolean(name));
  const linked = linkedBy([
    ...stated.map((test) => variablesOf(test)),
    ...updates.map(([name, value]) => termVariables(value, new Set([name]))),
    ...(identities ? [new Set([identities.count, localName(identities.self, 1)])] : []),
  ]);
  const spans = findSpans(setting).map(({ start, end, width }) => {
    const first = variable(localName(start, 1));
    return { first, next: add(first, indexer.term(width, 1)), end: variable(end) };
  });
  const terms = [
    ...spans.map(({ next, end }) => subtract(end, { ...next, constant: 0n })),
    ...[...shown].map(variable),
    ...pairsOf(numbers).flatMap(([first, second]) =>
      rich || linked(first, second) ? subtract(variable(first), variable(second)) : [],
    ),
    ...stated.map(({ term }) => subtract(term, constant(term.constant))),
  ].flatMap((term) => [term, negate(term)]);
  const sizes = [
    0n,
    1n,
    ...stated.map(({ term }) => abs(term.constant)),
    ...updates.map(([, value]) => abs(value.constant)),
  ];
  const near = (size: bigint) => (rich || size > 1n ? [size - 1n, size, size + 1n] : [size]);
  const thresholds = new Set(sizes.flatMap(near).flatMap((size) => [size, -size]));
  return {
    globals,
    moduli: moduliOf(setting),
    locals,
    // Threads share values only through the globals.
    comparable: locals.filter((name) => !isBoolean(name) && (rich || globals.some((one) => linked(name, one)))),
    isBoolean,
    tests: uniqueBy(
      atoms.flatMap((test) => [test, not(test)]),
      formulaKey,
    ),
    terms: uniqueBy(terms, termKey),
    ranges: spans.map(({ first, next }) => [first, next]),
    thresholds: [...thresholds].sort((a, b) => (a < b ? 1 : -1)),
  };
}
