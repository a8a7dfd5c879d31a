import {
  all,
  and,
  at,
  demand,
  type Formula,
  groupBy,
  implies,
  isFalse,
  isJunction,
  isTrue,
  memo,
  proposition,
  range,
  some,
  TRUE,
  truth,
} from "@proofspace/logic";
import { predicateOf, type Qpa } from "./automaton.ts";
import type { Claim } from "./cases.ts";
import { type Assignment, type Atom, assign, DUAL, freeVariables, type Positive } from "./positive.ts";

/**
 * How a claim is read. It `holds` or `fails` of an unknown configuration; its symbolic postcondition δ̂ holds of that
 * configuration (`post`); or it holds of the largest `accepting` one.
 */
export type Reading = "holds" | "fails" | "post" | "accepting";

type Quantified = Extract<Positive, { variable: number }>;

/** Nested quantifiers multiply the instances, and no certificate may exhaust the checker's memory. */
const MOST_INSTANCES = 2_000_000;
/** Short of that, they must stay in proportion to the formulas. A search's certificates need far fewer. */
const FREE_INSTANCES = 20_000;
const INSTANCES_PER_FORMULA = 100;

const isConstant = (formula: Formula) => isTrue(formula) || isFalse(formula);

/**
 * Turns claims about any number of threads into a propositional formula that is satisfiable if they are.
 * Threads 1 to `named` exist and differ. Each `exists` about named threads gets a witness of its own, which is
 * `present` if no named thread will do. Two witnesses may be one thread, so no instance speaks of two. A `forall` is
 * weakened to its instances, and an `exists` about a witness to true.
 */
export class Grounding {
  private readonly constraints: Formula[] = [];
  private readonly free = new Map<Positive, readonly number[]>();
  private readonly known = new Map<Positive, Map<string, Formula>>();
  private readonly numbers = new Map<string, number>();
  private readonly posts = new Map<string, Formula>();
  /** For each `forall` about named threads, what it demands of a witness. */
  private readonly universals: ((witness: number) => Formula)[] = [];
  private witnesses = 0;
  private definitions = 0;
  private instances = 0;

  /** Parts that are `shared` get a name, so that the result stays as small as the claims. */
  constructor(
    private readonly automaton: Qpa,
    private readonly shared: ReadonlySet<Positive>,
    private readonly named: number,
    private readonly mover = 1,
  ) {}

  assume(reading: Reading, claims: readonly Claim[]): this {
    for (const { formula, assignment } of claims) this.constraints.push(this.ground(formula, assignment, reading));
    return this;
  }

  formula(): Formula {
    const witnesses = range(this.witnesses, this.named + 1);
    for (const instance of this.universals) for (const witness of witnesses) this.constraints.push(instance(witness));
    return all([some(this.automaton.alphabet.map(reads)), ...this.constraints]);
  }

  /** A new proposition that implies the formula. Every use of it is positive. */
  private define(formula: Formula): Formula {
    const name = proposition(`d${this.definitions++}`);
    this.constraints.push(implies(name, formula));
    return name;
  }

  private countInstance(): void {
    const most = Math.min(MOST_INSTANCES, FREE_INSTANCES + INSTANCES_PER_FORMULA * this.known.size);
    demand(++this.instances <= most, "the emptiness certificate has too many instances to check");
  }

  private ground(formula: Positive, assignment: Assignment, reading: Reading): Formula {
    const threads = freeVariables(formula, this.free).map((variable) => at(assignment, variable));
    if (formula.kind === "atom") return this.atom(formula, threads, reading);
    const kind = reading === "fails" ? DUAL[formula.kind] : formula.kind;
    if ("left" in formula) return truth((threads[0] === threads[1]) === (kind === "same"));
    const known = memo(this.known, formula, () => new Map<string, Formula>());
    return memo(known, `${reading} ${threads}`, () => {
      this.countInstance();
      if ("operands" in formula) {
        const joined = this.junction(kind === "and", formula.operands, assignment, reading);
        return this.shared.has(formula) && isJunction(joined) && !isConstant(joined) ? this.define(joined) : joined;
      }
      const witness = threads.find((thread) => thread > this.named);
      if (kind === "forall") return this.forall(formula, assignment, reading, witness);
      return witness === undefined ? this.exists(formula, assignment, reading) : TRUE;
    });
  }

  /** Stops at an operand that decides it, so that a failed test of equality spares the rest. */
  private junction(conjoin: boolean, operands: readonly Positive[], assignment: Assignment, reading: Reading): Formula {
    const grounded: Formula[] = [];
    for (const operand of operands) {
      const value = this.ground(operand, assignment, reading);
      if (conjoin ? isFalse(value) : isTrue(value)) return value;
      grounded.push(value);
    }
    return conjoin ? all(grounded) : some(grounded);
  }

  private forall({ variable, body }: Quantified, assignment: Assignment, reading: Reading, witness?: number): Formula {
    const instance = (thread: number) => this.ground(body, assign(assignment, variable, thread), reading);
    const ofNamed = all(range(this.named, 1).map(instance));
    if (witness !== undefined) return and(ofNamed, instance(witness));
    const name = this.define(ofNamed);
    this.universals.push((other) => implies(and(name, present(other)), instance(other)));
    return name;
  }

  private exists({ variable, body }: Quantified, assignment: Assignment, reading: Reading): Formula {
    const instance = (thread: number) => this.ground(body, assign(assignment, variable, thread), reading);
    const witness = this.named + ++this.witnesses;
    return this.define(some([...range(this.named, 1).map(instance), and(present(witness), instance(witness))]));
  }

  private atom({ predicate: name }: Atom, threads: readonly number[], reading: Reading): Formula {
    const { arity, accepting, delta } = predicateOf(this.automaton, name);
    demand(threads.length === arity, `the predicate ${JSON.stringify(name)} takes ${arity} threads`);
    if (reading === "accepting") return truth(accepting);
    const key = `q${memo(this.numbers, name, () => this.numbers.size)}@${threads.join(".")}`;
    if (reading !== "post") return proposition(key, reading === "holds");
    return memo(this.posts, key, () => {
      const transitions = this.automaton.alphabet.map((command) => ({ command, formula: delta(command) }));
      const alike = groupBy(transitions, ({ formula }) => JSON.stringify(formula)).values();
      const cases = [...alike].map((group) =>
        implies(
          some(group.map(({ command }) => reads(command))),
          this.ground(at(group, 0).formula, [this.mover, ...threads], "holds"),
        ),
      );
      return this.define(all(cases));
    });
  }
}

const reads = (command: number): Formula => proposition(`reads${command}`);
const present = (witness: number): Formula => proposition(`present${witness}`);
