import { all, and, type Formula, isFalse, not, simplify } from "@proofspace/logic";
import { compose, isChoice, readsOf, type Transition } from "@proofspace/program";
import { Effect } from "./effects.ts";
import type { Scope } from "./scope.ts";
import { commandSpellings, outcomeSpellings, spell } from "./spelling.ts";
import type { Command, Expression, Word } from "./syntax.ts";

/** One way through a command, a test or an `atomic` block. */
export interface Move {
  readonly transition: Transition;
  readonly text: string;
  /** The labels, as `@name`, and the spellings of the commands that it passes. */
  readonly marks: readonly string[];
  /** Where it goes, if not on to the next statement. */
  readonly jump?: Word;
  /** Whether it touches a cell outside its array, and so ends the thread. */
  readonly outside?: boolean;
}

/** Each way through a test. */
export interface Tested {
  readonly yes: readonly Move[];
  readonly no: readonly Move[];
  readonly outside: readonly Move[];
}

export function labelMark(label: string): string {
  return `@${label}`;
}

/** Gives the moves of the commands and tests in one scope. */
export class Moves {
  constructor(
    readonly scope: Scope,
    /** Gathers every label and command that is met, whether or not a step can pass it. */
    private readonly marks: Set<string>,
    private readonly checkJump: (jump: Word) => void,
  ) {}

  move(transition: Transition, spellings: readonly string[], labels: readonly Word[]): Move {
    const marks = [...spellings, ...labels.map(({ text }) => labelMark(text))];
    for (const mark of marks) this.marks.add(mark);
    return { transition, text: spellings[0] ?? "", marks };
  }

  /** The failing move of what has been translated, if it can fail. It finds no test true or false. */
  private outside(effect: Effect, spellings: readonly string[], labels: readonly Word[]): Move[] {
    const transition = effect.outside();
    if (isFalse(transition.guard)) return [];
    const own = spellings.filter((spelling) => !spelling.startsWith("["));
    return [{ ...this.move(transition, own, labels), text: `${spellings[0]} is out of bounds`, outside: true }];
  }

  /** The moves of a command whose transitions `translate` gives, and its failure. */
  of(command: Command, labels: readonly Word[], translate: (effect: Effect) => readonly Transition[]): Move[] {
    const effect = new Effect(this.scope);
    const spellings = commandSpellings(command);
    const moves = translate(effect).map((transition) => this.move(transition, spellings, labels));
    return [...moves, ...this.outside(effect, spellings, labels)];
  }

  command(command: Command, labels: readonly Word[]): Move[] {
    const moves = this.of(command, labels, (effect) => effect.command(command));
    if (command.kind !== "break" && command.kind !== "continue") return moves;
    const jump = { text: command.kind, position: command.position };
    this.checkJump(jump);
    return moves.map((move) => ({ ...move, jump }));
  }

  test(test: Expression, labels: readonly Word[]): Tested {
    const effect = new Effect(this.scope);
    const { yes, no } = effect.test(test);
    const moves = (transitions: readonly Transition[], outcome: boolean) =>
      transitions.map((transition) => this.move(transition, outcomeSpellings(test, outcome), labels));
    const outside = this.outside(effect, outcomeSpellings(test, true), labels);
    return { yes: moves(yes, true), no: moves(no, false), outside };
  }

  /** The transition that finds a condition false. */
  refuting(condition: Expression): Transition {
    return new Effect(this.scope).guard(condition).no[0];
  }

  /** The idle move of a thread that waits for one of the conditions. `blocked` is when it has no other, if that can be said. */
  waiting(conditions: readonly Expression[]): { idle: Move; blocked?: Formula } {
    const guards = conditions.map((condition) => new Effect(this.scope).guard(condition));
    const transition = guards.map(({ no }) => no[0]).reduce(compose);
    const idle = { transition, text: `idle at await ${conditions.map(spell).join(" or ")}`, marks: [] };
    if ([...readsOf(transition)].some(isChoice)) return { idle };
    const unsure = guards.filter(({ yes, no }) => !isFalse(simplify(and(yes[0].guard, no[0].guard))));
    return { idle, blocked: and(transition.guard, all(unsure.map(({ yes }) => not(yes[0].guard)))) };
  }
}
