import {
  all,
  and,
  at,
  eq,
  exists,
  type Formula,
  forall,
  ge,
  gt,
  isConstant,
  le,
  lt,
  ne,
  not,
  or,
  some,
  subtract,
  type Term,
  TRUE,
  truth,
  variable,
} from "@proofspace/logic";
import type { Transition } from "@proofspace/program";
import { InputError, Unsupported } from "../errors.ts";
import { checkExpansion, checkNesting } from "../limits.ts";
import { compareByCases } from "./cases.ts";
import type { Span } from "./identities.ts";
import { withNames } from "./scope.ts";
import { mismatch } from "./sorts.ts";
import { spell } from "./spelling.ts";
import type { Binder, Expression, Infix, Quantified, Word } from "./syntax.ts";
import { TermTranslator } from "./terms.ts";
import { holdsPart } from "./walk.ts";

/** When a condition can be true, and when it can be false. With `nondet()` in it, both may hold. */
export interface Outcomes {
  readonly yes: Formula;
  readonly no: Formula;
}

const RELATIONS = new Map(Object.entries({ "<": lt, "<=": le, ">": gt, ">=": ge, "==": eq, "!=": ne }));
/** No quantifier over more threads than this is written out. */
const MOST_INSTANCES = 32;

export const decided = (yes: Formula): Outcomes => ({ yes, no: not(yes) });
const opposite = ({ yes, no }: Outcomes): Outcomes => ({ yes: no, no: yes });

/** Gives the meaning of one step's expressions, conditions among them. */
export class Translator extends TermTranslator {
  /** Comparing two conditions writes each out twice, and a quantifier over a fixed number of threads once for each. */
  private copies = 1;
  private binders = 0;
  /** Whether the outcome of a `nondet()` decides what else is evaluated, so that it has to be a choice. */
  private exact = false;

  /** A transition that makes the choices of all that has been translated, and passes its checks. */
  transition(guard: Formula, updates: Iterable<readonly [string, Term]> = []): Transition {
    return {
      guard: all([...this.ranges, this.checks.passed(), guard]),
      updates: new Map(updates),
      choices: this.choices,
    };
  }

  /** The transition that touches a cell outside its array. */
  outside(): Transition {
    return { guard: all([...this.ranges, this.checks.outside()]), updates: new Map(), choices: this.choices };
  }

  formula(expression: Expression): Formula {
    return this.outcomes(expression, true).yes;
  }

  condition(expression: Expression): Outcomes {
    const isChecked = (part: Expression) =>
      part.kind === "cell" ||
      (part.kind === "infix" &&
        part.operators.some(
          ({ text }, index) => /[/%]/.test(text) && this.isOpenDivisor(at(part.operands, index + 1)),
        ));
    return this.outcomes(expression, holdsPart(expression, isChecked));
  }

  private isOpenDivisor(divisor: Expression): boolean {
    const isFixed = (part: Expression) => {
      const found = part.kind === "name" && this.scope.names.get(part.text);
      return part.kind === "name" && (!found || (found.kind === "variable" && found.fixed));
    };
    return holdsPart(divisor, isFixed);
  }

  private outcomes(expression: Expression, exact: boolean): Outcomes {
    const outer = this.exact;
    this.exact = exact;
    const outcomes = this.part(expression);
    this.exact = outer;
    return outcomes;
  }

  protected override choice(origin: Expression): Term {
    if (this.binders > 0) throw new Unsupported("a choice under a quantifier", origin.position);
    return super.choice(origin);
  }

  private part(expression: Expression): Outcomes {
    const sort = this.sortOf(expression) ?? "bool";
    if (sort !== "bool") {
      this.term(expression, sort);
      throw mismatch(expression, sort, "bool");
    }
    switch (expression.kind) {
      case "truth":
        return decided(truth(expression.text === "true"));
      case "prefix":
        return opposite(this.part(expression.operand));
      case "quantifier":
        return this.quantified(expression, expression.threads);
      case "ternary": {
        const { test, ifTrue, ifFalse } = this.copied(2, expression, () =>
          this.branches(expression, (each) => this.part(each)),
        );
        const either = (outcome: keyof Outcomes) => or(and(test, ifTrue[outcome]), and(not(test), ifFalse[outcome]));
        return { yes: either("yes"), no: either("no") };
      }
      case "infix":
        if (!RELATIONS.has(at(expression.operators, 0).text)) return this.connected(expression);
    }
    return this.atom(expression);
  }

