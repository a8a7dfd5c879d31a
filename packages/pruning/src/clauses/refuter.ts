// Refutes one query. Each model gets the instances that it breaks. If it breaks none, a new clause is guessed.
import {
  divisorOf,
  factsOfCells,
  gapOf,
  groundPart,
  type Instantiation,
  type Invariant,
  instanceOf,
  momentOf,
  overPositions,
  Quantifiers,
  type Query,
  witnessOf,
} from "@proofspace/certificate";
import {
  all,
  at,
  bodyAt,
  cellsRead,
  conditionOf,
  type Formula,
  implies,
  inRange,
  memo,
  ne,
  operationOf,
  proposition,
  type Read,
  range,
  type Term,
  termKey,
  termVariables,
  uniqueBy,
  variable,
  variablesOf,
} from "@proofspace/logic";
import { splitName } from "@proofspace/program";
import { CENTRAL_COST, INSTANCES_PER_MODEL, MAX_MODELS } from "./budgets.ts";
import type { Conjecture, Level } from "./level.ts";
import type { Evaluator, State } from "./machine.ts";
import { guessFrom, isAbout, type NamedThread, sightingsOf } from "./model.ts";
import { arrangements } from "./samples.ts";

/** An instance. One of a conjecture gets its number when the proof is written down. */
export interface Use extends Instantiation {
  readonly conjecture?: Conjecture;
}

export type Refuted =
  | { readonly kind: "refuted"; readonly uses: readonly Use[] }
  /** No clause forbids this model, in which the query's threads have these identities. */
  | { readonly kind: "model"; readonly state: State; readonly identities: readonly number[] }
  | { readonly kind: "unknown" };

/** Stand for the threads of an axiom, or for a quantifier's point, while it is evaluated. */
const SUBJECTS = ["#first", "#second", "#third"];

/** What the queries of one level share: compiled terms, and the terms that a thread points to. */
export class Evaluation {
  private readonly terms = new Map<string, Evaluator>();
  private readonly facts = new Map<unknown, Evaluator>();
  private readonly pointed = new Map<string, Term[]>();

  constructor(readonly level: Level) {}

  valueOf(term: Term, state: State): number {
    const { tools, system } = this.level;
    return memo(this.terms, termKey(term), () => tools.machine.term(system, term))(state);
  }

  holds(key: unknown, fact: (...subjects: Term[]) => Formula, state: State, values: readonly number[]): boolean {
    const { tools, system } = this.level;
    for (const [index, value] of values.entries()) tools.machine.register(at(SUBJECTS, index)).value = value;
    return memo(this.facts, key, () => tools.machine.formula(system, fact(...SUBJECTS.map(variable))))(state) !== 0;
  }

  /** The identities that a thread at this position holds; with no thread, those that the globals hold. */
  pointersOf(thread?: Term, position = 0): Term[] {
    const { system, viewer } = this.level;
    return memo(this.pointed, thread ? `${termKey(thread)} ${position}` : "", () => {
      const own = viewer.vocabulary.pointers.filter(({ places }) =>
        thread ? places?.has(at(system.places, position)) : !places,
      );
      return own.map(({ term }) => system.population.term(term, ...(thread ? [thread] : [])));
    });
  }
}

export class Refuter {
  private readonly level: Level;
  private readonly quantifiers = new Quantifiers();
  private readonly uses: Use[] = [];
  /** The uses that brought in a quantifier. They stay, so that the others keep their numbers. */
  private readonly lasting = new Set<Use>();
  private readonly added = new Map<unknown, Set<string>>();
  private readonly cells = new Map<string, Read>();
  /** Witnesses that only a witness brought in are not followed, or there would be no end to them. */
  private readonly witnesses: Term[] = [];
  /** The variables of the query itself. */
  private readonly read: ReadonlySet<string>;
  private indices: readonly Read[] = [];

  constructor(
    private readonly evaluation: Evaluation,
    private readonly query: Query,
    /** Whether a conjecture costs nothing, as the proof needs it anyway. */
    private readonly isNeeded: (conjecture: Conjecture) => boolean,
  ) {
    this.level = evaluation.level;
    const { self, count } = this.level.system.population;
    this.read = new Set([
      self,
      ...termVariables(count),
      ...[...variablesOf(query.formula)].map((name) => splitName(name).base),
    ]);
  }

  private get universal(): { of: "axiom" | "start"; invariants: readonly Invariant[] }[] {
    const { axioms, start } = this.level.system;
    return [
      { of: "axiom", invariants: axioms },
      { of: "start", invariants: this.query.atStart ? start : [] },
    ];
  }

  private mayAssume(level: Level): boolean {
    return level !== this.level || (!this.query.atStart && level.first !== undefined);
  }

