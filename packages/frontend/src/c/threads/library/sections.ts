// What the library's functions are written with. Each is one step or two, over the parts of its object.
import { type Formula, type Term, type TermLike, toTerm } from "@proofspace/logic";
import type { Address } from "../../graph/edges.ts";
import type { Context, Integer, Pointer, Value } from "../../lower/context.ts";
import { INT, integerType, sizeOf, type Type } from "../../lower/types.ts";
import { integer, register, resultOf, termsOf } from "../../lower/values.ts";
import { malformed, type Syntax } from "../../text/syntax.ts";
import type { Action } from "../actions.ts";
import type { Part } from "../model/model.ts";
import type { Threading } from "../threading.ts";

/** A call of a function of the library. */
export class Call {
  constructor(
    readonly c: Context,
    readonly threads: Threading,
    readonly node: Syntax,
    readonly name: string,
    readonly values: readonly Value[],
  ) {}

  argument(index: number): Value {
    return this.values[index] ?? malformed(this.node, `${this.name} needs more arguments`);
  }

  pointer(index: number): Pointer {
    const value = this.argument(index);
    return value.kind === "pointer" ? value : malformed(this.node, `${this.name} needs a pointer`);
  }

  object(index: number): Parts {
    const pointer = this.pointer(index);
    return new Parts(this.c, pointer, sizeOf(pointer.type.target, this.c.dialect.model) ?? toTerm(1));
  }
}

export type Meaning = (call: Call) => Value;

/** A part is a number of any size. */
const PART = integerType(64, true);

/** One of the library's objects. */
export class Parts {
  constructor(
    private readonly c: Context,
    private readonly address: Address,
    private readonly bytes: Term = toTerm(1),
  ) {}

  load(part: Part, type: Type): Value {
    return resultOf(this.c, { kind: "read", address: this.address, bytes: this.bytes, type, operands: [], part });
  }

  store(part: Part, value: Value): void {
    const { address, bytes } = this;
    this.c.flow.perform({ kind: "write", address, bytes, type: value.type, operands: termsOf(value), part });
  }

  get(part: Part): Term {
    return (this.load(part, PART) as Integer).term;
  }

  set(part: Part, value: TermLike): void {
    this.store(part, integer(PART, toTerm(value), {}));
  }
}

export function act(c: Context, action: Action): void {
  c.flow.perform({ kind: "thread", action });
}

/** An action after which the thread does not go on here. */
export function leave(c: Context, action: Action): void {
  act(c, action);
  c.flow.here = c.flow.location();
}

export function atomically<T>(c: Context, body: () => T): T {
  act(c, { kind: "begin" });
  const result = body();
  act(c, { kind: "end" });
  return result;
}

/** Goes on only if the condition holds. Otherwise the thread has no step. */
export function only(c: Context, condition: Formula): void {
  c.flow.step({ guard: condition, effect: { kind: "halt" } });
}

/** Any one of the ways whose condition holds. Each gives the call's result, or leaves. */
export function oneOf(c: Context, ...ways: readonly (readonly [Formula, () => TermLike | undefined])[]): Integer {
  const { flow } = c;
  const [start, result] = [flow.here, register(c, INT)];
  const ends = ways.map(([guard, body]) => {
    flow.here = start;
    flow.step({ guard });
    const value = toTerm(body() ?? 0);
    flow.assign(result.names.map((name) => [name, value]));
    return flow.here;
  });
  flow.resume(ends);
  return result.value as Integer;
}

export function idle(c: Context): undefined {
  leave(c, { kind: "idle" });
}

/** Goes on where the condition fails. Where it holds, anything may follow. */
export function unmodelledIf(c: Context, condition: Formula, construct: string): void {
  const { yes, no } = c.flow.branch(condition);
  c.flow.resume(yes);
  if (yes.length > 0) leave(c, { kind: "unmodelled", construct });
  c.flow.resume(no);
}
