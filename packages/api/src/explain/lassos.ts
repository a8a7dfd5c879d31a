import type { Buchi, Goal, LassoProof } from "@proofspace/certificate";
import { at, isConstant, isFalse, type Spelling, showFormula, showTerm, termKey, uniqueBy } from "@proofspace/logic";
import type { Question } from "@proofspace/program";
import type { Fact, ProofStep } from "../result.ts";
import type { Places } from "./places.ts";
import { counted, fact, letterOf, spellingOf, step } from "./words.ts";

// The two rules that prove lassos, and then generalise the proofs to Hoare triples.

/** Spells the value of `x` at the start of the loop as the paper does: `old(x)`. */
function withOld({ name = String, isBoolean }: Spelling): Spelling {
  const current = (variable: string) => variable.replace(/^old'/, "");
  return {
    isBoolean: (variable) => isBoolean?.(current(variable)) ?? false,
    name: (variable) => (current(variable) === variable ? name(variable) : `old(${name(current(variable))})`),
  };
}

const WRONG = {
  termination: "be infinite",
  assertions: "fail an assertion",
  invariant: "break the invariant",
  temporal: "violate the property",
};

export function explainLassos({ program, property }: Question, { basis, emptiness }: LassoProof): ProofStep[] {
  const spelling = withOld(spellingOf(program, (thread) => letterOf(Number(thread))));
  const assertions = basis.assertions.flatMap((assertion, index): Fact[] => {
    const where = basis.initial.includes(index) ? "true at the start" : "";
    return isFalse(assertion) ? [] : [fact("condition", showFormula(assertion, spelling), where)];
  });
  const ranks = uniqueBy(basis.rankings, ({ rank }) => termKey(rank)).filter(({ rank }) => !isConstant(rank));
  const lowers = ranks.length > 0 ? ", or that its loop lowers a rank from 0 or more" : "";
  return [
    step(
      `A basis of ${counted(basis.triples.length, "Hoare triple")} tells how steps establish these assertions, of any distinct threads.${ranks.length > 0 ? " old(x) is the value of x as a loop begins." : ""}`,
      { facts: assertions },
    ),
    ...ranks.map((ranking) =>
      step("The assertions can show that a loop lowers this rank from 0 or more, which cannot go on for ever.", {
        by: ranking.by,
        facts: [fact("rank", showTerm(ranking.rank, spelling))],
      }),
    ),
    step(
      `For every lasso that would ${WRONG[property.kind]}, the triples prove that it cannot run${lowers}. An invariant of ${counted(emptiness.lemmas.length, "lemma")} shows that the automaton of the other lassos is empty.`,
    ),
  ];
}

export function explainBuchi(places: Places, goal: Goal, { predicates, triples, modules }: Buchi): ProofStep[] {
  const pen = places.penFor(goal);
  const texts = predicates
    .filter((one) => !isFalse(one))
    .map((one) => pen.formula(one).replace(/old~(\d+)/g, "old(rank $1)"));
  const deep = modules.some(({ phases }) => phases.length > 1);
  const facts = texts.map((text) => fact("condition", deep ? text : text.replaceAll("old(rank 1)", "old(rank)")));
  const ranks = uniqueBy(modules, ({ phases }) => phases.map(termKey).join()).map(({ phases, by }) =>
    step("Some runs would lower this rank for ever, from 0 or more.", {
      by,
      facts: phases.map((_, index) =>
        fact("rank", `${phases.length > 1 ? `phase ${index + 1}: ` : ""}${pen.term(at(phases, index))}`),
      ),
    }),
  );
  const each = ranks.length > 0 ? "cannot happen, or is one of those below" : "cannot happen";
  const text = `By ${counted(triples.length, "Hoare triple")} over these predicates, each run that is left ${each}.`;
  return [
    step(triples.length > 0 ? text : "The order of the steps alone rules out each run that is left.", {
      facts,
      steps: ranks,
    }),
  ];
}
