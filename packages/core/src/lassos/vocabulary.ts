import {
  add,
  at,
  Bounds,
  type Comparison,
  comparisonsOf,
  type Formula,
  ge,
  gt,
  isComparison,
  isConstant,
  le,
  lt,
  not,
  substitute,
  subtract,
  type Term,
  termVariables,
  variable,
  variablesOf,
} from "@proofspace/logic";
import { domainOf, Indexer, isChoice, localName, type Program, splitName } from "@proofspace/program";
import { oldName, oldTerm } from "@proofspace/qpa";
import { MAX_PACK } from "../budgets.ts";

/** The inequalities that tell the outcomes of a comparison apart. */
function sidesOf(test: Comparison): Formula[] {
  const { kind, term } = test;
  return kind === ">=" ? [test, not(test)] : [ge(term, 0), le(term, 0), gt(term, 0), lt(term, 0)];
}

export const readsChoice = (formula: Formula): boolean => [...variablesOf(formula)].some(isChoice);

const isOfOneVariable = ({ term }: Comparison) => term.summands.length === 1 && !at(term.summands, 0).operation;

/**
 * Assertions that the basis gets beyond those of the sampled proofs, so that a few lassos generalise far: the
 * program's tests, and small differences between variables that measure the same thing.
 */
export class Vocabulary {
  private readonly indexer: Indexer;
  private readonly domain = new Bounds();
  private readonly tests: readonly Comparison[];
  /** For each variable, those that it is compared with or copied to, directly or not. */
  private readonly packs = new Map<string, readonly string[]>();

  constructor(private readonly program: Program) {
    this.indexer = new Indexer(program);
    this.domain.assume(domainOf(program.variables));
    this.tests = program.steps
      .flatMap(({ guard }) => comparisonsOf(this.domain.reduce(guard)))
      .filter((test) => !readsChoice(test));
    for (const { name } of program.variables) this.packs.set(name, [name]);
    for (const { term } of [...this.tests, ...comparisonsOf(program.initial)]) this.relate([...termVariables(term)]);
    for (const [name, value] of program.steps.flatMap(({ updates }) => [...updates])) {
      if (!termVariables(value).has(name)) this.relate([name, ...termVariables(value)]);
    }
  }

  private packOf(name: string): readonly string[] {
    return this.packs.get(name) ?? [];
  }

  private relate(names: readonly string[]): void {
    const family = [...new Set(names.flatMap((name) => this.packOf(name)))];
    if (family.length <= MAX_PACK) for (const name of family) this.packs.set(name, family);
  }

  /** What the steps that set a variable afresh say of its new value alone. */
  private assigned(name: string): Formula[] {
    return this.program.steps.flatMap(({ guard, updates }) => {
      const value = updates.get(name);
      if (!value) return [];
      if (isConstant(value)) return [ge(variable(name), value), le(variable(name), value)];
      const choice = at(value.summands, 0).key;
      if (!isChoice(choice) || !isConstant(subtract(value, variable(choice)))) return [];
      const asAssigned = (other: string) => (other === choice ? add(variable(name), -value.constant) : undefined);
      return comparisonsOf(substitute(guard, asAssigned)).filter((test) => test.kind === ">=" && !readsChoice(test));
    });
  }

  /** A counter that is only compared with other counters gets none: its start is an accident. */
  private thresholds(name: string): Formula[] {
    const about = (tests: readonly Comparison[]) =>
      tests.filter((test) => isOfOneVariable(test) && this.packOf(name).includes(at(test.term.summands, 0).key));
    const tested = about(this.tests).flatMap(sidesOf);
    const starts = about(comparisonsOf(this.program.initial)).filter(({ kind }) => tested.length > 0 || kind !== "==");
    const given = starts.flatMap((test) => (test.kind === "==" ? [ge(test.term, 0), le(test.term, 0)] : [test]));
    const shared = [...tested, ...given].map((test) => substitute(test, () => variable(name)));
    return [...shared, ...(tested.length > 0 ? [ge(variable(name), 0)] : []), ...this.assigned(name)];
  }

  private isCounter(name: string): boolean {
    return this.program.variables.some((each) => each.name === name && each.type !== "bool");
  }

  private indexed(name: string, thread: number | string): Term {
    return variable(this.indexer.locals.includes(name) ? localName(name, thread) : name);
  }

  ofProgram(): Formula[] {
    const names = [...this.packs.keys()];
    const bounds = [...this.tests.flatMap(sidesOf), ...names.flatMap((name) => this.thresholds(name))];
    const differences = names
      .filter((name) => this.isCounter(name))
      .flatMap((name) => {
        const pack = this.packOf(name).filter((other) => other !== name);
        const related = pack.map((other) => this.indexed(other, 1));
        const others = pack.length > 0 && this.indexer.locals.includes(name) ? [this.indexed(name, 2)] : [];
        return [...related, ...others].flatMap((other) =>
          [-1, 0, 1].map((gap) => ge(subtract(this.indexed(name, 1), other), gap)),
        );
      });
    const informative = bounds.filter((bound) => isComparison(this.domain.reduce(bound)));
    return [...informative.map((bound) => this.indexer.formula(bound, 1)), ...differences];
  }

  /** How the rank compares with its old value, and each of its variables at $ with its variable pack now. */
  ofRank(rank: Term): Formula[] {
    const moves = [...termVariables(rank)].flatMap((name) => {
      const { base, thread = 1 } = splitName(name);
      const old = variable(oldName(name));
      return this.packOf(base).flatMap((other) => {
        const now = this.indexed(other, thread);
        return [ge(old, now), gt(old, now), le(old, now), lt(old, now)];
      });
    });
    return [le(rank, oldTerm(rank)), ge(rank, 0), ...moves];
  }
}