  private assert(formula: Formula, use?: Use): void {
    const { system, tools } = this.level;
    const before = this.quantifiers.atoms.length;
    const whole = this.quantifiers.admit(formula);
    const unread = cellsRead(whole).filter(({ value }) => !this.cells.has(termKey(value)));
    for (const cell of unread) this.cells.set(termKey(cell.value), cell);
    tools.solver.assert(use ? implies(proposition(`${this.uses.push(use) - 1}`), whole) : whole);
    tools.solver.assert(
      factsOfCells(system, all(unread.map(({ value }) => ne(value, 0))), momentOf(system, this.query)),
    );
    tools.solver.charge(40);
    const isDeep = use?.at.some((term) => [...termVariables(term)].some((name) => /^#witness\d/.test(name)));
    for (const index of range(this.quantifiers.atoms.length - before, before)) {
      if (use) this.lasting.add(use);
      if (!isDeep) this.witnesses.push(witnessOf(index));
      this.add({ of: "quantifier", index, at: [witnessOf(index)] });
    }
  }

  private formulaOf({ of, index, at: terms, conjecture }: Use): Formula {
    const { system } = this.level;
    if (conjecture) {
      const { invariant, level } = conjecture;
      return instanceOf(system, level === this.level ? invariant : overPositions(system.places, invariant), terms);
    }
    if (of === "gap") return gapOf(terms);
    if (of === "quantifier") return this.quantifiers.instance(index, at(terms, 0));
    return instanceOf(system, at(of === "axiom" ? system.axioms : system.start, index), terms);
  }

  private add(use: Use): void {
    const known = memo(this.added, use.conjecture ?? `${use.of} ${use.index}`, () => new Set());
    const key = use.at.map(termKey).join();
    if (known.has(key)) return;
    known.add(key);
    this.assert(this.formulaOf(use), use);
  }

  private addConjecture(conjecture: Conjecture, threads: readonly NamedThread[]): void {
    this.add({
      of: conjecture.level.base ? "lemma" : "clause",
      index: 0,
      at: threads.map(({ term }) => term),
      conjecture,
    });
  }

  /** The threads that the query names, those that they and the globals point to, and those whose cells it reads. */
  private threadsOf(state: State): NamedThread[] {
    const { evaluation, level, query } = this;
    const count = level.runner.threadsOf(state);
    const naming = (terms: readonly Term[], isCentral: boolean) =>
      terms
        .map((term) => ({ term, identity: evaluation.valueOf(term, state), isCentral }))
        .filter(({ identity }) => identity >= 0 && identity < count);
    const isSupposed = (term: Term) => [...termVariables(term)].some((name) => /^#(leader|tracked|mark)/.test(name));
    const central = uniqueBy(
      naming([...query.threads, ...level.system.named.filter(isSupposed), ...this.witnesses], true),
      ({ identity }) => identity,
    );
    const byIdentity = this.indices.filter(
      ({ array }) => splitName(array).thread || level.viewer.vocabulary.byIdentity.has(array),
    );
    const pointed = [
      ...evaluation.pointersOf(),
      ...central.flatMap(({ term, identity }) =>
        evaluation.pointersOf(term, state.read(level.tools.machine.positions, identity)),
      ),
      ...byIdentity.map(({ index }) => index),
      ...level.system.named,
    ];
    return uniqueBy([...central, ...naming(pointed, false)], ({ identity }) => identity);
  }

  private instantiateQuantifiers(state: State, threads: readonly NamedThread[]): void {
    const { evaluation } = this;
    const points = uniqueBy([...threads.map(({ term }) => term), ...this.indices.map(({ index }) => index)], (term) =>
      evaluation.valueOf(term, state),
    );
    for (const [index, atom] of [...this.quantifiers.atoms.entries()]) {
      const operands = operationOf(atom)?.operands ?? [];
      const body = (point: Term) =>
        implies(inRange(point, at(operands, 2), at(operands, 3)), conditionOf(bodyAt(operands, point)));
      const holdsAt = (point: Term) => evaluation.holds(termKey(atom), body, state, [evaluation.valueOf(point, state)]);
      // It holds in the model just if it holds at its own witness.
      if (!holdsAt(witnessOf(index))) continue;
      for (const point of points) if (!holdsAt(point)) this.add({ of: "quantifier", index, at: [point] });
    }
  }

  private instantiateAxioms(state: State, threads: readonly NamedThread[]): void {
    const { system, tools } = this.level;
    const positions = threads.map(({ identity }) => state.read(tools.machine.positions, identity));
    for (const { of, invariants } of this.universal) {
      for (const [index, invariant] of invariants.entries()) {
        const fact = (...subjects: Term[]) => system.population.formula(invariant.fact, ...subjects);
        for (const group of arrangements(threads.length, invariant.at.length)) {
          if (!group.every((thread, order) => at(invariant.at, order).includes(at(positions, thread)))) continue;
          const own = group.map((thread) => at(threads, thread));
          if (
            this.evaluation.holds(
              invariant,
              fact,
              state,
              own.map(({ identity }) => identity),
            )
          )
            continue;
          this.add({ of, index, at: own.map(({ term }) => term) });
        }
      }
    }
  }

  private instantiateGaps(state: State): void {
    const remainders = [...this.cells.values()].filter(({ array }) => divisorOf(array) !== undefined);
    for (const [index, first] of remainders.entries()) {
      for (const second of remainders.slice(0, index).filter(({ array }) => array === first.array)) {
        const terms = [first.value, second.value];
        if (!this.evaluation.holds(terms.map(termKey).join(), () => gapOf(terms), state, []))
          this.add({ of: "gap", index: 0, at: terms });
      }
    }
  }

  /** Most queries need only their own threads, and each further one makes the models larger. */
  private exclude(state: State): boolean {
    const threads = this.threadsOf(state);
    state.domain = threads.map(({ identity }) => identity);
    const central = threads.filter(({ isCentral }) => isCentral);
    return (
      (central.length < threads.length && this.excludeBy(state, central, CENTRAL_COST)) ||
      this.excludeBy(state, threads)
    );
  }

  /** Adds what these threads of the model break, or else a new guess that costs at most so much. False if there is neither. */
  private excludeBy(state: State, threads: readonly NamedThread[], most?: number): boolean {
    const before = this.uses.length;
    this.instantiateQuantifiers(state, threads);
    this.instantiateAxioms(state, threads);
    const isSound = this.uses.length === before;
    const sightings = sightingsOf(this.level, state, threads).filter(({ level }) => this.mayAssume(level));
    const broken = sightings.flatMap(({ level, threads: own, positions, view }) =>
      level.conjectures
        .filter((conjecture) => conjecture.forbids(positions, view))
        .map((conjecture) => {
          const isNear = conjecture.cube.literals.every((bit) => isAbout(level, bit, this.read));
          const outlying = own.filter(({ isCentral }) => !isCentral).length;
          return {
            conjecture,
            own,
            cost: outlying + own.length / 2 + (this.isNeeded(conjecture) ? 0 : 1.2) + (isNear ? 0 : 1.2),
          };
        }),
    );
    for (const { conjecture, own, cost } of broken.sort((a, b) => a.cost - b.cost)) {
      const isLikely = this.uses.length === before || cost < at(broken, 0).cost + 1.3;
      if (isLikely && this.uses.length < before + INSTANCES_PER_MODEL) this.addConjecture(conjecture, own);
    }
    if (isSound && this.uses.length === before) this.instantiateGaps(state);
    if (this.uses.length > before) return true;
    const guess = guessFrom(sightings, this.read, most);
    if (guess) this.addConjecture(guess.conjecture, guess.sighting.threads);
    return this.uses.length > before;
  }

  /** The core, less the conjectures that it can do without. Each of those would have to be proved. */
  private trimmed(first: readonly string[]): Use[] {
    let core = first;
    const conjectureOf = (tag: string) => at(this.uses, Number(tag)).conjecture;
    const isCostly = (conjecture?: Conjecture): conjecture is Conjecture => !!conjecture && !this.isNeeded(conjecture);
    const free = this.tags().filter((tag) => !isCostly(conjectureOf(tag)));
    const costly = [...new Set(core.map(conjectureOf))]
      .filter(isCostly)
      .sort((a, b) => a.cube.significance - b.cube.significance);
    for (const conjecture of costly) {
      if (!core.some((tag) => conjectureOf(tag) === conjecture)) continue;
      const smaller = this.level.tools.solver.solve([
        ...new Set([...free, ...core.filter((tag) => conjectureOf(tag) !== conjecture)]),
      ]);
      if (typeof smaller !== "string") core = smaller;
    }
    return this.uses.filter((use, index) => core.includes(`${index}`) || this.lasting.has(use));
  }

  private tags(): string[] {
    return this.uses.map((_, index) => `${index}`);
  }

  /** `hints` are instances that are likely to help. */
  refute(hints: readonly Use[]): Refuted {
    const { level, query } = this;
    const { system, tools, viewer } = level;
    const ground = groundPart(system, query);
    return tools.solver.assuming(all([]), (): Refuted => {
      this.assert(ground);
      // A first state becomes a sample, so each cell of its views must have a true first value.
      const viewed =
        query.atStart && system.begins
          ? query.threads.flatMap((thread) =>
              viewer.vocabulary.observed.map(({ term }) => ne(system.population.term(term, thread), 0)),
            )
          : [];
      tools.solver.assert(factsOfCells(system, all(viewed), "start"));
      this.indices = cellsRead(all([query.formula, ...viewed]));
      for (const use of hints) if (use.conjecture && !use.conjecture.isDropped) this.add(use);
      for (let models = 0; models < MAX_MODELS; models++) {
        const core = tools.solver.solve(this.tags());
        if (core === "unknown") break;
        if (core !== "sat") return { kind: "refuted", uses: this.trimmed(core) };
        const state = tools.machine.stateOf(system, tools.solver.values());
        if (this.exclude(state)) continue;
        return {
          kind: "model",
          state,
          identities: query.threads.map((thread) => this.evaluation.valueOf(thread, state)),
        };
      }
      return { kind: "unknown" };
    });
  }
}
