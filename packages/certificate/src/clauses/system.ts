import {
  all,
  and,
  at,
  comparesToZero,
  conjuncts,
  FALSE,
  type Formula,
  indicator,
  inRange,
  isTrue,
  nameOf,
  range,
  type Term,
  variable,
  variablesOf,
} from "@proofspace/logic";
import {
  countFacts,
  domainOf,
  EVERY_THREAD,
  identitiesOf,
  kindsOf,
  LOCATION,
  localName,
  type Transition,
  type Variable,
} from "@proofspace/program";
import type { Ghost } from "../pruning/clause-invariant.ts";
import type { Arc } from "../pruning/places.ts";
import type { Invariant } from "../pruning/preparation.ts";
import { rewriteTests } from "../pruning/rewriting.ts";
import type { Setting } from "../pruning/setting.ts";
import { countAxioms, ghostsAtStart, ghostVariables, withGhosts } from "./ghosts.ts";
import { POSITION, Population, standsAt, withIdentities } from "./population.ts";

/** `MOVER` takes an arc from one position to another. With no `move`, only ghosts change. */
export interface SystemAction extends Transition {
  readonly move?: { readonly arc: Arc; readonly source: number; readonly target: number };
}

/** A transition system over all threads, for every thread count at once: the program, or one of its limit programs. */
export interface System {
  readonly population: Population;
  /** The place of each position. */
  readonly places: readonly number[];
  readonly actions: readonly SystemAction[];
  /** What holds in every state by construction: of the globals, and of any distinct threads at some positions. */
  readonly always: Formula;
  readonly axioms: readonly Invariant[];
  /** The same, of the first state. */
  readonly initial: Formula;
  readonly start: readonly Invariant[];
  /** Whether its first state is the program's own, and no later one. */
  readonly begins: boolean;
  /** Threads that these facts speak of. */
  readonly named: readonly Term[];
}

/** The positions whose places are among these. */
export function positionsOf(places: readonly number[], among: readonly number[]): number[] {
  return range(places.length).filter((position) => among.includes(at(places, position)));
}

/** An invariant over places, as one over positions. */
export function overPositions(places: readonly number[], invariant: Invariant): Invariant {
  return { at: invariant.at.map((set) => positionsOf(places, set)), fact: invariant.fact };
}

/** A state condition, with each test of a thread's location as one of its position. */
export function overLocations(
  { graph }: Setting,
  population: Population,
  places: readonly number[],
  condition: Formula,
): Formula {
  const rewritten = rewriteTests(condition, ({ operator, operands }) => {
    const [term] = operands;
    const [summand, ...others] = term?.summands ?? [];
    const [array, thread] = summand?.operation?.operator === "select" ? summand.operation.operands : [];
    const isTest = operator === "==" || operator === "!=" || operator === ">=";
    if (!isTest || !term || !summand || !array || !thread || others.length > 0) return undefined;
    if (nameOf(array) !== localName(LOCATION, EVERY_THREAD)) return undefined;
    const passes = (place: number) =>
      comparesToZero(operator, summand.coefficient * BigInt(at(graph.places, place).location) + term.constant);
    return indicator(standsAt(thread, positionsOf(places, range(graph.places.length).filter(passes))));
  });
  return population.formula(rewritten);
}

/** The population of a system with these positions, ghosts and further variables. */
export function populationOf(
  setting: Setting,
  ghosts: readonly Ghost[],
  positions: number,
  more: readonly Variable[] = [],
) {
  const program = withIdentities(setting.question.program);
  const position: Variable = { name: POSITION, scope: "local", type: "nat", min: 0n, max: BigInt(positions - 1) };
  return new Population(program, [...program.variables, ...ghostVariables(ghosts), position, ...more]);
}

/** What holds in every reachable state by the program's form and its other invariants, for a system whose positions have these places. */
export function factsOfForm(
  { graph, preparation }: Setting,
  population: Population,
  ghosts: readonly Ghost[],
  places: readonly number[],
) {
  const { program, rigid } = population;
  const kinds = kindsOf(program);
  const placeAt = (position: number) => at(graph.places, at(places, position));
  const positions = range(places.length);
  const cases = positions.filter((position) => !isTrue(placeAt(position).when));
  const ofKinds = kinds.map((_, kind): Invariant => {
    const { low, high } = identitiesOf(kinds, kind);
    const own = positions.filter((position) => placeAt(position).kind === kind);
    return { at: [own], fact: inRange(variable(population.self), low, high) };
  });
  const counts = ghosts.flatMap((ghost) => (ghost.kind === "count" ? [countAxioms(population, ghost, places)] : []));
  const lasting = conjuncts(program.initial).filter((part) => [...variablesOf(part)].every((name) => rigid.has(name)));
  const uncounted = preparation.invariants.filter(({ fact }) =>
    [...variablesOf(fact)].every((name) => !name.startsWith("#")),
  );
  const globals = population.variables.filter(({ scope }) => scope === "global");
  return {
    always: and(
      countFacts(program),
      domainOf(globals),
      population.formula(all(lasting)),
      ...counts.map(({ always }) => always),
    ),
    axioms: [
      ...(kinds.length > 1 ? ofKinds : []),
      ...cases.map((position) => ({ at: [[position]], fact: placeAt(position).when })),
      ...counts.flatMap(({ axioms }) => axioms),
      ...uncounted.map((invariant) => overPositions(places, invariant)),
    ],
    named: [...kinds.map((_, kind) => identitiesOf(kinds, kind).low), ...counts.flatMap(({ witnesses }) => witnesses)],
  };
}

/** The program with its ghosts. Its positions are the places of the thread graph. */
export function programSystem(setting: Setting, ghosts: readonly Ghost[]): System {
  const { graph } = setting;
  const places = range(graph.places.length);
  const population = populationOf(setting, ghosts, places.length);
  const { program } = population;
  const isOwn = (part: Formula) =>
    [...variablesOf(part)].some((name) => name === population.self || population.locals.has(name));
  const entered = graph.entries.map((place) => {
    const { initial } = at(kindsOf(program), at(graph.places, place).kind);
    return { at: [[place]], fact: and(...conjuncts(program.initial).filter(isOwn), initial) };
  });
  const actions = graph.arcs.map((arc) => ({
    ...withGhosts(population, ghosts, arc, population.transition(arc, arc.target)),
    move: { arc, source: arc.source, target: arc.target },
  }));
  const shared = population.formula(all(conjuncts(program.initial).filter((part) => !isOwn(part))));
  return {
    ...factsOfForm(setting, population, ghosts, places),
    population,
    places,
    actions,
    begins: true,
    initial: and(shared, ghostsAtStart(population, ghosts)),
    start: [{ at: [places.filter((place) => !graph.entries.includes(place))], fact: FALSE }, ...entered],
  };
}
