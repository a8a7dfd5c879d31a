// The atoms that clauses are made of. Each compares two terms of one sort, or a term with a number or a count.
import { markName, ROUND, SEEN, type System, type Watch } from "@proofspace/certificate";
import {
  add,
  at,
  cellsRead,
  comparisonsOf,
  constant,
  eq,
  type Formula,
  formulaKey,
  ge,
  indicator,
  ite,
  nameOf,
  ne,
  not,
  operationOf,
  range,
  remainder,
  select,
  some,
  substituteTerm,
  summandsKey,
  type Term,
  TRUE,
  termKey,
  termVariables,
  uniqueBy,
  variable,
  variablesOf,
} from "@proofspace/logic";
import { localName, readsOf, splitName } from "@proofspace/program";
import { MAX_CONSTANTS } from "./budgets.ts";
import type { Ghosts } from "./ghosts.ts";
import type { Outline } from "./outline.ts";
import type { Sort, Sorts } from "./sorts.ts";

/** A term that a view records. One that reads a local is recorded for each thread of the view. */
export interface Observed {
  readonly term: Term;
  /** Of a thread's term: the places where it matters. Elsewhere its atoms are neither true nor false. */
  readonly places?: ReadonlySet<number>;
  readonly isOrdered: boolean;
}

/** `left >= right + offset`, or `==`. A side is an index among the observed terms. */
export interface Atom {
  readonly left: number;
  readonly right: number;
  readonly relation: ">=" | "==";
  readonly offset: number;
  /** Present if it speaks of rounds or roles. A lemma gives up the least firm of these first. */
  readonly firmness?: number;
}

export interface Vocabulary {
  /** The first is 0. */
  readonly observed: readonly Observed[];
  /** Atoms of the globals and one thread. */
  readonly own: readonly Atom[];
  /** Atoms whose left side is of one thread, and whose right side is of another. */
  readonly mutual: readonly Atom[];
  /** The terms that may name a thread. */
  readonly pointers: readonly Observed[];
  /** The arrays whose cells belong to threads. */
  readonly byIdentity: ReadonlySet<string>;
}

/** The atom as a formula, with its sides said of these threads. */
export function formulaOf(
  { observed }: Vocabulary,
  isLocal: (name: string) => boolean,
  atom: Atom,
  threads: readonly [number, number],
): Formula {
  const [left, right] = [atom.left, atom.right].map((side, index) =>
    substituteTerm(at(observed, side).term, (name) =>
      isLocal(name) ? variable(localName(name, at(threads, index))) : undefined,
    ),
  ) as [Term, Term];
  return (atom.relation === ">=" ? ge : eq)(left, add(right, atom.offset));
}

function sortsWith(outline: Outline, { ghosts, terms }: Ghosts): Sorts {
  const sorts = outline.sorts();
  for (const ghost of ghosts) {
    if (ghost.kind === "least") sorts.assign(ghost.name, variable(outline.self));
    else if (ghost.kind !== "count") for (const { value } of ghost.updates) sorts.assign(ghost.name, value);
  }
  for (const { kind, name } of ghosts) if (kind === "count") sorts.of(variable(name))?.uses.add("bounded");
  for (const term of terms) sorts.of(leading(term));
  return sorts;
}

