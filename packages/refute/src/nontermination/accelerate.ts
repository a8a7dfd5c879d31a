import { ROUNDS } from "@proofspace/certificate";
import {
  add,
  all,
  at,
  constant,
  divide,
  eq,
  evaluate,
  evaluateTerm,
  FALSE,
  type Formula,
  ge,
  gt,
  isFalse,
  isJunction,
  lt,
  multiply,
  type Substitution,
  scale,
  simplify,
  substitute,
  substituteTerm,
  subtract,
  type Term,
  termKey,
  termVariables,
  type Valuation,
  variable,
} from "@proofspace/logic";
import { choiceName, isChoice, liveVariables, rewrite, type Transition, termAfter } from "@proofspace/program";
import { anchor } from "@proofspace/ranking";
import { type Path, stretchesOf } from "./path.ts";

/** A round of a cycle as some run took it. */
export interface Round {
  readonly before: Valuation;
  readonly choices: readonly bigint[];
}

const rounds = variable(ROUNDS);
const lastRound = subtract(rounds, 1);

/** The cycle with each choice at the distance from its bound that it had in the round. */
function determined(cycle: Path, { before, choices }: Round): { loop: Transition; choices: Term[] } {
  const anchored = anchor(cycle, "lower", false);
  const values = new Map(before);
  // A bound may read other choices, so the offsets take as many passes to settle as there are choices.
  for (const _ of choices) {
    for (const [index, value] of choices.entries()) {
      const missed = value - evaluateTerm(at(anchored.originals, index), values);
      values.set(choiceName(index), (values.get(choiceName(index)) ?? 0n) + missed);
    }
  }
  const offset = (name: string) => (isChoice(name) ? constant(values.get(name) ?? 0n) : undefined);
  return { loop: rewrite(anchored, offset), choices: anchored.originals.map((term) => substituteTerm(term, offset)) };
}

/** Convex comparisons that hold in the state, and that together imply the formula. */
function convexPart(formula: Formula, state: Valuation): Formula[] {
  if (formula.kind === "and") return formula.operands.flatMap((operand) => convexPart(operand, state));
  if (formula.kind === "or") {
    const operand = formula.operands.find((each) => evaluate(each, state));
    return operand ? convexPart(operand, state) : [FALSE];
  }
  if (formula.kind !== "!=") return [formula];
  return [evaluateTerm(formula.term, state) > 0n ? gt(formula.term, 0) : lt(formula.term, 0)];
}

/** Variables that each move by a constant stride in every round. */
class Line {
  constructor(readonly strides: ReadonlyMap<string, bigint>) {}

  after(count: Term): Substitution {
    return (name) => {
      const stride = this.strides.get(name);
      return stride ? add(variable(name), scale(stride, count)) : undefined;
    };
  }

  /** How much the term changes in a round, if that is a constant. */
  slope(term: Term): bigint | undefined {
    const change = subtract(substituteTerm(term, this.after(rounds)), term);
    const slope = change.summands[0]?.coefficient ?? 0n;
    return termKey(change) === termKey(scale(slope, rounds)) ? slope : undefined;
  }

  /** That a convex comparison holds before every round: it need only hold where it is weakest. */
  throughout(test: Formula): Formula {
    if (isJunction(test) || test.kind === "proposition") return test;
    const slope = this.slope(test.term);
    if (slope === undefined) return FALSE;
    const atLast = substitute(test, this.after(lastRound));
    return test.kind === "==" ? all([test, atLast]) : slope < 0n ? atLast : test;
  }
}

/** The value after all rounds of a variable off the line: one that is set from the line, or that sums a term on it. */
function closedForm(name: string, loop: Transition, line: Line): Term | undefined {
  const value = termAfter(loop, variable(name));
  const onLine = (term: Term) =>
    [...termVariables(term)].every((read) => line.strides.has(read) || !loop.updates.has(read));
  if (onLine(value)) return substituteTerm(value, line.after(lastRound));
  const summand = subtract(value, variable(name));
  const slope = onLine(summand) ? line.slope(summand) : undefined;
  if (slope === undefined) return undefined;
  return add(variable(name), multiply(rounds, summand), divide(scale(slope, multiply(rounds, lastRound)), 2));
}

/** The variables that must be on the line: those that decide the guard, and those that other assignments read. */
function drivers(loop: Transition): Set<string> {
  const names = at(liveVariables(1, [{ ...loop, source: 0, target: 0 }]), 0);
  for (const [name, value] of loop.updates) for (const read of termVariables(value)) if (read !== name) names.add(read);
  return names;
}

/**
 * Any number of further rounds like the one given, as a path whose one choice is that number. It covers the runs on
 * which the variables that matter keep the strides that they have next, so that its guard is linear in the number.
 */
export function accelerate(cycle: Path, round: Round): Path | undefined {
  const { loop, choices } = determined(cycle, round);
  const now = new Map([
    ...round.before,
    ...[...loop.updates].map(([name, value]) => [name, evaluateTerm(value, round.before)] as const),
  ]);
  const change = (name: string) => subtract(termAfter(loop, variable(name)), variable(name));
  const line = new Line(new Map([...drivers(loop)].map((name) => [name, evaluateTerm(change(name), now)])));
  const steady = [...line.strides].map(([name, stride]) => eq(change(name), stride));
  const requires = simplify(
    all([...convexPart(loop.guard, round.before), ...steady].map((test) => line.throughout(test))),
  );
  const twice = substitute(requires, (name) => (name === ROUNDS ? constant(2) : undefined));
  if (isFalse(simplify(twice)) || [...line.strides.values()].every((stride) => stride === 0n)) return undefined;
  const effect = new Map<string, Term>();
  for (const name of loop.updates.keys()) {
    const value = line.strides.has(name)
      ? substituteTerm(variable(name), line.after(rounds))
      : closedForm(name, loop, line);
    if (!value) return undefined;
    effect.set(name, value);
  }
  const stretch = { body: stretchesOf(cycle, choices), requires, effect };
  const counted = { guard: all([ge(rounds, 1), requires]), updates: effect, choices: 1 };
  return {
    ...rewrite(counted, (name) => (name === ROUNDS ? variable(choiceName(0)) : undefined)),
    parts: [{ stretch, inputs: 1, assigns: cycle.parts.flatMap(({ assigns }) => assigns) }],
  };
}
