import { applicationsIn } from "@proofspace/analysis";
import { type Copy, type Entry, type Goal, premise, type Refine } from "@proofspace/certificate";
import {
  abs,
  all,
  and,
  at,
  type Comparison,
  comparisonsOf,
  eq,
  evaluate,
  type Formula,
  formulaKey,
  isConstant,
  isLinear,
  memo,
  not,
  range,
  remainder,
  subtract,
  type Term,
  TRUE,
  termKey,
  uniqueBy,
  variable,
  variablesOf,
} from "@proofspace/logic";
import { after, isChoice, outgoing, termAfter } from "@proofspace/program";
import { budgetAt, MAX_MODULUS } from "./budgets.ts";
import { predicatesOf, Vocabulary } from "./predicates.ts";
import { recurringNodes } from "./problem.ts";
import { close } from "./prune.ts";
import type { Context, Tactic } from "./tactic.ts";

/** Copies each recurring node for each truth assignment of the predicates that the solver finds reachable. */
function abstraction(
  goal: Goal,
  { setting, bench: { solver } }: Context,
  predicates: readonly Formula[],
): Refine | undefined {
  const recurring = new Set(recurringNodes(goal));
  const found: Omit<Copy, "next">[] = [];
  const numbers = new Map<string, number>();
  const copyOf = (of: number, fact: Formula) =>
    memo(numbers, `${of} ${formulaKey(fact)}`, () => found.push({ of, fact }) - 1);
  let undecided = false;
  const follow = (way: Entry, before: Formula): number[] => {
    if (!recurring.has(way.target)) return [copyOf(way.target, TRUE)];
    const targets: number[] = [];
    for (let rest = before; !undecided; ) {
      const model = solver.model(rest);
      undecided = model === "unknown";
      if (typeof model === "string") break;
      const fact = all(predicates.map((one) => (evaluate(after(way, one), model) ? one : not(one))));
      targets.push(copyOf(way.target, fact));
      rest = and(rest, not(after(way, fact)));
    }
    return targets;
  };
  const entries = goal.entries.map((entry) => follow(entry, entry.guard));
  const out = outgoing(goal.nodes.length, goal.edges);
  const copies: Copy[] = [];
  for (const { of, fact } of found) {
    copies.push({ of, fact, next: at(out, of).map((edge) => follow(edge, and(fact, premise(setting, goal, edge)))) });
  }
  return undecided ? undefined : { rule: "refine", copies, entries };
}

/** The constants by which the edges divide or step, and by which they multiply a choice. */
function moduliOf(vocabulary: Vocabulary, atoms: readonly Comparison[]): bigint[] {
  const terms = [
    ...atoms.map(({ term }) => term),
    ...vocabulary.transitions.flatMap(({ updates }) => [...updates.values()]),
  ];
  const divisors = applicationsIn(terms).flatMap(({ operator, operands }) =>
    operator === "*" ? [] : operands.slice(1).filter(isConstant),
  );
  const factors = terms.flatMap(({ summands }) =>
    summands.filter(({ key }) => isChoice(key)).map(({ coefficient }) => coefficient),
  );
  // A test for equality is missed by a step that jumps over it.
  const steps = atoms
    .filter(({ kind }) => kind !== ">=")
    .flatMap(({ term }) => vocabulary.transitions.map((edge) => subtract(termAfter(edge, term), term)))
    .filter(isConstant);
  const moduli = [...[...divisors, ...steps].map(({ constant }) => constant), ...factors].map(abs);
  return [...new Set(moduli)].filter((modulus) => modulus >= 2n);
}

/** Sets of predicates that polyhedra cannot express, each with the linear tests: residues, and nonlinear tests. */
function predicateSets(goal: Goal, { setting, effort }: Context): Formula[][] {
  const vocabulary = new Vocabulary(setting, goal);
  const atoms = vocabulary.transitions.flatMap(({ guard }) => comparisonsOf(guard));
  const ofState = atoms.filter((atom) => ![...variablesOf(atom)].some(isChoice));
  const tests = predicatesOf(vocabulary.bounded).slice(0, 2 + effort);
  const nonlinear = uniqueBy(
    ofState.filter(({ term }) => !isLinear(term)),
    ({ key }) => key,
  );
  const linear = ofState.filter(({ kind, term }) => kind !== ">=" && isLinear(term)).map(({ term }) => term);
  const read = [...variablesOf(all(atoms))].filter((name) => !isChoice(name));
  const subjects = uniqueBy([...linear, ...read.map(variable)], termKey).slice(0, 1 + effort);
  const residues = (term: Term, modulus: bigint) =>
    range(modulus > MAX_MODULUS ? 1 : Number(modulus) - 1).map((residue) => eq(remainder(term, modulus), residue));
  const sets = moduliOf(vocabulary, atoms)
    .slice(0, effort)
    .flatMap((modulus) => subjects.map((term) => residues(term, modulus)));
  return [...sets, ...(nonlinear.length > 0 ? [nonlinear.slice(0, 2 + effort)] : [])].map((set) => [...set, ...tests]);
}

/** Predicate abstraction by the solver, kept if the tactics then prove the goal. */
export function abstracting(tactics: readonly Tactic[]): Tactic {
  return (goal, context) => {
    for (const predicates of predicateSets(goal, context)) {
      const proof = context.bench.solver.within(budgetAt(context.effort), () => {
        const rule = abstraction(goal, context, predicates);
        return rule && close(goal, [rule], context, tactics);
      });
      if (proof) return proof;
    }
    return undefined;
  };
}
