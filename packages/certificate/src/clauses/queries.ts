// A query has no quantifier for the solver. What is known of all threads enters it as instances, which the certificate
// lists. An instance speaks of its terms only if they are distinct threads, so any choice of terms is sound.
import {
  all,
  and,
  at,
  bodyAt,
  cellsRead,
  conditionOf,
  demand,
  type Formula,
  factorOf,
  implies,
  inRange,
  ne,
  not,
  type Obligation,
  operationOf,
  operationsOf,
  or,
  type Term,
  TRUE,
  termVariables,
  variable,
} from "@proofspace/logic";
import { cellCondition } from "@proofspace/program";
import type { Support } from "../pruning/clause-invariant.ts";
import type { Invariant } from "../pruning/preparation.ts";
import { standsAt } from "./population.ts";
import { divisorOf, remainderFacts, remainderGap } from "./remainders.ts";
import type { System, SystemAction } from "./system.ts";

/** Something to refute in one state of a system. */
export interface Query {
  /** Sets it apart from the other queries of its clause or rule. */
  readonly key: string;
  readonly says: string;
  readonly formula: Formula;
  /** The threads that it speaks of. */
  readonly threads: readonly Term[];
  /** The action that follows the state, if it is about one. */
  readonly action?: SystemAction;
  /** Whether the state is the first. */
  readonly atStart: boolean;
}

/** The clauses and lemmas that a query may assume, over its system's positions. */
export type Assumed = Readonly<Record<"clause" | "lemma", readonly Invariant[]>>;

/** That the terms are distinct threads at these positions. */
export function standing(system: System, sets: Invariant["at"], threads: readonly Term[]): Formula {
  const each = threads.map((thread, index) => {
    const set = at(sets, index);
    const everywhere = system.places.every((_, position) => set.includes(position));
    const distinct = threads.slice(0, index).map((other) => ne(other, thread));
    return and(system.population.isThread(thread), everywhere ? TRUE : standsAt(thread, set), ...distinct);
  });
  return all(each);
}

export function instanceOf(system: System, invariant: Invariant, threads: readonly Term[]): Formula {
  demand(threads.length === invariant.at.length, "an instance has the wrong number of threads");
  return implies(standing(system, invariant.at, threads), system.population.formula(invariant.fact, ...threads));
}

export function gapOf(remainders: readonly Term[]): Formula {
  const [first, second] = [0, 1].map((index) => cellsRead(ne(at(remainders, index), 0)).at(-1));
  const divisor = first && divisorOf(first.array);
  demand(!!first && !!divisor && first.array === second?.array, "a gap needs two remainders by one divisor");
  return remainderGap(divisor, first.index, second.index);
}

/** The bounds of each cell that a formula reads, and what is known of each remainder. */
export function factsOfCells(system: System, formula: Formula, when: "always" | "start"): Formula {
  return all(
    cellsRead(formula).map(({ array, index, value }) => {
      const [divisor, declared] = [divisorOf(array), system.population.declared.get(array)];
      if (divisor !== undefined) return remainderFacts(divisor, index);
      return declared?.array ? cellCondition(declared, value, when) : TRUE;
    }),
  );
}

export function witnessOf(quantifier: number): Term {
  return variable(`#witness${quantifier}`);
}

/** The quantified atoms of a query, in the order in which they appear. One that fails does so at a witness of its own. */
export class Quantifiers {
  readonly atoms: Term[] = [];
  private readonly keys = new Set<string>();

  private holdsAt(quantifier: number, point: Term): Formula {
    const operands = operationOf(at(this.atoms, quantifier))?.operands ?? [];
    return implies(inRange(point, at(operands, 2), at(operands, 3)), conditionOf(bodyAt(operands, point)));
  }

  instance(quantifier: number, point: Term): Formula {
    return implies(conditionOf(at(this.atoms, quantifier)), this.holdsAt(quantifier, point));
  }

  /** The formula, with a witness for each quantifier that is new in it. */
  admit(formula: Formula): Formula {
    const parts = [formula];
    for (const part of parts) {
      for (const summand of operationsOf(part)) {
        if (summand.operation.operator !== "forall" || this.keys.has(summand.key)) continue;
        const [atom, own] = [factorOf(summand), this.atoms.length];
        // A witness is chosen after those before it. One that its own quantifier read could contradict itself.
        const circular = [...termVariables(atom)].some((name) => Number(/^#witness(\d+)$/.exec(name)?.[1]) >= own);
        demand(!circular, "a quantifier reads a witness that is not chosen before its own");
        this.keys.add(summand.key);
        this.atoms.push(atom);
        parts.push(or(conditionOf(atom), not(this.holdsAt(own, witnessOf(own)))));
      }
    }
    return all(parts);
  }
}

/** What a query says before any instance. */
export function groundPart(system: System, query: Query): Formula {
  return and(query.formula, system.always, query.atStart ? system.initial : TRUE);
}

/** The arrays have their declared values only in the first state of the program itself. */
export function momentOf(system: System, query: Query): "always" | "start" {
  return query.atStart && system.begins ? "start" : "always";
}

export function obligationFor(
  system: System,
  assumed: Assumed,
  query: Query,
  supports: readonly Support[],
): Obligation {
  // No induction may assume at its start what it is to prove. A limit program starts in a reachable state.
  const universal = query.atStart
    ? { axiom: system.axioms, start: system.start, clause: system.begins ? [] : assumed.clause, lemma: [] }
    : { axiom: system.axioms, start: [], ...assumed };
  const quantifiers = new Quantifiers();
  const parts = [quantifiers.admit(groundPart(system, query))];
  for (const { of, index, at: terms } of supports.find((support) => support.query === query.key)?.uses ?? []) {
    if (of === "gap") parts.push(quantifiers.admit(gapOf(terms)));
    else if (of === "quantifier") parts.push(quantifiers.admit(quantifiers.instance(index, at(terms, 0))));
    else {
      const invariant = universal[of][index];
      demand(invariant !== undefined, `${of} ${index} may not be assumed to show that ${query.says}`);
      parts.push(quantifiers.admit(instanceOf(system, invariant, terms)));
    }
  }
  const whole = all(parts);
  return { says: query.says, refutation: and(whole, factsOfCells(system, whole, momentOf(system, query))) };
}
