// Takes away fates until no run is left: by ranks of one thread, by splitting, and by bounding the rounds of a limit program.
import {
  type Arc,
  type Ending,
  type Fate,
  type FateStep,
  fatesAfter,
  type Ghost,
  haltQuery,
  type Leader,
  LimitProgram,
  type LimitSystem,
  leaderName,
  type Query,
  rankQueries,
  roundsQuery,
  trackedName,
  UNWATCHED,
  type Watch,
} from "@proofspace/certificate";
import {
  add,
  at,
  comparisonsOf,
  constant,
  formulaKey,
  groupBy,
  isConstant,
  isLinear,
  nameOf,
  negate,
  operationOf,
  range,
  subtract,
  summandsKey,
  type Term,
  termVariables,
  uniqueBy,
  variable,
} from "@proofspace/logic";
import { cycles, termAfter } from "@proofspace/program";
import { FIRST_TURN, MAX_FATES, MAX_WATCHES, RANK_WORK } from "./budgets.ts";
import type { Duty, Learner } from "./learner.ts";
import { Level } from "./level.ts";
import { AWAITED, type Judgement, Starts, Trials } from "./trials.ts";
import { limitVocabulary } from "./vocabulary.ts";

/** A step whose goals are being proved. It is written down once they are. */
interface Attempt {
  readonly goals: readonly Duty[];
  write(): FateStep;
}

export class FatePlanner {
  fates: readonly Fate[];
  readonly steps: FateStep[] = [];
  /** The marks that say more than that a tracked thread moves. */
  private readonly marks: readonly number[];

  constructor(
    private readonly ending: Ending,
    private readonly ghosts: readonly Ghost[],
    private readonly base: Level,
    private readonly learner: Learner,
  ) {
    this.fates = ending.fates;
    const spelt = (arcs: Ending["moves"][number]) =>
      [...arcs]
        .map(([arc, when]) => `${arc} ${formulaKey(when)}`)
        .sort()
        .join();
    const isFairness = (mark: Ending["moves"]) =>
      mark.some((arcs, role) => role > 0 && spelt(arcs) === spelt(at(ending.moves, role)));
    this.marks = range(ending.marks.length - 1, 1).filter((mark) => !isFairness(at(ending.marks, mark)));
  }

  private take(step: FateStep): void {
    this.fates = fatesAfter(this.ending, this.fates, step);
    this.steps.push(step);
  }

  private arcsOf({ arcs }: Fate): Arc[] {
    return arcs.map((arc) => at(this.ending.setting.graph.arcs, arc));
  }

  private limit(watch: Watch): LimitSystem {
    const { system } = new LimitProgram(this.ending, this.fates, this.ghosts, watch);
    this.base.tools.solver.charge(200 * system.actions.length);
    return system;
  }

  /** Terms over one thread's locals and the constants that its tests bound, and that no arc of the fate plainly raises. */
  private ranksOf(fate: Fate): { term: Term; arcs: number[] }[] {
    const { locals, rigid, self } = this.base.system.population;
    const arcs = this.arcsOf(fate);
    const tested = arcs
      .flatMap(({ guard }) => comparisonsOf(guard))
      .flatMap(({ kind, term }) => (kind === ">=" ? [term] : [term, negate(term)]));
    const own = [...locals].filter((name) => !name.startsWith("#")).map(variable);
    const isOwn = (term: Term) =>
      isLinear(term) && [...termVariables(term)].every((name) => name === self || locals.has(name) || rigid.has(name));
    return uniqueBy([...tested, ...own].filter(isOwn), summandsKey).flatMap((term) => {
      const changes = arcs.map((arc) => subtract(termAfter(arc, term), term));
      const lowering = arcs.filter((_, index) => at(changes, index).constant < 0n).map(({ id }) => id);
      const isRank = lowering.length > 0 && changes.every((change) => isConstant(change) && change.constant <= 0n);
      // A joined step may test the term after it has changed it.
      return isRank ? [{ term: add(term, 2), arcs: lowering }] : [];
    });
  }

  /** A level that guesses no lemmas, for goals about a limit program's first state or about its steps alone. */
  private plainLevel(system: LimitSystem): Level {
    return new Level(this.base.tools, system, this.base.viewer.vocabulary, undefined, this.base);
  }

  private supportsOf(goals: readonly Duty[], level: Level) {
    return this.learner.supportsOf(goals, [this.learner.provedAt(level), this.learner.provedAt(this.base)]);
  }

  private rank(fate: number): FateStep | undefined {
    for (const { term, arcs } of this.ranksOf(at(this.fates, fate))) {
      const system = this.limit(UNWATCHED);
      const level = this.plainLevel(system);
      const goals = rankQueries(system, { fate, term, arcs }).map((query) => ({ level, query }));
      if (this.base.tools.solver.within(RANK_WORK, () => this.learner.prove(goals))) {
        return { step: "rank", fate, term, arcs, supports: this.supportsOf(goals, level) };
      }
    }
    return undefined;
  }

