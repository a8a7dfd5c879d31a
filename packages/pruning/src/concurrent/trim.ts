import {
  applications,
  checkEvidence,
  demandsOf,
  obligationOf,
  type PruningProof,
  Setting,
  scenarios,
  tallyName,
} from "@proofspace/certificate";
import {
  type Formula,
  implies,
  isFalse,
  proposition,
  range,
  type Solver,
  simplify,
  TRUE,
  variablesOf,
} from "@proofspace/logic";
import type { Question } from "@proofspace/program";

/** Collects the invariants that refutations need. Each invariant is guarded by a proposition that bears its number. */
class Support {
  readonly needed = new Set<string>();

  constructor(
    private readonly tags: readonly string[],
    private readonly solver: Solver,
  ) {}

  refute(refutation: Formula): void {
    const { solver, needed } = this;
    const simple = simplify(refutation);
    if (isFalse(simple)) return;
    solver.assuming(simple, () => {
      const coreWith = (more: readonly string[]) => solver.core(TRUE, [...needed, ...more]);
      if (typeof coreWith([]) !== "string") return;
      const first = coreWith(this.tags.filter((tag) => !needed.has(tag)));
      let core = (typeof first === "string" ? this.tags : first).filter((tag) => !needed.has(tag));
      // Later invariants speak of more threads, so they are the first to go.
      for (const tag of core.toReversed()) {
        const smaller = core.length > 1 && core.includes(tag) ? coreWith(core.filter((other) => other !== tag)) : "sat";
        if (typeof smaller !== "string") core = core.filter((other) => smaller.includes(other));
      }
      for (const tag of core) needed.add(tag);
    });
  }
}

/** The proof with only the invariants that it needs, and those that keep them inductive. */
export function trimInvariants(question: Question, proof: PruningProof, solver: Solver): PruningProof {
  const tags = range(proof.invariants.length).map(String);
  const invariants = proof.invariants.map((one, index) => ({
    ...one,
    fact: implies(proposition(`${index}`), one.fact),
  }));
  const setting = new Setting(question, { ...proof, invariants });
  const support = new Support(tags, solver);
  for (const { obligations } of applications(setting, proof.rules)) {
    for (const { refutation } of obligations) support.refute(refutation);
  }
  for (let done = new Set<string>(); done.size < support.needed.size; ) {
    const fresh = proof.invariants.filter((_, index) => support.needed.has(`${index}`) && !done.has(`${index}`));
    done = new Set(support.needed);
    const demanding = new Setting(question, { ...proof, invariants: fresh }, setting.graph, setting.counting);
    for (const scenario of [undefined, ...setting.graph.arcs].flatMap((arc) => scenarios(demanding, arc))) {
      const demands = demandsOf(demanding, scenario);
      if (demands.length > 0) support.refute(obligationOf(setting, scenario, demands).refutation);
    }
  }
  const kept = proof.invariants.filter((_, index) => support.needed.has(`${index}`));
  const read = new Set(kept.flatMap(({ fact }) => [...variablesOf(fact)]));
  const tallies = setting.tallies.some((_, index) => read.has(tallyName(index))) ? setting.tallies : [];
  const trimmed = { ...proof, tallies, invariants: kept };
  // With the last invariant that counts threads go the counters, which a rule may still use.
  const sameCounters = new Setting(question, trimmed, setting.graph).counting === setting.counting;
  return sameCounters || checkEvidence(question, trimmed, solver).kind === "valid" ? trimmed : proof;
}
