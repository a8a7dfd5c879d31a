// Everything that is known of each operator. The checker trusts this table, and its columns must agree.
import { cellValue, fill, select, store } from "./arrays.ts";
import { at } from "./collections.ts";
import { conditionOf, indicator, ite } from "./conditionals.ts";
import { all, comparesToZero, comparison, type Formula, some } from "./formula.ts";
import { euclideanQuotient, euclideanRemainder } from "./integers.ts";
import { bindings, boundName, forall } from "./quantifiers.ts";
import type { SmtWriter } from "./smtlib.ts";
import { divide, evaluateTerm, isConstant, multiply, nameOf, remainder, type Term, type Values } from "./term.ts";
import { type Spelling, showFormula, showQuantifier, showTerm } from "./text.ts";

export type Operator =
  ("*" | "/" | "%") | (">=" | "==" | "!=" | "and" | "or" | "forall" | "ite") | ("select" | "store" | "fill");

type Operands = readonly Term[];

export interface OperatorRow {
  readonly arity: number | "two or more";
  /** Its first operand is a variable, which is bound in the second. */
  readonly binds?: true;
  /** Its value is 1 or 0, for a condition that holds or fails. */
  readonly isIndicator?: true;
  /** Its normal form. */
  build(operands: Operands): Term;
  value(operands: Operands, values: Values): bigint;
  smtlib(operands: Operands, writer: SmtWriter, key: string): string;
  /** What `parseTerm` reads back. An operator that is a word is read as `word(a, b)`. */
  text(operands: Operands, spelling: Spelling): string;
}

function infix(sign: string): OperatorRow["text"] {
  return (operands, spelling) =>
    operands
      .map((operand) => showTerm(operand, spelling))
      .map((text) => (/[ *-]/.test(text) ? `(${text})` : text))
      .join(` ${sign} `);
}

function call(word: string): OperatorRow["text"] {
  return (operands, spelling) => `${word}(${operands.map((operand) => showTerm(operand, spelling)).join(", ")})`;
}

function division(sign: "/" | "%"): OperatorRow {
  const word = sign === "/" ? "div" : "mod";
  return {
    arity: 2,
    build: (operands) => (sign === "/" ? divide : remainder)(at(operands, 0), at(operands, 1)),
    value: (operands, values) =>
      (sign === "/" ? euclideanQuotient : euclideanRemainder)(
        evaluateTerm(at(operands, 0), values),
        evaluateTerm(at(operands, 1), values),
      ),
    smtlib(operands, writer) {
      const [a, b] = operands.map((operand) => writer.term(operand));
      if (isConstant(at(operands, 1))) return `(${word} ${a} ${b})`;
      // SMT-LIB leaves division by zero open, and a model must mean what `value` computes.
      // Each operand is written once, or nested divisions would double the text at each level.
      return `(let ((a ${a}) (b ${b})) (ite (= b 0) ${sign === "/" ? "0" : "a"} (${word} a b)))`;
    },
    text: infix(sign),
  };
}

function condition(
  arity: OperatorRow["arity"],
  formulaOf: (operands: Operands) => Formula,
  holds: (operands: Operands, values: Values) => boolean,
): OperatorRow {
  return {
    arity,
    isIndicator: true,
    build: (operands) => indicator(formulaOf(operands)),
    value: (operands, values) => (holds(operands, values) ? 1n : 0n),
    smtlib: (operands, writer) => `(ite ${writer.formula(formulaOf(operands))} 1 0)`,
    text: (operands, spelling) => `(${showFormula(formulaOf(operands), spelling)} ? 1 : 0)`,
  };
}

function relation(kind: ">=" | "==" | "!="): OperatorRow {
  return condition(
    1,
    (operands) => comparison(kind, at(operands, 0)),
    (operands, values) => comparesToZero(kind, evaluateTerm(at(operands, 0), values)),
  );
}

function junction(kind: "and" | "or"): OperatorRow {
  return condition(
    "two or more",
    (operands) => (kind === "and" ? all : some)(operands.map(conditionOf)),
    (operands, values) => operands[kind === "and" ? "every" : "some"]((part) => evaluateTerm(part, values) !== 0n),
  );
}

function noInteger(): never {
  throw new RangeError("an array is used as an integer");
}

export const OPERATORS: Readonly<Record<Operator, OperatorRow>> = {
  "*": {
    arity: "two or more",
    build: (operands) => operands.reduce((product, factor) => multiply(product, factor)),
    value: (operands, values) => operands.reduce((product, factor) => product * evaluateTerm(factor, values), 1n),
    smtlib: (operands, writer) => `(* ${operands.map((operand) => writer.term(operand)).join(" ")})`,
    text: infix("*"),
  },
  "/": division("/"),
  "%": division("%"),
  ">=": relation(">="),
  "==": relation("=="),
  "!=": relation("!="),
  and: junction("and"),
  or: junction("or"),
  forall: {
    arity: 4,
    binds: true,
    isIndicator: true,
    build: (operands) =>
      indicator(forall(boundName({ operands }), at(operands, 2), at(operands, 3), conditionOf(at(operands, 1)))),
    value(operands, values) {
      const [low, high] = [evaluateTerm(at(operands, 2), values), evaluateTerm(at(operands, 3), values)];
      for (const [, inner] of bindings(operands, values, low, high)) {
        if (evaluateTerm(at(operands, 1), inner) === 0n) return 0n;
      }
      return 1n;
    },
    smtlib: (_, writer, key) => `(ite ${writer.opaque(key)} 1 0)`,
    text: (operands, spelling) => `(${showQuantifier(operands, true, spelling)} ? 1 : 0)`,
  },
  ite: {
    arity: 3,
    build: (operands) => ite(conditionOf(at(operands, 0)), at(operands, 1), at(operands, 2)),
    value: (operands, values) =>
      evaluateTerm(at(operands, evaluateTerm(at(operands, 0), values) === 0n ? 2 : 1), values),
    smtlib: (operands, writer) =>
      `(ite ${writer.formula(conditionOf(at(operands, 0)))} ${writer.term(at(operands, 1))} ${writer.term(at(operands, 2))})`,
    text(operands, spelling) {
      const [first, second] = operands.slice(1).map((operand) => showTerm(operand, spelling));
      return `(${showFormula(conditionOf(at(operands, 0)), spelling)} ? ${first} : ${second})`;
    },
  },
  select: {
    arity: 2,
    build: (operands) => select(at(operands, 0), at(operands, 1)),
    value: (operands, values) =>
      cellValue(values, nameOf(at(operands, 0)) as string, evaluateTerm(at(operands, 1), values)),
    smtlib: (operands, writer) => writer.cell(nameOf(at(operands, 0)) as string, at(operands, 1)),
    text: (operands, spelling) => `${showTerm(at(operands, 0), spelling)}[${showTerm(at(operands, 1), spelling)}]`,
  },
  store: {
    arity: 3,
    build: (operands) => store(at(operands, 0), at(operands, 1), at(operands, 2)),
    value: noInteger,
    smtlib: noInteger,
    text: call("store"),
  },
  fill: {
    arity: 5,
    binds: true,
    build: (operands) =>
      fill(at(operands, 4), boundName({ operands }), at(operands, 2), at(operands, 3), at(operands, 1)),
    value: noInteger,
    smtlib: noInteger,
    text: call("fill"),
  },
};
