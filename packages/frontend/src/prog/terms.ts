import {
  add,
  and,
  at,
  constant,
  divide,
  type Formula,
  ge,
  indicator,
  inRange,
  isConstant,
  ite,
  le,
  negate,
  remainder,
  select,
  sum,
  type Term,
  variable,
} from "@proofspace/logic";
import { choiceName } from "@proofspace/program";
import { InputError } from "../errors.ts";
import { boundedProduct, checkNesting, checkTerm, integerOf } from "../limits.ts";
import { Checks } from "./checks.ts";
import { atLeast } from "./ranges.ts";
import { lookUp, lookUpStored, type Scope, type Sort, type Stored } from "./scope.ts";
import { checkArity, mismatch, sortOf, unknownFunction } from "./sorts.ts";
import type { Call, Expression, Infix, Place, Ternary } from "./syntax.ts";
import { holdsPart } from "./walk.ts";

/** A variable, or one cell of it. */
export interface Target {
  readonly stored: Stored;
  readonly index?: Term;
}

export function contentOf({ stored, index }: Target): Term {
  return index ? select(variable(stored.name), index) : variable(stored.name);
}

/** Checks the types of one step's expressions and gives their values, numbering the choices that they make. */
export abstract class TermTranslator {
  protected choices = 0;
  protected readonly ranges: Formula[] = [];
  protected checks = new Checks();

  constructor(public scope: Scope) {}

  /** A condition whose negation is its other outcome, so that any `nondet()` in it is a choice. */
  abstract formula(expression: Expression): Formula;

  within<Result>(scope: Scope, translate: () => Result): Result {
    const outer = this.scope;
    this.scope = scope;
    const result = translate();
    this.scope = outer;
    return result;
  }

  sortOf(expression: Expression): Sort | undefined {
    return sortOf(expression, this.scope, (call) => this.sortOfCall(call));
  }

  protected sortOfCall(call: Call): Sort | undefined {
    if (this.scope.procedures.has(call.text) || !/^(nondet|pos|min|max|count)$/.test(call.text))
      throw unknownFunction(call, this.scope);
    checkArity(call, call.text.startsWith("m") ? 2 : Number(call.text === "count"));
    return call.text === "nondet" ? undefined : "number";
  }

  number(expression: Expression): Term {
    return this.term(expression, "number");
  }

  /** A condition is 0 or 1, and a value of an enumeration is its place in the list. */
  term(expression: Expression, sort: Sort): Term {
    if (sort === "bool") return indicator(this.formula(expression));
    const found = this.sortOf(expression) ?? sort;
    if (found !== sort) throw mismatch(expression, found, sort);
    switch (expression.kind) {
      case "number":
        return constant(integerOf(expression.text, expression.position));
      case "name":
      case "cell":
        return this.read(expression);
      case "call":
        return this.call(expression, sort);
      case "ternary":
        return this.ternary(expression, sort);
      case "prefix":
        return negate(this.number(expression.operand));
      case "infix":
        return this.arithmetic(expression);
      default:
        throw new InputError("`*` stands only for a test; for any number, write `nondet()`", expression.position);
    }
  }

  protected read(place: Place): Term {
    const found = lookUp(this.scope, place);
    return place.kind === "name" && found.kind !== "variable" ? found.term : contentOf(this.locate(place));
  }

  locate(place: Place): Target {
    const stored = lookUpStored(this.scope, place, place.kind === "cell");
    return place.kind === "cell" ? this.cell(stored, this.number(place.index)) : { stored };
  }

  private cell(stored: Stored, index: Term): Target {
    const size = stored.array?.size;
    if (size) this.checks.add("index", this.inside(index, constant(0), size));
    return { stored, index };
  }

  protected inside(index: Term, low: Term, high: Term): Formula {
    return and(atLeast(index, low, this.scope), atLeast(high, add(index, 1), this.scope));
  }

  protected choice(_origin: Expression): Term {
    return variable(choiceName(this.choices++));
  }

  protected call(call: Call, sort: Sort): Term {
    if (call.text === "count") {
      const kind = at(call.operands, 0);
      if (kind.kind !== "name") throw new InputError("`count` takes the name of a kind of thread", kind.position);
      const term = this.scope.identities.countOf(this.scope.identities.kindOf(kind));
      const refusal = this.scope.refusal?.({ kind: "count", term });
      if (refusal) throw new InputError(`\`count\` ${refusal}`, call.position);
      return term;
    }
    if (call.text === "min" || call.text === "max") {
      const [a, b] = [this.number(at(call.operands, 0)), this.number(at(call.operands, 1))];
      for (const operand of [a, b]) checkTerm(operand, call.position);
      return ite((call.text === "min" ? le : ge)(a, b), a, b);
    }
    const choice = this.choice(call);
    if (call.text === "pos") this.ranges.push(ge(choice, 1));
    if (typeof sort === "object") this.ranges.push(inRange(choice, 0, sort.values.length));
    return choice;
  }

  /** The test of a `?:` and its two operands, of which only one is touched. */
  protected branches<Result>({ operands }: Ternary, translate: (operand: Expression) => Result) {
    const test = this.formula(operands[0]);
    const operand = (index: 1 | 2) => this.checks.under(test, index === 1, () => translate(operands[index]));
    return { test, ifTrue: operand(1), ifFalse: operand(2) };
  }

  private ternary(ternary: Ternary, sort: Sort): Term {
    const { test, ifTrue, ifFalse } = this.branches(ternary, (operand) => this.term(operand, sort));
    const term = ite(test, ifTrue, ifFalse);
    checkTerm(term, ternary.position);
    return term;
  }

  private arithmetic({ operands, operators }: Infix<Expression>): Term {
    if ("+-".includes(at(operators, 0).text)) {
      const terms = operands.map((operand) => this.number(operand));
      return sum(terms.map((term, index) => (operators[index - 1]?.text === "-" ? negate(term) : term)));
    }
    return operators.reduce(
      (left, { text, position }, index) => {
        const operand = at(operands, index + 1);
        const right = this.number(operand);
        checkNesting(index + 1, position);
        checkTerm(left, position);
        if (text === "*") return boundedProduct(left, right, position);
        if (isConstant(right) ? right.constant <= 0n : this.varies(operand)) {
          const allowed = "a positive constant, or be made of `N`, `count(kind)` and globals that no step writes";
          throw new InputError(`the right side of \`${text}\` must be ${allowed}`, operand.position);
        }
        this.checks.add("divisor", atLeast(right, 1, this.scope));
        return (text === "/" ? divide : remainder)(left, right);
      },
      this.number(at(operands, 0)),
    );
  }

  /** Whether the value may differ between threads, or between the steps of a run. */
  varies(expression: Expression): boolean {
    const { names, identities } = this.scope;
    return holdsPart(expression, (part) => {
      if (part.kind === "call") return !/^(min|max|count)$/.test(part.text);
      if (part.kind !== "name") return part.kind === "cell" || part.kind === "star" || part.kind === "quantifier";
      if (!names.has(part.text) && identities.kinds.some(({ name }) => name === part.text)) return false;
      const found = lookUp(this.scope, part);
      return found.kind === "variable" ? !found.fixed : found.kind === "self" || found.kind === "thread";
    });
  }
}
