import type { Setting } from "@proofspace/certificate";
import {
  abs,
  add,
  comparisonsOf,
  constant,
  eq,
  type Formula,
  formulaKey,
  ge,
  isComparison,
  isConstant,
  negate,
  not,
  subtract,
  type Term,
  termKey,
  termVariables,
  uniqueBy,
  variable,
  variablesOf,
} from "@proofspace/logic";
import { isChoice, localName, splitName } from "@proofspace/program";
import { findSpans } from "./spans.ts";

/** What the program's text suggests that facts be about. Locals are those of thread 1. */
export interface Vocabulary {
  readonly globals: readonly string[];
  readonly locals: readonly string[];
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

/** Unless it is to be `rich`, it relates only variables that the program does, and has few bounds. */
export function vocabularyOf(setting: Setting, rich: boolean): Vocabulary {
  const { question, graph, indexer } = setting;
  const { variables, initial } = question.program;
  const booleans = new Set(variables.filter(({ type }) => type === "bool").map(({ name }) => name));
  const isBoolean = (name: string) => booleans.has(splitName(name).base);
  const locals = indexer.locals.map((name) => localName(name, 1));
  const arcs = graph.arcs.map((arc) => indexer.transition(arc, 1));
  const updates = arcs
    .flatMap((arc) => [...arc.updates])
    .filter(([, value]) => ![...termVariables(value)].some(isChoice));
  const compared = arcs
    .flatMap(({ guard }) => comparisonsOf(guard))
    .filter((test) => ![...variablesOf(test)].some(isChoice));
  const assigned = updates.filter(([name, value]) => !termVariables(value).has(name));
  const established = assigned.map(([name, value]) =>
    isBoolean(name) && isConstant(value) ? ge(variable(name), 1) : eq(variable(name), value),
  );
  const atoms = [...compared, ...established].filter(isComparison);
  const stated = [...atoms, ...comparisonsOf(indexer.formula(initial, 1))];

  const numbers = [...indexer.globals, ...locals].filter((name) => !isBoolean(name));
  const linked = linkedBy([
    ...stated.map((test) => variablesOf(test)),
    ...updates.map(([name, value]) => termVariables(value, new Set([name]))),
  ]);
  const spans = findSpans(setting).map(({ start, end, width }) => {
    const first = variable(localName(start, 1));
    return { first, next: add(first, indexer.term(width, 1)), end: variable(end) };
  });
  const terms = [
    ...spans.map(({ next, end }) => subtract(end, { ...next, constant: 0n })),
    ...[...indexer.globals, ...locals].map(variable),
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
    globals: indexer.globals,
    locals,
    // Threads share values only through the globals.
    comparable: locals.filter((name) => !isBoolean(name) && (rich || indexer.globals.some((one) => linked(name, one)))),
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