  /** The step whose recurring says most: one of the outermost loop, with a label, that writes what others write, and that most cycles pass. */
  private split(index: number): FateStep | undefined {
    const { ending } = this;
    const fate = at(this.fates, index);
    const arcs = this.arcsOf(fate);
    if (ending.isStill(fate) || (fate.owes.at(-1)?.length ?? 0) < arcs.length || arcs.length === 1) return undefined;
    const { locals, self } = this.base.system.population;
    const changes = (arc: Arc) => arc.source !== arc.target || arc.updates.size > 0;
    const { length } = ending.setting.graph.places;
    const inner = cycles(
      length,
      arcs.filter((arc) => changes(arc) && arc.target !== fate.places[0]),
    ).flat();
    const scored = [...groupBy(arcs.filter(changes), ({ step }) => step).values()].map((own) => {
      const left = cycles(
        length,
        arcs.filter((arc) => !own.includes(arc)),
      ).flat();
      const isShared = own.some(({ updates }) => [...updates.keys()].some((name) => !locals.has(name)));
      const isOwnCell = (value: Term) =>
        nameOf(operationOf(value)?.operands[1] ?? constant(0)) === self &&
        operationOf(operationOf(value)?.operands[0] ?? value) === undefined;
      const isContested = own.some(({ updates }) =>
        [...updates].some(([name, value]) => !locals.has(name) && !isOwnCell(value)),
      );
      const isLabelled = own.some(({ step }) => at(this.base.system.population.program.steps, step).labels?.length);
      const isInner = own.some((arc) => inner.includes(arc));
      return {
        own,
        score:
          4 * Number(isInner) -
          3 * Number(isLabelled) -
          Number(isShared) -
          1.5 * Number(isContested) +
          left.length / arcs.length,
      };
    });
    const { own } = scored.reduce((best, next) => (next.score < best.score ? next : best));
    return own.length < arcs.length ? { step: "split", fate: index, arcs: own.map(({ id }) => id) } : undefined;
  }

  /** Until each fate is still, or owes one step. */
  private divide(): void {
    for (let fate = 0; fate < this.fates.length && this.fates.length <= MAX_FATES; ) {
      const own = at(this.fates, fate);
      const isWhole = own.owes.at(-1)?.length === own.arcs.length;
      const step = isWhole ? (this.rank(fate) ?? this.split(fate)) : undefined;
      if (step) this.take(step);
      else fate++;
    }
  }

  /** Each way to order threads that the program has. */
  private keys(): Term[][] {
    const self = variable(this.base.system.population.self);
    const ordered = this.base.viewer.vocabulary.observed
      .filter(({ isOrdered, places }) => isOrdered && places)
      .map(({ term }) => term);
    const others = ordered.filter((term) => summandsKey(term) !== summandsKey(self));
    return [[], [self], [negate(self)], ...others.flatMap((term) => [[term], [term, self], [negate(term), self]])];
  }

  /** Whether the key matters to a thread with this fate, and none of its own steps changes it. */
  private keeps(index: number, key: readonly Term[]): boolean {
    const fate = at(this.fates, index);
    const { observed } = this.base.viewer.vocabulary;
    const ghostly = this.ghosts.filter(
      (ghost) => ghost.kind !== "count" && ghost.updates.some(({ arc }) => fate.arcs.includes(arc ?? -1)),
    );
    const written = new Set([
      ...this.arcsOf(fate).flatMap(({ updates }) => [...updates.keys()]),
      ...ghostly.map(({ name }) => name),
    ]);
    return key.every((term) => {
      const { places } =
        observed.find((each) =>
          [term, negate(term)].some((signed) => summandsKey(signed) === summandsKey(each.term)),
        ) ?? {};
      return (
        fate.places.every((place) => places?.has(place)) && ![...termVariables(term)].some((name) => written.has(name))
      );
    });
  }

  private watches(): Watch[] {
    const { fates, ending, marks } = this;
    const moving = range(fates.length).filter((fate) => at(fates, fate).arcs.length > 0);
    const changing = moving.filter((fate) => !ending.isStill(at(fates, fate)));
    const still = moving.filter((fate) => !changing.includes(fate));
    const ofRoles = ending.roles.map((role) =>
      range(fates.length).filter((fate) => ending.admits(role, at(fates, fate))),
    );
    const firsts = uniqueBy(
      [changing, ...ofRoles, ...range(fates.length).map((fate) => [fate])].filter(({ length }) => length > 0),
      String,
    );
    const keys = this.keys();
    const watches = firsts.flatMap((first) =>
      keys.flatMap((key): Leader[][] => {
        const leader = (some: readonly number[]) => ({
          fates: some,
          key: some.every((fate) => this.keeps(fate, key)) ? key : [],
        });
        const each = (some: readonly number[]) => some.map((fate) => leader([fate]));
        const others = (some: readonly number[]) => some.filter((fate) => `${first}` !== `${fate}`);
        const keyed = leader(first);
        const plain = first.length === 1 ? keyed : { fates: first, key: [] };
        return [
          [keyed],
          ...moving.map((fate) => [{ ...plain, key: [] }, ...each([fate])]),
          [plain, ...each(others(still))],
          [plain, ...each(others(moving))],
        ];
      }),
    );
    const spelt = (leaders: Leader[]) =>
      leaders.map((leader) => `${leader.fates} ${leader.key.map(summandsKey)}`).join(";");
    return uniqueBy(watches, spelt).map((leaders) => ({ leaders, marks }));
  }

