import { at, type Formula, formulaKey, memo } from "@proofspace/logic";
import type { Letter } from "./lasso.ts";
import { type Nnf, nnfConjuncts, nnfParts, stateConditions } from "./qltl.ts";

/** Whether a formula speaks only of one step and of the state before it. */
export function isInstant(formula: Nnf): boolean {
  if (formula.kind === "and" || formula.kind === "or") return nnfParts(formula).every(isInstant);
  return formula.kind === "constant" || formula.kind === "takes" || formula.kind === "state";
}

/** Whether a formula speaks of one step only, and of no state. */
export function isImmediate(formula: Nnf): boolean {
  return isInstant(formula) && stateConditions(formula).length === 0;
}

/** The value of an instant formula on a step of the thread with this name. An immediate one needs no `truthOf`. */
export function holdsOn(
  formula: Nnf,
  thread: string,
  step: number,
  truthOf?: (condition: Formula) => boolean,
): boolean {
  if (formula.kind === "state") {
    if (!truthOf) throw new RangeError("a state atom needs a state");
    return truthOf(formula.condition) === formula.holds;
  }
  if (formula.kind === "constant") return formula.value;
  if (formula.kind === "takes") return (formula.thread === thread && formula.steps.includes(step)) === formula.holds;
  const parts = nnfParts(formula).map((part) => holdsOn(part, thread, step, truthOf));
  return formula.kind === "and" ? !parts.includes(false) : parts.includes(true);
}

/** The `p` of `G p`. */
export function alwaysOf(formula: Nnf | undefined): Nnf | undefined {
  return formula?.kind === "R" && formula.left.kind === "constant" && !formula.left.value ? formula.right : undefined;
}

/** The `p` of `F p`. */
export function eventuallyOf(formula: Nnf | undefined): Nnf | undefined {
  return formula?.kind === "U" && formula.left.kind === "constant" && formula.left.value ? formula.right : undefined;
}

export interface MonitorMove {
  readonly target: number;
  /** An accepting run collects each bit of `Monitor.marks` infinitely often. */
  readonly marks: bigint;
  /** If false, an accepting run makes this move only finitely often. */
  readonly recurs: boolean;
}

/** One way to satisfy formulas now: those that must hold next, and the `U`s put off, as sets of bits. */
interface Promises {
  readonly next: bigint;
  readonly postponed: bigint;
}

const KEPT: readonly Promises[] = [{ next: 0n, postponed: 0n }];

function weakest(options: readonly Promises[]): Promises[] {
  const covers = (a: Promises, b: Promises) => (a.next & ~b.next) === 0n && (a.postponed & ~b.postponed) === 0n;
  return options.filter((b, j) => !options.some((a, i) => i !== j && covers(a, b) && (i < j || !covers(b, a))));
}

/**
 * A generalised Büchi automaton for a grounded formula, built on demand as a tableau. State 0 is initial.
 * Conjuncts `G F p` and `F G p` with instant `p` need no state: they become marks, and moves that cannot recur.
 */
export class Monitor {
  readonly marks: bigint;
  /** Those of the formula's state atoms. A move depends on their values. */
  readonly conditions: readonly Formula[];
  private readonly bits = new Map<Nnf, bigint>();
  private readonly positions = new Map<Formula, number>();
  private readonly formulas = new Map<string, { readonly bit: bigint; readonly formula: Nnf }>();
  private readonly recurring: Nnf[] = [];
  private readonly persistent: Nnf[] = [];
  private readonly states: bigint[] = [];
  private readonly stateNumbers = new Map<bigint, number>();
  private readonly moves = new Map<string, readonly MonitorMove[]>();

  /** A tableau can be exponential in its formula, so `charge` is told of its work, and may throw to end it. */
  constructor(
    formula: Nnf,
    private readonly charge: (work: number) => void = () => {},
  ) {
    this.conditions = stateConditions(formula);
    let [start, marks] = [0n, 0n];
    for (const conjunct of nnfConjuncts(formula)) {
      const [often, finally_] = [eventuallyOf(alwaysOf(conjunct)), alwaysOf(eventuallyOf(conjunct))];
      if (often && isInstant(often)) {
        this.recurring.push(often);
        marks |= this.bitOf(often);
      } else if (finally_ && isInstant(finally_)) this.persistent.push(finally_);
      else if (conjunct.kind !== "constant" || !conjunct.value) {
        start |= this.bitOf(conjunct);
        marks |= this.untilsOf(conjunct);
      }
    }
    this.marks = marks;
    this.stateOf(start);
  }