  /** A comparison, a `bool` that is read, or a choice. */
  protected atom(expression: Expression): Outcomes {
    if (expression.kind === "infix") return this.comparison(expression);
    if (expression.kind === "name" || expression.kind === "cell") return decided(ge(this.read(expression), 1));
    if (this.sortOf(expression) && expression.kind === "call") return decided(ge(this.call(expression, "bool"), 1));
    return this.exact ? decided(ge(this.choice(expression), 1)) : { yes: TRUE, no: TRUE };
  }

  private copied<Result>(times: number, expression: Expression, translate: () => Result): Result {
    const outer = this.copies;
    this.copies *= times;
    checkExpansion(this.copies * spell(expression).length, expression.position);
    const result = translate();
    this.copies = outer;
    return result;
  }

  /** `a -> b -> c` is `!a || !b || c`. An operand is touched only if those before it leave the value open. */
  private connected({ operands, operators }: Infix<Expression>): Outcomes {
    const { text } = at(operators, 0);
    const parts: Outcomes[] = [];
    const open = () => all(parts.map((part) => (text === "&&" ? part.yes : part.no)));
    for (const [index, operand] of operands.entries()) {
      const part = this.checks.mapped(
        () => this.part(operand),
        (holds) => {
          checkNesting(index, operand.position);
          return or(not(open()), holds);
        },
      );
      parts.push(text === "->" && index < operators.length ? opposite(part) : part);
    }
    const [yes, no] = [parts.map((part) => part.yes), parts.map((part) => part.no)];
    return text === "&&" ? { yes: all(yes), no: some(no) } : { yes: some(yes), no: all(no) };
  }

  /** Translates with a name bound to each thread in turn. The checks must pass for all of them. */
  forEachThread<Result>(binder: Binder, translate: (name: string, span: Span) => Result): Result {
    const { identities } = this.scope;
    const of = binder.of && identities.kindOf(binder.of);
    const span = identities.span(of);
    const name = `#thread${this.binders++}`;
    checkNesting(this.binders, binder.position);
    const scope = withNames(this.scope, [[binder.text, { kind: "thread", term: variable(name), of }]]);
    const result = this.checks.mapped(
      () => this.within(scope, () => translate(name, span)),
      (holds) => forall(name, span.low, span.high, holds),
    );
    this.binders--;
    return result;
  }

  private quantified(expression: Quantified<Expression>, [binder, ...rest]: readonly Binder[]): Outcomes {
    if (!binder) return this.part(expression.body);
    return this.forEachThread(binder, (name, { low, high }) => {
      const length = subtract(high, low);
      const times = isConstant(length) ? Math.min(Number(length.constant), MOST_INSTANCES) : 1;
      const { yes, no } = this.copied(times, expression, () => this.quantified(expression, rest));
      const [ifYes, ifNo] = expression.text === "forall" ? [forall, exists] : [exists, forall];
      return { yes: ifYes(name, low, high, yes), no: ifNo(name, low, high, no) };
    });
  }

  private comparison(infix: Infix<Expression>): Outcomes {
    const { operands, operators } = infix;
    const sorts = /^[=!]/.test(at(operators, 0).text) ? operands.map((operand) => this.sortOf(operand)) : [];
    if (sorts.includes("bool")) return this.equivalence(infix);
    const sort = sorts.find((each) => each) ?? "number";
    const terms = operands.map((operand) => this.term(operand, sort));
    const link = ({ text }: Word, index: number) =>
      compareByCases(RELATIONS.get(text) ?? eq, at(terms, index), at(terms, index + 1));
    return decided(all(operators.map(link)));
  }

  private equivalence(infix: Infix<Expression>): Outcomes {
    for (const { position } of infix.operators.slice(1)) {
      throw new InputError("a chain compares only numbers; to compare conditions, use parentheses", position);
    }
    const [a, b] = this.copied(
      2,
      infix,
      () => [this.part(at(infix.operands, 0)), this.part(at(infix.operands, 1))] as const,
    );
    const same = { yes: or(and(a.yes, b.yes), and(a.no, b.no)), no: or(and(a.yes, b.no), and(a.no, b.yes)) };
    return at(infix.operators, 0).text === "==" ? same : opposite(same);
  }
}
