import { at, memo, range, variablesOf } from "@proofspace/logic";
import type { Step } from "@proofspace/program";
import { isOld } from "../basis.ts";
import { type Bits, bit, includes } from "./bits.ts";
import type { Move } from "./post.ts";
import { inPlace, type Space } from "./space.ts";
import { type Inference, Table, type View, type ViewInstance } from "./table.ts";
import type { ViewAbstraction } from "./view-abstraction.ts";

/**
 * An invariant with an `exists`: a fact is derived, or else some thread, the witness, fits one of the views.
 * "The lock is free, or a thread holds it." If the fact is about a thread, its subject, then the witness is another.
 *
 * Nothing is guessed. The thread whose step loses the fact becomes the witness, and is followed until the fact is back.
 */
export class Witnessed {
  /** The views of the subject, if any, and the witness, keyed as the environment's are. */
  readonly table: Table;
  /** The view that has just the fact. */
  readonly plain: View;
  /** The locations of the subject at which the invariant is claimed. With no subject, it is one empty list. */
  readonly subjects: readonly (readonly number[])[];
  private readonly abstraction: ViewAbstraction;
  private readonly space: Space;
  private readonly width: number;

  constructor(
    private readonly witnesses: Witnesses,
    readonly fact: number,
  ) {
    this.abstraction = witnesses.abstraction;
    this.space = this.abstraction.space;
    this.plain = new Table().add(0, bit(fact));
    this.width = this.space.facts.fact(fact).threads.length + 1;
    this.table = new Table(this.width > 1 ? this.abstraction.precision.views : undefined);
    this.subjects = this.width === 1 ? [[]] : this.claimed().map((location) => [location]);
    for (const subject of this.subjects) this.lose(subject);
    // The witness's own steps come last, so that there is most to hand over to.
    const { history } = this.table;
    let disturbed = 0;
    for (const view of history) {
      while (disturbed < history.length) this.disturb(at(history, disturbed++));
      if (!view.weaker) this.advance(view);
    }
  }

  get hasSubject(): boolean {
    return this.width === 2;
  }

  private claims(location: number): boolean {
    return this.subjects.some(([subject]) => subject === location);
  }

  /** The locations, past the entry, that the subject cannot enter without the fact or a witness. */
  private claimed(): number[] {
    const { program, steps } = this.space;
    const claimed = new Set(range(program.locations.length).filter((location) => location !== program.entry));
    const entering = ({ id, source }: Step): Inference[] =>
      this.abstraction.singles.at(source).map((view) => {
        const sources = [inPlace(view, 1), ...(claimed.has(source) ? [inPlace(this.plain, 1)] : [])];
        const move = { command: id, mover: 1, width: 1 };
        return {
          sources,
          move,
          target: this.space.derive(sources, move, [1]) === undefined ? undefined : inPlace(this.plain, 1),
        };
      });
    const loses = ({ sources, move }: Inference) =>
      !this.has(this.space.derive(sources, move, [1]) ?? this.plain.facts);
    for (let size = -1; size !== claimed.size; ) {
      size = claimed.size;
      for (const step of steps) if (claimed.has(step.target) && entering(step).some(loses)) claimed.delete(step.target);
    }
    this.table.inferences.push(...steps.filter(({ target }) => claimed.has(target)).flatMap(entering));
    return [...claimed];
  }

  private has(facts: Bits): boolean {
    return includes(facts, this.plain.facts);
  }

  private infer(sources: readonly ViewInstance[], step: Step, mover: number, then: readonly number[]): void {
    const move = { command: step.id, mover, width: Math.max(this.width, mover) };
    const place = (facts: Bits) => (this.has(facts) ? this.plain : this.table.add(this.abstraction.keyOf(then), facts));
    this.space.infer(this.table, sources, move, range(this.width, 1), place);
  }

  /** The fact holds, and another thread moves. */
  private lose(subject: readonly number[]): void {
    for (const step of this.space.interference) {
      for (const others of this.abstraction.newcomer(subject, step.source)) {
        this.infer([inPlace(this.plain, subject.length), ...others], step, this.width, [...subject, step.target]);
      }
    }
  }

