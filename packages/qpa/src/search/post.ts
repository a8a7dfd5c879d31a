import { all, and, at, type Formula, isTrue, memo, range, type Solver, shrink } from "@proofspace/logic";
import { after, domainOf, Indexer, type Program } from "@proofspace/program";
import { leavesAlone, transitionOf } from "../basis.ts";
import { DOLLAR } from "../program-automaton.ts";
import { type Bits, bit, bitsOf, includes, keyOf, membersOf } from "./bits.ts";
import { type Facts, renamed, renamings } from "./facts.ts";
import { HardTriples } from "./hard.ts";
import { type Bound, Inequalities, linearCases } from "./linear.ts";

/** One of the threads 1 to `width` executes a command. */
export interface Move {
  readonly command: number;
  readonly mover: number;
  readonly width: number;
}

/**
 * The triples of one move: those that the basis lists, the frame triples, every one that adds up inequalities, and the
 * hard ones. They are too many to list, so a triple is spelt out only when a proof turns out to need it.
 */
export class Post {
  /** The facts whose variables the move does not write. */
  readonly kept: Bits;
  private readonly absurdity: number;
  private readonly inequalities = new Inequalities();
  private readonly cases: readonly (readonly Bound[])[];
  /** What each fact says, and what it takes for it to hold afterwards, where that is an inequality. */
  private readonly premises: readonly (Bound | undefined)[];
  private readonly goals: readonly (Bound | undefined)[];
  private readonly listed: { readonly pre: Bits; readonly post: number }[] = [];
  private readonly results = new Map<string, Bits | undefined>();
  private readonly supports = new Map<number, Bits[]>();
  private readonly hard: HardTriples;
  private readonly cost: number;

  constructor(
    program: Program,
    facts: Facts,
    readonly move: Move,
    private readonly solver: Solver,
  ) {
    const { command, mover, width } = move;
    const transition = transitionOf(program, command, mover, width);
    const indexer = new Indexer(program);
    const domain = all(range(width, 1).map((thread) => indexer.formula(domainOf(program.variables), thread)));
    const formulas = range(facts.count(width)).map((fact) => facts.formula(fact));
    const boundOf = (formula: Formula) => {
      if (isTrue(formula)) return { form: 0, least: 0 };
      return formula.kind === ">=" ? this.inequalities.boundOf(formula.term) : undefined;
    };
    this.absurdity = facts.numberOf(facts.absurdity);
    this.kept = bitsOf([...formulas.keys()].filter((fact) => leavesAlone(transition, at(formulas, fact))));
    this.premises = formulas.map(boundOf);
    this.goals = formulas.map((formula) => boundOf(after(transition, formula)));
    this.cases = linearCases(and(domain, transition.guard)).map((terms) =>
      terms.map((term) => this.inequalities.boundOf(term)),
    );
    solver.charge(10 * formulas.length + formulas.length ** 2 / 200);
    this.cost = this.cases.length * (this.inequalities.prepare() + formulas.length / 20);
    this.hard = new HardTriples(
      { ...transition, guard: and(domain, transition.guard) },
      formulas,
      this.absurdity,
      solver,
    );
    this.instantiateTriples(facts);
  }

  private instantiateTriples(facts: Facts): void {
    const { command, mover, width } = this.move;
    for (const { pre, post, thread } of facts.basis.triples.filter((triple) => triple.command === command)) {
      for (const rename of renamings([...pre, post], command === DOLLAR ? [] : [thread], width)) {
        if (command !== DOLLAR && rename(thread) !== mover) continue;
        const needs = facts.setOf(pre.map((fact) => renamed(fact, rename)));
        this.listed.push({ pre: needs, post: facts.numberOf(renamed(post, rename)) });
      }
    }
  }

  /** For each case of the guard that the facts allow, the bounds that follow. */
  private close(facts: readonly number[]): Float64Array[] {
    this.solver.charge(this.cost);
    const known: Bound[] = [];
    for (const fact of facts) {
      const premise = this.premises[fact];
      if (premise) known.push(premise);
    }
    return this.cases
      .map((guard) => this.inequalities.close([...guard, ...known]))
      .filter((least) => least !== undefined);
  }

  private follows(fact: number, cases: readonly Float64Array[]): boolean {
    const goal = this.goals[fact];
    return cases.every((least) => goal !== undefined && (least[goal.form] as number) >= goal.least);
  }

  /** The facts that the proof space derives after the move, or undefined if `false` is one. */
  apply(facts: Bits): Bits | undefined {
    return memo(this.results, keyOf(facts), () => {
      const cases = this.close(membersOf(facts));
      if (cases.length === 0) return undefined;
      const derived = this.listed.filter(({ pre }) => includes(facts, pre)).map(({ post }) => post);
      for (let fact = 0; fact < this.goals.length; fact++) if (this.follows(fact, cases)) derived.push(fact);
      const easy = bitsOf(derived) | (facts & this.kept);
      const then = easy | this.hard.apply(facts, easy);
      return includes(then, bit(this.absurdity)) ? undefined : then;
    });
  }

  /** The precondition of a triple by which `fact` follows from `facts`. It has as few as it can beyond the `preferred`. */
  support(fact: number, facts: Bits, preferred: Bits): Bits {
    const known = memo(this.supports, fact, () => [
      ...(includes(this.kept, bit(fact)) ? [bit(fact)] : []),
      ...this.listed.filter(({ post }) => post === fact).map(({ pre }) => pre),
    ]);
    const found = known.find((pre) => includes(preferred, pre)) ?? known.find((pre) => includes(facts, pre));
    if (found !== undefined) return found;
    const bySums = (some: number[]) => this.follows(fact, this.close(some));
    const candidates = [...membersOf(preferred), ...membersOf(facts & ~preferred)];
    const pre = bySums(candidates) ? bitsOf(shrink([], candidates, bySums)) : this.hard.support(fact, facts);
    known.push(pre);
    return pre;
  }
}