/** The part of a term that gives it its sort: a ticket less the number of holders is a ticket. */
function leading(term: Term): Term {
  return term.summands.length > 1
    ? { constant: 0n, summands: term.summands.filter(({ key }) => !/^#(count|holders)\./.test(key)) }
    : term;
}

/** The terms that views record, but for tests. */
function termsOf(outline: Outline, { ghosts, terms }: Ghosts, sorts: Sorts, richness: number): Term[] {
  const { program, operations, self } = outline;
  const used = new Set([
    ...outline.setting.graph.arcs.flatMap((arc) => [...readsOf(arc)]),
    ...outline.conditions.flatMap((each) => [...variablesOf(each)].map((name) => splitName(name).base)),
  ]);
  const integers = program.variables
    .filter(({ name, array }) => !array && !outline.counts.has(name) && (used.has(name) || name === self))
    .map(({ name }) => variable(name));
  const applied = (operator: string) => operations.filter((term) => operationOf(term)?.operator === operator);
  const remainders = applied("%").flatMap((term) => {
    const [dividend, divisor] = (operationOf(term)?.operands ?? []) as [Term, Term];
    const sort = sorts.of(dividend);
    const alike =
      sort === sorts.identity ? [] : [...integers, ...terms].filter((other) => sorts.of(leading(other)) === sort);
    return [term, ...alike.map((other) => remainder(other, divisor))];
  });
  const arrays = [
    ...[...outline.arrays].filter((name) => used.has(name)),
    ...ghosts.filter(({ kind }) => kind === "array").map(({ name }) => name),
  ];
  const read = applied("select").map((term) => operationOf(term)?.operands as [Term, Term]);
  const cells = arrays.flatMap((name) => {
    const sort = sorts.indexOf(name);
    const indices = read
      .filter(([array]) => [nameOf(array), `#owner.${nameOf(array)}`].includes(name))
      .map(([, index]) => index);
    const alike = [...integers, ...remainders].filter((index) => sorts.of(index) === sort);
    // A second thread of the view can stand for any other cell of an array by identity.
    const isShifted =
      outline.writes.some((write) => write.name === name && write.index?.constant === 1n) &&
      !indices.some((index) => nameOf(index) === self);
    if (isShifted) indices.push(constant(0), add(variable(self), 1));
    const byIdentity =
      richness > 0 && outline.arrays.has(name)
        ? [...alike, ...indices]
        : [variable(self), ...indices.filter((index) => !outline.isScanning(index))];
    return (sort === sorts.identity ? byIdentity : [...alike, ...indices]).map((index) =>
      select(variable(name), index),
    );
  });
  const scalars = ghosts.filter(({ kind }) => kind !== "array").map(({ name }) => variable(name));
  return uniqueBy([...integers, ...scalars, ...terms, ...remainders, ...cells], termKey);
}

/** Each way to compare two terms of a sort. */
function comparing(
  sort: Sort,
  isIdentity: boolean,
  isMutual: boolean,
  richness: number,
): Pick<Atom, "relation" | "offset">[] {
  const { uses } = sort;
  if (!uses.has("related")) return [];
  const isOrdered = uses.has("ordered") || uses.has("stepped");
  const isAdjacent = uses.has("counted") || (uses.has("stepped") && (richness > 0 || !(isIdentity || isMutual)));
  return [
    { relation: "==", offset: 0 },
    ...(isOrdered ? [0, 1] : []).map((offset) => ({ relation: ">=" as const, offset })),
    ...(isAdjacent ? [1, -1] : []).map((offset) => ({ relation: "==" as const, offset })),
  ];
}

export function vocabularyOf(outline: Outline, ghosts: Ghosts, richness: number): Vocabulary {
  const sorts = sortsWith(outline, ghosts);
  const everywhere = range(outline.setting.graph.places.length);
  const matters = outline.liveness();
  for (const [name, places] of ghosts.matters) matters.set(name, new Set([...(matters.get(name) ?? []), ...places]));
  const observe = (term: Term, sort?: Sort): Observed => {
    const read = [...termVariables(term)];
    const places = new Set(everywhere.filter((place) => read.every((name) => matters.get(name)?.has(place) ?? true)));
    const isOrdered = !!sort && (sort.uses.has("ordered") || sort.uses.has("stepped"));
    return { term, isOrdered, ...(read.some((name) => outline.locals.has(name)) && { places }) };
  };
  const terms = termsOf(outline, ghosts, sorts, richness);
  const sortOf = terms.map((term) => sorts.of(leading(term))).map((sort) => sort?.root);
  const counts = [...outline.counts];
  const observed = [
    ...[constant(0), ...counts.map(variable)].map((term) => observe(term)),
    ...terms.map((term, index) => observe(term, sortOf[index])),
  ];
  const first = 1 + counts.length;
  // Threads that take tickets are ordered by those, even if they wait at the cells of a ring.
  const hasTickets = richness === 0 && ghosts.ghosts.some(({ name }) => name.startsWith("#holders."));
  const isRing = !hasTickets && outline.operations.some((term) => operationOf(term)?.operator === "%");
  const isPlain = (term: Term) =>
    nameOf(term) === outline.self || [...termVariables(term)].some((name) => /^#(last|before)\./.test(name));
  // Where a thread writes the cell `self + c`, the value `t` names the thread `t - c`.
  const offsets = outline.writes.flatMap(({ index }) =>
    index && summandsKey(index) === summandsKey(variable(outline.self)) ? index.constant : [],
  );
  const shifts = offsets.includes(0n) ? [] : [...new Set(offsets)];
  const [own, mutual] = [[] as Atom[], [] as Atom[]];
  for (const [index, sort] of sortOf.entries()) {
    const [left, term] = [first + index, at(terms, index)];
    if (!sort) continue;
    const isIdentity = sort === sorts.identity;
    const isSelf = nameOf(term) === outline.self;
    const isCount = ghosts.ghosts.some(({ kind, name }) => kind === "count" && name === nameOf(term));
    const hasOrder = at(observed, left).isOrdered || sort.uses.has("bounded") || isIdentity;
    const numbers = [...new Set([0n, ...sort.constants])].slice(0, MAX_CONSTANTS).map(Number);
    // That a thread is the first or the last is seldom the reason, but often true of the few in a sample.
    const hasEnds = !isIdentity || isRing || richness > 0;
    for (const offset of numbers) {
      if (hasEnds || offset < 0) own.push({ left, right: 0, relation: "==", offset });
      if ((hasOrder || numbers.length > 2) && !(isSelf && offset <= 0))
        own.push({ left, right: 0, relation: ">=", offset });
    }
    if (isCount) own.push({ left, right: 0, relation: "==", offset: 1 });
    for (const [position, count] of counts.entries()) {
      if (!sort.counts.has(count) && !((isIdentity || isCount) && position === 0)) continue;
      const offsets = [
        ...(isSelf && position === 0 ? [] : [0]),
        ...(isIdentity && !outline.isScanning(term) && (isSelf || shifts.length === 0) ? [] : [1]),
        ...(hasEnds && sort.uses.has("stepped") && (isSelf || !isIdentity || richness > 0) ? [-1] : []),
      ];
      for (const offset of offsets) own.push({ left, right: 1 + position, relation: ">=", offset });
    }
    for (const [other, otherSort] of sortOf.entries()) {
      if (otherSort !== sort) continue;
      const right = first + other;
      if (isIdentity && hasTickets && !outline.isScanning(term) && !outline.isScanning(at(terms, other))) {
        const same = { left, right, relation: "==", offset: 0 } as const;
        const [isOwn, isOther] = [term, at(terms, other)].map(isPlain);
        if (other < index && (isOwn === isOther || isSelf || nameOf(at(terms, other)) === outline.self)) own.push(same);
        if (isOwn && isOther && at(observed, left).places && at(observed, right).places && !(isSelf && other === index))
          mutual.push(same);
        continue;
      }
      if (other < index)
        own.push(...comparing(sort, isIdentity, false, richness).map((way) => ({ left, right, ...way })));
      if (at(observed, left).places && at(observed, right).places) {
        const ways = comparing(sort, isIdentity, true, richness).filter(
          (way) => !(isSelf && other === index && way.offset === 0),
        );
        mutual.push(...ways.map((way) => ({ left, right, ...way })));
      }
    }
  }
  const byIdentity = new Set(
    [...outline.arrays, ...ghosts.ghosts.map(({ name }) => name)].filter(
      (name) => sorts.indexOf(name) === sorts.identity,
    ),
  );
  const indices = terms
    .flatMap((term) => cellsRead(ne(term, 0)))
    .filter(({ array }) => byIdentity.has(array))
    .map(({ index }) => index);
  const pointing = [...terms.filter((_, index) => sortOf[index] === sorts.identity), ...indices].filter(
    (term) => nameOf(term) !== outline.self,
  );
  const pointers = uniqueBy(
    [...pointing, ...shifts.flatMap((shift) => pointing.map((term) => add(term, -shift)))],
    termKey,
  ).map((term) => observe(term));
  const vocabulary = { observed, own, mutual, pointers, byIdentity };
  const spelt = (atom: Atom) => formulaOf(vocabulary, () => false, atom, [1, 1]);
  const known = new Set(own.map(spelt).flatMap((formula) => [formulaKey(formula), formulaKey(not(formula))]));
  for (const test of outline.tests()) {
    if (known.has(formulaKey(test))) continue;
    known.add(formulaKey(test)).add(formulaKey(not(test)));
    own.push({ left: observed.push(observe(indicator(test))) - 1, right: 0, relation: "==", offset: 1 });
  }
  return { ...vocabulary, own: own.filter((atom) => comparisonsOf(spelt(atom)).length > 0) };
}

/**
 * The vocabulary of a limit program: who is who, and how often each thread that its rounds await has been seen. With
 * one thing to wait for, that says which round it is.
 */
export function limitVocabulary(
  plain: Vocabulary,
  system: System,
  watch: Watch,
  roles: readonly string[],
  bound: number,
  awaited?: readonly string[],
): Vocabulary {
  const [observed, own] = [[...plain.observed], [...plain.own]];
  const places = new Set(system.places);
  const observe = (term: Term, isOwn = false) =>
    observed.push({ term, isOrdered: false, ...(isOwn && { places }) }) - 1;
  const self = variable(system.population.self);
  const seen = ite(awaited ? some(awaited.map((name) => eq(self, variable(name)))) : TRUE, variable(SEEN), 0);
  const globals = [...(awaited?.length === 1 && watch.marks.length === 0 ? [] : [ROUND]), ...watch.marks.map(markName)];
  const counts = [...globals.map((name) => observe(variable(name))), observe(seen, true)];
  for (const [order, left] of counts.entries()) {
    for (const offset of range(bound, 1))
      own.push({ left, right: 0, relation: ">=", offset, firmness: order * (bound + 1) - offset });
  }
  const left = observe(self, true);
  for (const name of roles)
    own.push({ left, right: observe(variable(name)), relation: "==", offset: 0, firmness: -2 * bound });
  return { ...plain, observed, own };
}
