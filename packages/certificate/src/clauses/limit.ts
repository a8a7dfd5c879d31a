// The limit program: the end of a run, when each thread keeps to the arcs of its fate. It starts in a reachable state.
// A round ends once each thread has taken an arc that it owes, and each watched mark has been collected. There are
// finitely many threads, so a real run ends rounds for ever.
import {
  add,
  all,
  and,
  at,
  eq,
  FALSE,
  type Formula,
  forall,
  ge,
  gt,
  implies,
  isTrue,
  ite,
  le,
  lt,
  nameOf,
  ne,
  or,
  range,
  select,
  some,
  store,
  substitute,
  type Term,
  TRUE,
  termVariables,
  variable,
} from "@proofspace/logic";
import { EVERY_THREAD, identityOf, isChoice, localName, localOf, type Variable } from "@proofspace/program";
import type { Ghost } from "../pruning/clause-invariant.ts";
import { ENVIRONMENT, type Invariant } from "../pruning/preparation.ts";
import type { Ending, Fate, Moves } from "./fates.ts";
import { withGhosts } from "./ghosts.ts";
import { MOVER, type Population, standsAt } from "./population.ts";
import { factsOfForm, overLocations, populationOf, type System, type SystemAction } from "./system.ts";

/** Of the threads with these fates, if there are any, one whose key is lexicographically least as the limit program starts. */
export interface Leader {
  readonly fates: readonly number[];
  readonly key: readonly Term[];
}

/** What a limit program keeps track of. */
export interface Watch {
  /** It is supposed that some thread has one of the first leader's fates. */
  readonly leaders: readonly Leader[];
  readonly marks: readonly number[];
}

export const ROUND = "#round";
/** The local that is `ROUND + 1` once the thread has been seen in this round, and else `ROUND`. */
export const SEEN = "#seen";
export const markName = (mark: number): string => `#mark${mark}`;
export const leaderName = (leader: number): string => `#leader${leader}`;
export const trackedName = (thread: number): string => `#tracked${thread}`;

export interface LimitSystem extends System {
  /** The fate of each position. */
  readonly fates: readonly number[];
}

function isAtMost([first, ...rest]: readonly (readonly [Term, Term])[]): Formula {
  return first ? and(le(...first), or(lt(...first), isAtMost(rest))) : TRUE;
}

export class LimitProgram {
  readonly places: readonly number[];
  readonly fateOf: readonly number[];
  readonly population: Population;
  private readonly self: Term;
  private readonly tracked: readonly number[];

  constructor(
    private readonly ending: Ending,
    private readonly fates: readonly Fate[],
    private readonly ghosts: readonly Ghost[],
    private readonly watch: Watch,
  ) {
    this.places = fates.flatMap(({ places }) => places);
    this.fateOf = fates.flatMap(({ places }, fate) => places.map(() => fate));
    this.tracked = ending.roles.slice(1);
    const globals = [
      ROUND,
      ...watch.marks.map(markName),
      ...watch.leaders.map((_, leader) => leaderName(leader)),
      ...this.tracked.map(trackedName),
    ];
    const more = [...globals, SEEN].map(
      (name): Variable => ({ name, scope: name === SEEN ? "local" : "global", type: "nat", min: 0n }),
    );
    this.population = populationOf(ending.setting, ghosts, this.places.length, more);
    this.self = variable(this.population.self);
  }

  private where(test: (fate: Fate, index: number, place: number) => boolean): number[] {
    return range(this.places.length).filter((position) => {
      const index = at(this.fateOf, position);
      return test(at(this.fates, index), index, at(this.places, position));
    });
  }

  private plays(role: number, thread: Term): Formula {
    if (role !== ENVIRONMENT) return eq(thread, variable(trackedName(role)));
    return all(this.tracked.map((other) => ne(thread, variable(trackedName(other)))));
  }

  /** That `MOVER`, who has this fate, makes one of the moves if it takes the arc. */
  private makes(moves: Moves, fate: Fate, arc: number): Formula {
    const roles = this.ending.roles.filter((role) => this.ending.admits(role, fate));
    const conditions = roles.map((role) => at(moves, role).get(arc) ?? FALSE);
    if (conditions.every(isTrue)) return TRUE;
    const named = new Map(this.tracked.map((role) => [nameOf(identityOf(role)), variable(trackedName(role))]));
    const cases = roles.map((role, index) =>
      and(
        this.plays(role, MOVER),
        substitute(at(conditions, index), (name) => named.get(name)),
      ),
    );
    return overLocations(this.ending.setting, this.population, this.places, some(cases));
  }

  private actionsOf(fate: Fate, index: number): SystemAction[] {
    const { ending, population } = this;
    const positionOf = (place: number) =>
      at(
        this.where((_, own, there) => own === index && there === place),
        0,
      );
    const next = add(variable(ROUND), 1);
    return fate.arcs.map((id) => {
      const arc = at(ending.setting.graph.arcs, id);
      const move = { arc, source: positionOf(arc.source), target: positionOf(arc.target) };
      const taken = withGhosts(population, this.ghosts, arc, population.transition(arc, move.target));
      const updates = new Map(taken.updates);
      const seen = localName(SEEN, EVERY_THREAD);
      if (fate.owes.at(-1)?.includes(id)) updates.set(seen, store(variable(seen), MOVER, next));
      for (const mark of this.watch.marks) {
        updates.set(markName(mark), ite(this.makes(at(ending.marks, mark), fate, id), next, variable(markName(mark))));
      }
      return { guard: and(taken.guard, this.makes(ending.moves, fate, id)), updates, choices: taken.choices, move };
    });
  }

