// Adds ghosts by the program's syntax, for the threads whose existence its argument is likely to need.
import type { Arc, Ghost, GhostUpdate } from "@proofspace/certificate";
import {
  add,
  at,
  bodyAt,
  eq,
  factorOf,
  groupBy,
  indicator,
  isConstant,
  ite,
  memo,
  nameOf,
  ne,
  negate,
  operationOf,
  operationsIn,
  range,
  scale,
  select,
  store,
  subtract,
  type Term,
  termKey,
  termVariables,
  variable,
  variablesOf,
} from "@proofspace/logic";
import { componentNumbers, isChoice, isSafety, localName, reachable } from "@proofspace/program";
import type { Outline, Write } from "./outline.ts";

/** Ghosts, with what the vocabulary should know of them. */
export interface Ghosts {
  readonly ghosts: readonly Ghost[];
  /** Locals, and ghost arrays by identity, each with places where it matters though no step reads it. */
  readonly matters: readonly (readonly [name: string, places: readonly number[]])[];
  /** Further terms worth comparing. */
  readonly terms: readonly Term[];
}

const NONE: Ghosts = { ghosts: [], matters: [], terms: [] };

/** Where a thread stands from taking one of the arcs until it is back at the head of their loop. */
function regionAfter({ setting, arcs: all }: Outline, arcs: readonly Arc[]): number[] {
  const size = setting.graph.places.length;
  const component = componentNumbers(size, all);
  // Places are numbered as they are found from the entry, so a loop's head comes first.
  const ends = new Set(arcs.flatMap(({ source }) => [source, component.indexOf(at(component, source))]));
  const inner = all.filter(({ target }) => !ends.has(target));
  return [
    ...reachable(
      size,
      inner,
      arcs.map(({ target }) => target).filter((place) => !ends.has(place)),
    ),
  ];
}

function takersOf(outline: Outline, { arc, name }: Write): string[] {
  return [...arc.updates]
    .filter(([local, value]) => outline.locals.has(local) && termVariables(value).has(name))
    .map(([local]) => local);
}

/** Threads line up by swapping a global into a local, or by taking a ticket from it. */
function queue(outline: Outline, name: string, writes: readonly Write[]): Ghosts {
  const arcs = writes.map(({ arc }) => arc);
  const [self, region] = [variable(outline.self), regionAfter(outline, arcs)];
  const named = (word: string) => `#${word}.${name}`;
  const own = (word: string) => variable(named(word));
  const ghost = (kind: "integer" | "array", word: string, value: Term): Ghost => ({
    kind,
    name: named(word),
    updates: arcs.map(({ id }) => ({ arc: id, value })),
  });
  const isTicket = writes.every(({ value }) => termVariables(value).has(name));
  const isPlain = writes.every(({ value }) => isConstant(subtract(value, variable(name))));
  const ghosts = [
    ghost("integer", "last", self),
    ghost("array", "before", store(own("before"), self, own("last"))),
    ...(isTicket
      ? [{ kind: "count", name: named("holders"), places: region } as const]
      : [ghost("array", "after", store(own("after"), own("last"), self))]),
    ...(isPlain
      ? []
      : [
          ghost("integer", "clock", add(own("clock"), 1)),
          ghost("array", "stamp", store(own("stamp"), self, own("clock"))),
        ]),
  ];
  const kept = [
    ...writes.flatMap((write) => (isTicket ? takersOf(outline, write) : [])),
    ...["before", "after", "stamp"].map(named),
  ];
  const terms = isTicket ? [subtract(isPlain ? variable(name) : own("clock"), own("holders"))] : [];
  return { ghosts, matters: kept.map((each) => [each, region]), terms };
}

/** The threads that have stepped a variable by 1 and not yet back, if that is a matter of where they stand. */
function counter(outline: Outline, name: string): Ghosts | undefined {
  const { entries, places } = outline.setting.graph;
  const steps = new Map(entries.map((place) => [place, 0n]));
  // Arcs are listed as they are found from the entries.
  for (const { source, target, updates } of outline.arcs) {
    const change = subtract(updates.get(name) ?? variable(name), variable(name));
    const total = (steps.get(source) ?? 0n) + change.constant;
    if (!isConstant(change) || memo(steps, target, () => total) !== total) return undefined;
  }
  const [sign, ...others] = new Set([...steps.values()].filter((total) => total !== 0n));
  if ((sign !== 1n && sign !== -1n) || others.length > 0) return undefined;
  const ghost = {
    kind: "count",
    name: `#count.${name}`,
    places: range(places.length).filter((place) => steps.get(place) === sign),
  } as const;
  return { ...NONE, ghosts: [ghost], terms: [subtract(variable(name), scale(sign, variable(ghost.name)))] };
}

/** The last thread to change a variable, or each cell of an array. */
function writer(outline: Outline, name: string, writes: readonly Write[]): Ghosts {
  const [ghost, self] = [variable(`#owner.${name}`), variable(outline.self)];
  const updates = [...groupBy(writes, ({ arc }) => arc.id)].map(([arc, own]) => ({
    arc,
    value: own.reduce((sofar, { index, value }) => {
      const [old, owner] = index ? [select(variable(name), index), select(ghost, index)] : [variable(name), ghost];
      const next = [...termVariables(value)].some(isChoice) ? self : ite(ne(value, old), self, owner);
      return index ? store(sofar, index, next) : next;
    }, ghost),
  }));
  const isReadable = ({ value }: GhostUpdate) => ![...termVariables(value)].some(isChoice);
  return {
    ...NONE,
    ghosts: [
      {
        kind: outline.arrays.has(name) ? "array" : "integer",
        name: `#owner.${name}`,
        updates: updates.filter(isReadable),
      },
    ],
  };
}

