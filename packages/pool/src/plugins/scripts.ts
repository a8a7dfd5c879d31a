// A problem over the integers as text for other tools: SMT-LIB definitions, and a transition system in the ARI format.
import {
  all,
  and,
  at,
  declarationOf,
  eq,
  type Formula,
  numeral,
  range,
  SmtWriter,
  symbolOf,
  type Term,
  variable,
} from "@proofspace/logic";
import { after, choiceName, type Transition } from "@proofspace/program";
import type { RankingProblem } from "@proofspace/ranking";
import { overIntegers, withoutDivisions } from "./integers.ts";

function next(name: string): string {
  return `${name}~next`;
}

/** The step as a relation between each variable and its `next`. */
function relationOf({ guard, updates }: Transition, variables: readonly string[]): Formula {
  return and(guard, all(variables.map((name) => eq(variable(next(name)), updates.get(name) ?? variable(name)))));
}

/** Declares the variables, their next values and the choices, and defines each fact, entry and edge over them. */
export function toSmtlib({ variables, facts, entries, edges }: RankingProblem): string {
  const choices = range([...entries, ...edges].reduce((most, step) => Math.max(most, step.choices), 0)).map(choiceName);
  const define = (kind: string) => (formula: Formula, index: number) =>
    `(define-fun ${kind}${index} () Bool ${new SmtWriter().formula(formula)})`;
  return [
    ...[...variables, ...variables.map(next), ...choices].map((name) => declarationOf(symbolOf(name), "Int")),
    ...facts.map(define("fact")),
    ...entries.map((entry) => relationOf(entry, variables)).map(define("entry")),
    ...edges.map((edge) => relationOf(edge, variables)).map(define("edge")),
    "",
  ].join("\n");
}

function applied(head: string, parts: readonly string[]): string {
  return parts.length === 0 ? head : `(${head} ${parts.join(" ")})`;
}

/** Writes only what the competition's own files use, and `or`. */
class AriWriter {
  private readonly names = new Map<string, string>();

  constructor(variables: readonly string[]) {
    for (const [index, name] of variables.entries()) {
      const stem = `${name.replace(/\W/g, "_").replace(/^(?![a-z])/i, "v")}_${index}`;
      this.names.set(name, stem).set(next(name), `${stem}P`);
    }
  }

  name(name: string): string {
    return this.names.get(name) ?? name.replace("?", "choice");
  }

  private term({ constant, summands }: Term): string {
    const parts = summands.map(({ coefficient, key, operation }) => {
      const factor = operation
        ? applied(
            "*",
            operation.operands.map((operand) => this.term(operand)),
          )
        : this.name(key);
      return coefficient === 1n ? factor : `(* ${numeral(coefficient)} ${factor})`;
    });
    if (constant !== 0n || parts.length === 0) parts.push(numeral(constant));
    return parts.length === 1 ? at(parts, 0) : applied("+", parts);
  }

  formula(formula: Formula): string {
    if ("operands" in formula) {
      if (formula.operands.length === 0) return formula.kind === "and" ? "(= 0 0)" : "(= 0 1)";
      return applied(
        formula.kind,
        formula.operands.map((operand) => this.formula(operand)),
      );
    }
    if (formula.kind === "proposition") throw new RangeError("a problem has no Boolean unknowns");
    const sides = `${this.term({ ...formula.term, constant: 0n })} ${numeral(-formula.term.constant)}`;
    return formula.kind === "!="
      ? `(or (< ${sides}) (> ${sides}))`
      : `(${formula.kind === "==" ? "=" : ">="} ${sides})`;
  }
}

/** A transition system whose runs are those of the problem, from its entries and within its facts. */
export function toAri(whole: RankingProblem): string {
  const { problem, exact } = overIntegers(whole);
  const { variables, facts, entries, edges } = problem;
  const writer = new AriWriter(variables);
  const state = (location: string, names: readonly string[]) =>
    applied(
      location,
      names.map((name) => writer.name(name)),
    );
  const rule = (source: string, step: Transition & { readonly target: number }, known: readonly Formula[]) => {
    const guard = and(...known, step.guard, after(step, at(facts, step.target)));
    const relation = writer.formula(relationOf(withoutDivisions({ ...step, guard }), variables));
    return `(rule ${state(source, variables)} ${state(`l${step.target}`, variables.map(next))} :guard ${relation})`;
  };
  const sort = variables.length === 0 ? "Int" : `(-> ${"Int ".repeat(variables.length)}Int)`;
  return [
    ...(exact ? [] : ["; Cells of arrays, quantifiers and bit operations are replaced by arbitrary values."]),
    "(format LCTRS)",
    "(theory Ints)",
    ...["start", ...facts.map((_, location) => `l${location}`)].map((name) => `(fun ${name} ${sort})`),
    "(entrypoint start)",
    ...entries.map((entry) => rule("start", entry, [])),
    ...edges.map((edge) => rule(`l${edge.source}`, edge, [at(facts, edge.source)])),
    "",
  ].join("\n");
}
