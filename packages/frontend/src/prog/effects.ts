import {
  add,
  all,
  and,
  at,
  constant,
  eq,
  FALSE,
  type Formula,
  fill,
  forall,
  ge,
  not,
  store,
  subtract,
  type Term,
  TRUE,
  termKey,
  variable,
} from "@proofspace/logic";
import type { Position, Transition } from "@proofspace/program";
import { InputError } from "../errors.ts";
import { checkPaths } from "../limits.ts";
import { type Case, casesOf } from "./cases.ts";
import { Translator } from "./expressions.ts";
import { isNatural } from "./ranges.ts";
import { type Scope, type Sort, type Stored, sortOfType, type Type } from "./scope.ts";
import { checkArity, mismatch } from "./sorts.ts";
import type { Call, Command, Expression, Place } from "./syntax.ts";
import { contentOf, type Target } from "./terms.ts";
import { isPlace } from "./walk.ts";

type Write = readonly [Target, Term];

/** One way for a command to go. */
interface Way {
  readonly guard: Formula;
  readonly writes: readonly Write[];
}

/** The call, if the expression is one of a built-in operation that writes. */
function operationOf(expression: Expression, name: RegExp, { procedures }: Scope): Call | undefined {
  return expression.kind === "call" && name.test(expression.text) && !procedures.has(expression.text)
    ? expression
    : undefined;
}

/** What one command or test does. Its `outside()` is the failure of all that has been translated. */
export class Effect extends Translator {
  /** Everything is read before anything is written. Of two writes to one cell, the first stands. */
  private perform({ guard, writes }: Way, position: Position): Transition {
    const updates = new Map<string, Term>();
    for (const [{ stored, index }, value] of writes) {
      if (!index && updates.has(stored.name)) throw new InputError("this writes the same variable twice", position);
      updates.set(stored.name, index ? variable(stored.name) : value);
    }
    for (const [{ stored, index }, value] of writes.toReversed()) {
      if (index) updates.set(stored.name, store(updates.get(stored.name) as Term, index, value));
    }
    return this.transition(
      all([guard, ...writes.map(([{ stored }, value]) => this.fits(value, stored.type))]),
      updates,
    );
  }

  private fits(value: Term, type: Type | undefined): Formula {
    return type === "nat" && !isNatural(value, this.scope) ? ge(value, 0) : TRUE;
  }

  /** The values that an expression may give to a variable of the type. */
  private values(expression: Expression, type: Type): Case[] {
    if (type !== "bool") return casesOf(this.term(expression, sortOfType(type)));
    const { yes, no } = this.condition(expression);
    return [yes, no].map((guard, index) => ({ guard, value: constant(1 - index) }));
  }

  private writing(target: Target, values: readonly Case[]): Way[] {
    return values.map(({ guard, value }) => ({ guard, writes: [[target, value]] }));
  }

  typed(place: Expression, sort: Sort | undefined): Target {
    if (!isPlace(place)) throw new InputError("expected a variable or a cell", place.position);
    const target = this.locate(place);
    const found = sortOfType(target.stored.type);
    if (sort && found !== sort) throw mismatch(place, found, sort);
    return target;
  }

  private adding(target: Target, operator: string, amount: Term): Way[] {
    return this.writing(target, casesOf((operator.startsWith("+") ? add : subtract)(contentOf(target), amount)));
  }

  /** The ways of `swap` or `fetch_add`, and the place whose old value it gives. */
  private exchange(call: Call): { ways: Way[]; place: Target } {
    checkArity(call, 2);
    const place = this.typed(at(call.operands, 0), call.text === "swap" ? undefined : "number");
    const value = at(call.operands, 1);
    if (call.text === "swap") return { ways: this.writing(place, this.values(value, place.stored.type)), place };
    return { ways: this.adding(place, "+", this.number(value)), place };
  }

  /** The ways for a `cas`, under any number of `!`, to be true and to be false. */
  private comparing(expression: Expression): { yes: Way[]; no: Way[] } | undefined {
    if (expression.kind === "prefix" && expression.text === "!") {
      const inner = this.comparing(expression.operand);
      return inner && { yes: inner.no, no: inner.yes };
    }
    const call = operationOf(expression, /^cas$/, this.scope);
    if (!call) return undefined;
    checkArity(call, 3);
    const place = this.typed(at(call.operands, 0), undefined);
    const [held, { type }] = [contentOf(place), place.stored];
    const expected = this.term(at(call.operands, 1), sortOfType(type));
    const isTruth = type === "bool" && expected.summands.length === 0;
    const equal = isTruth ? (expected.constant === 1n ? ge(held, 1) : ge(0, held)) : eq(held, expected);
    const yes = this.writing(place, this.values(at(call.operands, 2), type));
    return {
      yes: yes.map((way) => ({ ...way, guard: and(equal, way.guard) })),
      no: [{ guard: not(equal), writes: [] }],
    };
  }