  private attempt(watch: Watch, { rounds, awaited }: Judgement, starts: Starts): Attempt {
    const { base, learner } = this;
    const system = this.limit(watch);
    const duties = (level: Level, query: Query) => [{ level, query }];
    if (rounds < 0 || this.fates.every((fate) => this.ending.isStill(fate))) {
      const level = this.plainLevel(system);
      const goals = duties(level, haltQuery());
      return { goals, write: () => ({ step: "halt", ...watch, supports: this.supportsOf(goals, level) }) };
    }
    // Samples may have missed a round.
    const bound = rounds + 2;
    const leaders = watch.leaders.map((_, index) => leaderName(index));
    const names = { leaders, named: [...leaders, ...this.ending.roles.slice(1).map(trackedName)], all: undefined };
    const vocabulary = limitVocabulary(base.viewer.vocabulary, system, watch, names.named, bound, names[awaited]);
    const level = new Level(base.tools, system, vocabulary, () => starts.watched(system, watch), base, names[awaited]);
    level.sample();
    const goals = duties(level, roundsQuery(bound));
    return {
      goals,
      write: () => ({
        step: "rounds",
        ...watch,
        bound,
        lemmas: learner.clausesOf(level),
        supports: this.supportsOf(goals, level),
      }),
    };
  }

  /** Tries the most promising leaders in turns, for a wrong choice can hold of all samples for a deep reason. */
  private remove(): FateStep | undefined {
    const { base, ending, fates, marks } = this;
    const { solver } = base.tools;
    const system = this.limit({ leaders: [], marks });
    const starts = new Starts(base, ending, fates, system);
    const trials = new Trials(starts, base, system, fates, marks);
    const judged = this.watches().flatMap((watch) => {
      solver.charge(100);
      const judgement = trials.judge(watch);
      if (!judgement) return [];
      const { rounds, unexplained, awaited } = judgement;
      const { fates: gone } = at(watch.leaders, 0);
      const ends = ending.isImpossible(fates.filter((_, fate) => !gone.includes(fate)));
      const changes = gone.some((fate) => !ending.isStill(at(fates, fate)));
      const size = watch.leaders.reduce((total, { key }) => total + 1 + key.length, 0);
      const cost =
        10 * unexplained ** 0.5 +
        AWAITED.indexOf(awaited) / 2 +
        (rounds < 0 ? -2 : rounds / 2) +
        size / 2 +
        (ends ? 0 : changes ? 0.5 : 1.5) +
        0.3 / gone.length;
      return { watch, judgement, cost };
    });
    // Those that take away the same fates tend to fail together.
    const alike = groupBy(
      judged.sort((a, b) => a.cost - b.cost),
      ({ watch }) => `${watch.leaders[0]?.fates}`,
    );
    const spread = [...alike.values()].flatMap((group) =>
      group.map((each, index) => ({ ...each, cost: each.cost + index / 2 })),
    );
    const ranked = spread.sort((a, b) => a.cost - b.cost).slice(0, MAX_WATCHES);
    const attempts = new Map<number, Attempt | undefined>();
    const isOver = (index: number) => attempts.has(index) && !attempts.get(index);
    for (let turn = 0; ranked.some((_, index) => !isOver(index)); turn++) {
      let running = 0;
      for (const [index, { watch, judgement }] of ranked.entries()) {
        if (isOver(index) || running > turn) continue;
        const attempt = attempts.get(index) ?? this.attempt(watch, judgement, starts);
        const outcome = solver.within(FIRST_TURN * 3 ** (turn - running), () => this.learner.prove(attempt.goals));
        if (outcome) return attempt.write();
        attempts.set(index, outcome === undefined ? attempt : undefined);
        if (outcome === undefined) running++;
      }
    }
    return undefined;
  }

  /** Whether `steps` leave no run. */
  close(): boolean {
    this.divide();
    while (!this.ending.isImpossible(this.fates)) {
      const step = this.fates.length <= MAX_FATES ? this.remove() : undefined;
      if (!step) return false;
      this.take(step);
    }
    return true;
  }
}