  private bitOf(formula: Nnf): bigint {
    return memo(this.bits, formula, () => {
      const parts = nnfParts(formula);
      const atom = formula.kind === "state" ? [formulaKey(formula.condition), formula.holds] : formula;
      const key = parts.length === 0 ? JSON.stringify(atom) : `${formula.kind} ${parts.map((p) => this.bitOf(p))}`;
      return memo(this.formulas, key, () => ({ bit: 1n << BigInt(this.formulas.size), formula })).bit;
    });
  }

  private positionOf(condition: Formula): number {
    return memo(this.positions, condition, () => this.conditions.map(formulaKey).indexOf(formulaKey(condition)));
  }

  private untilsOf(formula: Nnf): bigint {
    const own = formula.kind === "U" ? this.bitOf(formula) : 0n;
    return nnfParts(formula).reduce((bits, part) => bits | this.untilsOf(part), own);
  }

  private members(set: bigint): Nnf[] {
    return [...this.formulas.values()].filter(({ bit }) => (set & bit) !== 0n).map(({ formula }) => formula);
  }

  private stateOf(set: bigint): number {
    // `G p` asks for `p` again by itself.
    const implied = this.members(set).flatMap((formula) => alwaysOf(formula) ?? []);
    const needed = implied.reduce((bits, formula) => bits & ~this.bitOf(formula), set);
    return memo(this.stateNumbers, needed, () => this.states.push(needed) - 1);
  }

  private both(left: readonly Promises[], right: readonly Promises[]): Promises[] {
    this.charge(Math.ceil((left.length * right.length) ** 2 / 32));
    return weakest(
      left.flatMap((a) => right.map((b) => ({ next: a.next | b.next, postponed: a.postponed | b.postponed }))),
    );
  }

  private expand(formula: Nnf, holds: (instant: Nnf) => boolean): readonly Promises[] {
    const now = (part: Nnf) => this.expand(part, holds);
    switch (formula.kind) {
      case "constant":
      case "takes":
      case "state":
        return holds(formula) ? KEPT : [];
      case "and":
        return this.both(now(formula.left), now(formula.right));
      case "or":
        return weakest([...now(formula.left), ...now(formula.right)]);
      case "X":
        return [{ next: this.bitOf(formula.body), postponed: 0n }];
      case "U": {
        const bit = this.bitOf(formula);
        return weakest([...now(formula.right), ...this.both(now(formula.left), [{ next: bit, postponed: bit }])]);
      }
      case "R":
        return this.both(now(formula.right), [...now(formula.left), { next: this.bitOf(formula), postponed: 0n }]);
      default:
        throw new TypeError("a monitor needs a grounded formula");
    }
  }

  /**
   * The moves on a letter, from a state in which `conditions` have these truths. Any thread that the formula does not
   * name may be given as 0.
   */
  next(state: number, letter: Letter, truths: readonly boolean[] = []): readonly MonitorMove[] {
    return memo(this.moves, `${state} ${letter.thread} ${letter.step} ${truths}`, () => {
      const truthOf = (condition: Formula) => at(truths, this.positionOf(condition));
      const holds = (formula: Nnf) => holdsOn(formula, String(letter.thread), letter.step, truthOf);
      const missed = this.recurring.reduce((bits, p) => (holds(p) ? bits : bits | this.bitOf(p)), 0n);
      const recurs = this.persistent.every(holds);
      return this.members(at(this.states, state))
        .reduce((options, formula) => this.both(options, this.expand(formula, holds)), KEPT)
        .map(({ next, postponed }) => ({
          target: this.stateOf(next),
          marks: this.marks & ~postponed & ~missed,
          recurs,
        }));
    });
  }
}