  /** The transitions that find a test true, and false. */
  test(test: Expression): { yes: Transition[]; no: Transition[] } {
    const compared = this.comparing(test);
    if (!compared) return this.guard(test);
    const perform = (way: Way) => this.perform(way, test.position);
    return { yes: compared.yes.map(perform), no: compared.no.map(perform) };
  }

  guard(condition: Expression): { yes: [Transition]; no: [Transition] } {
    const { yes, no } = this.condition(condition);
    return { yes: [this.transition(yes)], no: [this.transition(no)] };
  }

  private assignment(place: Place, value: Expression): Way[] {
    const target = this.locate(place);
    const giving = (ways: readonly Way[], result: Term) =>
      ways.map(({ guard, writes }): Way => ({ guard, writes: [[target, result], ...writes] }));
    const expect = (found: Sort) => {
      if (found !== sortOfType(target.stored.type)) throw mismatch(value, found, sortOfType(target.stored.type));
    };
    const compared = this.comparing(value);
    if (compared) {
      expect("bool");
      return [...giving(compared.yes, constant(1)), ...giving(compared.no, constant(0))];
    }
    const call = operationOf(value, /^(swap|fetch_add)$/, this.scope);
    if (!call) return this.writing(target, this.values(value, target.stored.type));
    const exchanged = this.exchange(call);
    expect(sortOfType(exchanged.place.stored.type));
    return giving(exchanged.ways, contentOf(exchanged.place));
  }

  private ways(command: Command): Way[] {
    if (command.kind === "call") {
      const compared = this.comparing(command);
      return compared ? [...compared.yes, ...compared.no] : this.exchange(command).ways;
    }
    if (command.kind === "assign") {
      if (command.operator === "=") return this.assignment(command.target, command.value);
      return this.adding(this.typed(command.target, "number"), command.operator, this.number(command.value));
    }
    if (command.kind !== "count") return [{ guard: TRUE, writes: [] }];
    const target = command.target && this.typed(command.target, "number");
    const counter = this.typed(command.counter, "number");
    const kept: Write[] = target ? [[target, contentOf(counter)]] : [];
    return this.adding(counter, command.operator, constant(1)).map((way) => ({
      ...way,
      writes: [...kept, ...way.writes],
    }));
  }

  command(command: Command): Transition[] {
    if ("condition" in command) return this.guard(command.condition).yes;
    if (command.kind === "fill") return [this.filling(command)];
    return this.ways(command).map((way) => this.perform(way, command.position));
  }

  private filling({ threads, target, value }: Command & { kind: "fill" }): Transition {
    const { guard, name, written } = this.forEachThread(at(threads, 0), (bound, { low, high }) => {
      const { stored, index } = this.locate(target);
      if (threads.length > 1 || !index || termKey(index) !== termKey(variable(bound)))
        throw new InputError("this statement has the form `forall j. a[j] = e`", target.position);
      const term = this.term(value, sortOfType(stored.type));
      const written = fill(variable(stored.name), bound, low, high, term);
      return { guard: forall(bound, low, high, this.fits(term, stored.type)), name: stored.name, written };
    });
    return this.transition(guard, [[name, written]]);
  }

  /** The step of a call that gives each parameter its argument. */
  binding(parameters: readonly Stored[], call: Call): Transition[] {
    let ways: Way[] = [{ guard: TRUE, writes: [] }];
    for (const [index, stored] of parameters.entries()) {
      const own = this.writing({ stored }, this.values(at(call.operands, index), stored.type));
      ways = ways.flatMap((way) =>
        own.map((next) => ({ guard: and(way.guard, next.guard), writes: [...way.writes, ...next.writes] })),
      );
      ways = ways.filter(({ guard }) => guard !== FALSE);
      checkPaths(ways.length, call.position);
    }
    return ways.map((way) => this.perform(way, call.position));
  }

  /** The step of `return value`. The caller's place, if there is one, is read in the caller's scope. */
  returning(value: Expression, result: Type | undefined, caller?: { place: Place; scope: Scope }): Transition[] {
    const target = caller && this.within(caller.scope, () => this.typed(caller.place, result && sortOfType(result)));
    const sort = target ? sortOfType(target.stored.type) : (this.sortOf(value) ?? "number");
    return this.values(value, result ?? (sort === "number" ? "int" : sort)).map(({ guard, value: term }) =>
      this.perform(
        { guard: and(guard, this.fits(term, result)), writes: target ? [[target, term]] : [] },
        value.position,
      ),
    );
  }
}
