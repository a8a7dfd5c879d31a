import {
  all,
  at,
  constant,
  type Formula,
  ge,
  isConstant,
  isFalse,
  le,
  not,
  type Term,
  TRUE,
  variable,
} from "@proofspace/logic";
import { choiceName } from "@proofspace/program";
import { Unsupported } from "../../errors.ts";
import type { Computation, Transfer } from "../graph/edges.ts";
import type { Context, Integer, Register, Value } from "./context.ts";
import type { Move } from "./flow.ts";
import type { Range } from "./ranges.ts";
import { BOOL, INT, type IntegerType, limitsOf, type Type } from "./types.ts";

export const FLOATING_POINT = "floating-point arithmetic";
export const CHOICE = variable(choiceName(0));

export function integer(type: IntegerType, term: Term, range: Range): Integer {
  return { kind: "integer", type, term, range: isConstant(term) ? { min: term.constant, max: term.constant } : range };
}

export function literal(value: bigint | number, type = INT): Integer {
  return integer(type, constant(value), {});
}

export function termsOf(value: Value): Term[] {
  return value.kind === "pointer" ? [value.base, value.offset] : value.term ? [value.term] : [];
}

export function inRange(term: Term, { min, max }: Range): Formula {
  return all([min === undefined ? TRUE : ge(term, min), max === undefined ? TRUE : le(term, max)]);
}

/** The bounds that a variable of the type always keeps. */
export function boundsOf({ dialect }: Pick<Context, "dialect">, type: IntegerType): Range {
  const wraps = dialect.integers === "c" && (!type.signed || type.bits < INT.bits);
  return wraps || type.bits === BOOL.bits ? limitsOf(type) : {};
}

/** The move that gives a variable any value of a type. An unsigned input is not negative, even where nothing wraps. */
export function anyInteger(c: Pick<Context, "dialect" | "threads">, name: string, type: IntegerType): Move {
  const range =
    c.dialect.machine || c.threads ? limitsOf(type) : { ...(type.signed ? {} : { min: 0n }), ...boundsOf(c, type) };
  return { guard: inRange(CHOICE, range), updates: new Map([[name, CHOICE]]), choices: 1, total: true };
}

/** The move that gives a variable any value that it could hold. */
export function forgetInteger(name: string, bounds: Range, approximates: string): Move {
  return { guard: inRange(CHOICE, bounds), updates: new Map([[name, CHOICE]]), choices: 1, total: true, approximates };
}

export function register(c: Context, type: Type, hint = "tmp"): Register {
  if (type.kind === "unknown") throw new Unsupported(`the type ${type.name}`, c.flow.position);
  if (type.kind === "integer") {
    const overflows = c.dialect.integers === "c" && type.signed && type.bits >= INT.bits;
    const name = c.variables.fresh(hint, overflows ? { bits: type.bits } : boundsOf(c, type));
    return { kind: "register", type, names: [name], value: integer(type, variable(name), boundsOf(c, type)) };
  }
  if (type.kind !== "pointer") {
    if (!c.dialect.objects || type.kind === "void")
      return { kind: "register", type, names: [], value: { kind: "opaque", type } };
    const name = c.variables.fresh(hint);
    if (type.kind !== "floating") c.variables.pointers.set(name, undefined);
    return { kind: "register", type, names: [name], value: { kind: "opaque", type, term: variable(name) } };
  }
  const [base, offset] = [c.variables.fresh(`${hint}.base`), c.variables.fresh(`${hint}.offset`)];
  c.variables.pointers.set(base, offset);
  const value = { kind: "pointer", type, base: variable(base), offset: variable(offset) } as const;
  return { kind: "register", type, names: [base, offset], value };
}

export function updatesOf({ names }: Register, value: Value): [string, Term][] {
  return names.map((name, index) => [name, at(termsOf(value), index)]);
}

/** Gives a register any value: as an input if no construct is named, and else in place of that construct. */
export function havoc(c: Context, { type, names }: Register, approximates?: string): void {
  if (type.kind === "integer") {
    const name = at(names, 0);
    c.flow.step(approximates ? forgetInteger(name, boundsOf(c, type), approximates) : anyInteger(c, name, type));
  } else if (names.length > 0) {
    const unknown = type.kind === "pointer" ? "an unknown pointer" : undefined;
    c.flow.step({ ...choosing(names), total: true, approximates: approximates ?? unknown });
  }
}

function choosing(names: readonly string[]): Move {
  return { updates: new Map(names.map((name, index) => [name, variable(choiceName(index))])), choices: names.length };
}

/** The value that an effect gives. */
export function resultOf(c: Context, effect: Transfer | Computation): Value {
  const { names, value } = register(c, effect.type);
  c.flow.step({ ...choosing(names), total: effect.kind === "compute", effect });
  return value;
}

/** An operation on bits or on floating point. Only where objects are followed is anything known of its result. */
export function computed(c: Context, operator: string, operands: readonly Value[], type: Type): Value {
  const terms = operands.flatMap(termsOf);
  if (!c.dialect.objects || terms.length < operands.length) return arbitrary(c, type, FLOATING_POINT);
  return resultOf(c, { kind: "compute", operator, from: at(operands, 0).type, type, operands: terms });
}

export function arbitrary(c: Context, type: Type, approximates?: string): Value {
  const result = register(c, type);
  havoc(c, result, approximates);
  return result.value;
}

/** A copy that later assignments do not change. */
export function saved(c: Context, value: Value): Value {
  if (termsOf(value).every(isConstant)) return value;
  const copy = register(c, value.type);
  c.flow.assign(updatesOf(copy, value));
  return copy.value;
}

export interface Case {
  readonly when: Formula;
  /** It may be `CHOICE`, if the case `approximates`. */
  readonly term: Term;
  readonly approximates?: string;
}

/** A value defined by cases that cover every state. Each becomes an edge, so that guards stay conjunctions. */
export function byCases(c: Context, type: IntegerType, range: Range, cases: readonly Case[]): Integer {
  const possible = cases.filter(({ when }) => !isFalse(when));
  const only = possible.length === 1 ? possible[0] : undefined;
  if (only && !only.approximates) return integer(type, only.term, range);
  const name = c.variables.fresh("tmp");
  c.flow.step(
    ...possible.map(({ when, term, approximates }) => ({
      guard: when,
      updates: new Map([[name, term]]),
      choices: Number(term === CHOICE),
      total: true,
      approximates,
    })),
  );
  return integer(type, variable(name), range);
}

export function indicator(c: Context, condition: Formula, type = INT): Integer {
  return byCases(c, type, limitsOf(BOOL), [
    { when: condition, term: constant(1) },
    { when: not(condition), term: constant(0) },
  ]);
}

export function letEscape(c: Context, value: Value): void {
  if (value.kind === "pointer") c.flow.perform({ kind: "escape", address: value });
  else if (value.kind === "opaque" && value.term && value.type.kind !== "floating") {
    c.flow.perform({ kind: "escape", address: { base: value.term, offset: constant(0) } });
  }
}