/** The last cell of another thread that was written: where a token is. At the start, some cell that is not 0. */
function cell(outline: Outline, name: string, writes: readonly Write[]): Ghosts {
  const other = variable(localName(outline.self, 2));
  const updates = writes.map(({ arc, index = other }) => ({ arc: arc.id, value: indicator(ne(other, index)) }));
  const first = { value: indicator(eq(select(variable(name), other), 0)) };
  return { ...NONE, ghosts: [{ kind: "least", name: `#cell.${name}`, updates: [first, ...updates] }] };
}

/** The last thread that a test `exists` found. */
function witnesses(outline: Outline): Ghosts {
  const other = variable(localName(outline.self, 2));
  const found = outline.arcs.flatMap((arc) => {
    const terms = [indicator(arc.guard), ...arc.updates.values()];
    const atoms = terms.flatMap((term) =>
      [...operationsIn(term).values()].filter(({ operation }) => operation.operator === "forall"),
    );
    const holds = (atom: Term) =>
      arc.guard.kind === "and"
        ? arc.guard.operands.some((part) => termKey(indicator(part)) === termKey(atom))
        : termKey(indicator(arc.guard)) === termKey(atom);
    const isMove = arc.source !== arc.target || arc.updates.size > 0;
    return atoms
      .map(factorOf)
      .filter((atom) => isMove && !holds(atom) && ![...termVariables(atom)].some(isChoice))
      .map((atom) => ({ arc, atom }));
  });
  const ghosts = [...groupBy(found, ({ atom }) => termKey(atom)).values()].map(
    (group, index): Ghost => ({
      kind: "least",
      name: `#witness.${index}`,
      updates: group.map(({ arc, atom }) => ({ arc: arc.id, value: bodyAt(operationOf(atom)?.operands ?? [], other) })),
    }),
  );
  return { ...NONE, ghosts };
}

/** The threads with the least and the greatest cell of an array that no step writes. */
function extremes(outline: Outline, name: string): Ghosts {
  const value = select(variable(name), variable(localName(outline.self, 2)));
  const ghosts = Object.entries({ least: value, greatest: negate(value) }).map(
    ([word, key]): Ghost => ({ kind: "least", name: `#${word}.${name}`, updates: [{ value: key }] }),
  );
  return { ...NONE, ghosts, terms: ghosts.map((ghost) => select(variable(name), variable(ghost.name))) };
}

/** With `richness` 0, the ghosts that such a program nearly always needs. With more, any that it may. */
export function ghostsFor(outline: Outline, richness: number): Ghosts {
  const sorts = outline.sorts();
  const isLive = !isSafety(outline.setting.question.property) || richness > 0;
  const byName = [...groupBy(outline.writes, ({ name }) => name)];
  const isFlag = (name: string) => outline.program.variables.some((each) => each.name === name && each.type === "bool");
  const lining = (write: Write) =>
    !write.index && !isFlag(write.name) && !isConstant(write.value) && takersOf(outline, write).length > 0;
  const queues = byName.filter(([, writes]) => writes.some(lining));
  const counters = new Map(
    byName.filter(([name]) => !outline.arrays.has(name)).map(([name]) => [name, counter(outline, name)]),
  );
  const others = byName.filter((entry) => !queues.includes(entry) && !counters.get(entry[0]));
  const isForeign = ({ index }: Write) => !index || nameOf(index) !== outline.self;
  const testsAndSets = (write: Write) =>
    variablesOf(write.arc.guard).has(write.name) || takersOf(outline, write).length > 0;
  const namesThread = (name: string) => sorts.of(variable(name)) === sorts.identity;
  const owned = others.filter(
    ([name, writes]) => writes.some(isForeign) && (richness > 0 ? !namesThread(name) : writes.some(testsAndSets)),
  );
  const passing = ({ name, index }: Write) =>
    !!index &&
    isFlag(name) &&
    sorts.indexOf(name) === sorts.identity &&
    nameOf(index) !== outline.self &&
    !outline.isScanning(index) &&
    ![...termVariables(index)].some(isChoice);
  const tokens = queues.length > 0 ? [] : others.filter(([, writes]) => writes.some(passing));
  const unwritten = [...outline.arrays].filter((name) => !outline.arcs.some(({ updates }) => updates.has(name)));
  const ranked = unwritten.filter(
    (name) => sorts.indexOf(name) === sorts.identity && sorts.of(variable(name))?.uses.has("ordered"),
  );
  const parts = [
    ...queues.map(([name, writes]) => queue(outline, name, writes.filter(lining))),
    ...[...counters.values()].filter((each) => each !== undefined),
    ...ranked.map((name) => extremes(outline, name)),
    ...(isLive ? owned.map(([name, writes]) => writer(outline, name, writes)) : []),
    ...(isLive ? tokens.map(([name, writes]) => cell(outline, name, writes.filter(passing))) : []),
    witnesses(outline),
  ];
  return {
    ghosts: parts.flatMap(({ ghosts }) => ghosts),
    matters: parts.flatMap(({ matters }) => matters),
    terms: parts.flatMap(({ terms }) => terms),
  };
}