  /** A thread that is neither subject nor witness moves. */
  private disturb(view: View): void {
    const locations = this.abstraction.locationsOf(view, this.width);
    for (const step of this.space.interference) {
      for (const others of this.abstraction.newcomer(locations, step.source)) {
        if (!view.weaker) this.infer([inPlace(view, this.width), ...others], step, this.width + 1, locations);
      }
    }
  }

  /** The subject or the witness moves. */
  private advance(view: View): void {
    const locations = this.abstraction.locationsOf(view, this.width);
    for (const [index, location] of locations.entries()) {
      for (const step of at(this.abstraction.leaving, location)) {
        if (this.width === 1 ? this.handOver(view, step) : index === 0 && !this.claims(step.target)) continue;
        this.infer([inPlace(view, this.width)], step, index + 1, locations.with(index, step.target));
      }
    }
  }

  /**
   * Lets the witness go, if an invariant about it says that its step brings the fact back or that it has a successor.
   * "The leaving thread drew the last ticket, or another holds the next."
   */
  private handOver(view: View, step: Step): boolean {
    const move: Move = { command: step.id, mover: 1, width: 1 };
    const restores = (extra: Bits) => {
      const facts = this.space.post(move).apply(view.facts | extra);
      return facts !== undefined && this.has(facts);
    };
    if (!this.space.writesGlobals(step.id) || restores(0n)) return false;
    for (const fact of this.witnesses.candidates(1).filter((fact) => restores(bit(fact)))) {
      const inferences = this.succession(view, step, this.witnesses.of(fact));
      if (!inferences) continue;
      const sources = [inPlace(view, 1), inPlace(this.witnesses.of(fact).plain, 1)];
      this.table.inferences.push({ sources, move, target: inPlace(this.plain, 0) }, ...inferences);
      return true;
    }
    return false;
  }

  /**
   * Why each witness of the other invariant, about the thread that moves, is afterwards a known witness of this one.
   */
  private succession(view: View, step: Step, other: Witnessed): Inference[] | undefined {
    if (!other.claims(step.source)) return undefined;
    const move = { command: step.id, mover: 1, width: 2 };
    const inferences: Inference[] = [];
    for (const location of range(this.abstraction.leaving.length)) {
      for (const successor of other.table.at(this.abstraction.keyOf([step.source, location]))) {
        const sources = [inPlace(view, 1), inPlace(successor, 2)];
        const facts = this.space.derive(sources, move, [2]);
        const target =
          facts === undefined ? undefined : this.has(facts) ? this.plain : this.table.find(location, facts);
        if (facts !== undefined && !target) return undefined;
        inferences.push({ sources, move, target: target && { view: target, threads: [2] } });
      }
    }
    return inferences;
  }
}

/** The invariants with an `exists`, each worked out when it is first wanted. */
export class Witnesses {
  readonly known = new Map<number, Witnessed>();

  constructor(readonly abstraction: ViewAbstraction) {}

  of(fact: number): Witnessed {
    return memo(this.known, fact, () => new Witnessed(this, fact));
  }

  /** The facts of the current state that speak of thread 1, or of no thread. */
  candidates(threads: 0 | 1): number[] {
    const { facts } = this.abstraction.space;
    return range(facts.count(threads)).filter(
      (fact) => facts.fact(fact).threads.length === threads && ![...variablesOf(facts.formula(fact))].some(isOld),
    );
  }

  /** The invariants of the facts about globals that hold at the start, but not always. */
  ofGlobals(): Witnessed[] {
    const initial = this.abstraction.space.facts.initial(0);
    const always = [...this.abstraction.singles.current()].reduce((facts, view) => facts & view.facts, initial);
    return this.candidates(0)
      .filter((fact) => includes(initial & ~always, bit(fact)))
      .map((fact) => this.of(fact));
  }
}