  private get endOfRound(): SystemAction {
    const [round, any] = [variable(ROUND), variable("#any")];
    const isSeen = implies(
      standsAt(
        any,
        this.where(({ arcs }) => arcs.length > 0),
      ),
      gt(localOf(SEEN, any), round),
    );
    const collected = this.watch.marks.map((mark) => gt(variable(markName(mark)), round));
    const guard = and(forall("#any", 0, this.population.count, isSeen), ...collected);
    return { guard, updates: new Map([[ROUND, add(round, 1)]]), choices: 0 };
  }

  /**
   * If no fate changes anything, the state is constant. So each thread can take an arc that it owes now, and some thread can
   * collect each mark now.
   */
  private halted(actions: readonly SystemAction[]): { initial: Formula; start: Invariant[]; named: Term[] } {
    if (!this.fates.every((fate) => this.ending.isStill(fate))) return { initial: TRUE, start: [], named: [] };
    const can = (
      thread: Term,
      choices: string,
      condition: (action: SystemAction, fate: Fate, arc: number) => Formula,
    ) =>
      some(
        actions.flatMap((action) => {
          if (!action.move) return [];
          const { source, arc } = action.move;
          const taken = and(
            standsAt(MOVER, [source]),
            this.population.formula(arc.guard, MOVER),
            condition(action, at(this.fates, at(this.fateOf, source)), arc.id),
          );
          const chosen = (name: string) =>
            isChoice(name) ? select(variable(`#${choices}~${name}`), thread) : undefined;
          return [substitute(taken, (name) => (name === nameOf(MOVER) ? thread : chosen(name)))];
        }),
      );
    const start = this.where(({ arcs }) => arcs.length > 0).map((position) => ({
      at: [[position]],
      fact: can(this.self, "idling", ({ move }, fate, arc) =>
        move?.source === position && fate.owes.at(-1)?.includes(arc) ? this.makes(this.ending.moves, fate, arc) : FALSE,
      ),
    }));
    const named = this.watch.marks.map((mark) => variable(`${markName(mark)}~collector`));
    const collected = this.watch.marks.map((mark, index) => {
      const collects = can(at(named, index), `collecting${mark}`, (_, fate, arc) =>
        this.makes(at(this.ending.marks, mark), fate, arc),
      );
      return and(this.population.isThread(at(named, index)), collects);
    });
    return { initial: all(collected), start, named };
  }

  private leading({ fates, key }: Leader, index: number, actions: readonly SystemAction[]) {
    const leader = variable(leaderName(index));
    for (const fate of fates) at(this.fates, fate);
    for (const term of key) this.plain.demandTerm(term, 1, "a leader's key");
    const own = this.where((_, fate) => fates.includes(fate));
    const pairs = key.map((term) => [this.population.term(term, leader), term] as const);
    const isLeast = key.length === 0 ? [] : [{ at: [own], fact: isAtMost(pairs) }];
    const read = pairs.flatMap(([term]) => [...termVariables(term)]);
    const isLasting = !actions.some(({ updates }) => read.some((name) => updates.has(name)));
    return {
      always: and(this.population.isThread(leader), index === 0 ? standsAt(leader, own) : TRUE),
      axioms: [...(index === 0 ? [] : [{ at: [own], fact: standsAt(leader, own) }]), ...(isLasting ? isLeast : [])],
      start: isLasting ? [] : isLeast,
    };
  }

  /** Without the leaders: a key that read its own could have no least thread. */
  private get plain(): Population {
    return populationOf(this.ending.setting, this.ghosts, this.places.length);
  }

  get system(): LimitSystem {
    const { ending, population, places, watch } = this;
    const form = factsOfForm(ending.setting, population, this.ghosts, places);
    const actions = [...this.fates.flatMap((fate, index) => this.actionsOf(fate, index)), this.endOfRound];
    const open = (role: number) =>
      this.where((fate, _, place) => ending.admits(role, fate) && ending.placesOf(role).has(place));
    const tracked = this.tracked.map((role) => {
      const thread = variable(trackedName(role));
      const distinct = range(role - 1, 1).map((other) => ne(thread, variable(trackedName(other))));
      return and(population.isThread(thread), standsAt(thread, open(role)), ...distinct);
    });
    const reserved = range(places.length).filter((position) => !open(ENVIRONMENT).includes(position));
    const leaders = watch.leaders.map((leader, index) => this.leading(leader, index, actions));
    const halted = this.halted(actions);
    const [round, seen, marks] = [variable(ROUND), variable(SEEN), watch.marks.map((mark) => variable(markName(mark)))];
    const isCurrent = (count: Term) => and(ge(count, round), le(count, add(round, 1)));
    return {
      population,
      places,
      fates: this.fateOf,
      actions,
      begins: false,
      always: and(form.always, ...tracked, ...leaders.map(({ always }) => always), ...marks.map(isCurrent)),
      axioms: [
        { at: [this.where(({ arcs }) => arcs.length > 0)], fact: isCurrent(seen) },
        { at: [this.where(({ arcs }) => arcs.length === 0)], fact: eq(seen, 0) },
        { at: [reserved], fact: some(this.tracked.map((role) => this.plays(role, this.self))) },
        ...leaders.flatMap(({ axioms }) => axioms),
        ...form.axioms,
      ],
      initial: and(...[round, ...marks].map((count) => eq(count, 0)), halted.initial),
      start: [
        { at: [range(places.length)], fact: eq(seen, 0) },
        ...leaders.flatMap(({ start }) => start),
        ...halted.start,
      ],
      named: [
        ...watch.leaders.map((_, index) => variable(leaderName(index))),
        ...this.tracked.map((role) => variable(trackedName(role))),
        ...halted.named,
        ...form.named,
      ],
    };
  }
}
