import { at, demand, type Obligation, range } from "@proofspace/logic";
import { MOVER, type Qpa } from "./automaton.ts";
import { type Case, type Claim, casesOf } from "./cases.ts";
import { type Gate, readGates } from "./gates.ts";
import { Grounding } from "./grounding.ts";
import { anyOf, existsDistinct, freeVariables, type Positive } from "./positive.ts";

/** Some distinct threads 1 to `threads` satisfy one of the `alternatives`. */
export interface Lemma {
  readonly threads: number;
  /** A command leads from one into itself or an earlier one, for the same threads, or into a lemma that is used. */
  readonly alternatives: readonly number[];
  readonly uses: readonly number[];
}

/** The paper's emptiness certificate is the sentence `context ∧ (lemma ∨ lemma ∨ …)`. Formulas are rows of `gates`. */
export interface EmptinessCertificate {
  readonly gates: readonly Gate[];
  readonly context: number;
  readonly lemmas: readonly Lemma[];
}

const MOST_THREADS = 8;
/** The cases of an alternative are exponential in its witnesses, of which a search's certificates have only a few. */
const MOST_SPLITS = 10_000;

const closed = (formula: Positive): Claim => ({ formula, assignment: [] });

/** Initialization, consecution and rejection, each for every number of threads from 1. */
class Conditions {
  private readonly formulas: readonly Positive[];
  private readonly shared: ReadonlySet<Positive>;
  private readonly context: Claim;
  private readonly sentences: readonly Claim[];

  constructor(
    private readonly automaton: Qpa,
    certificate: EmptinessCertificate,
  ) {
    ({ formulas: this.formulas, shared: this.shared } = readGates(certificate.gates));
    this.context = closed(at(this.formulas, certificate.context));
    this.sentences = certificate.lemmas.map(({ threads, alternatives }) => {
      demand(range(MOST_THREADS + 1).includes(threads), `a lemma cannot speak of ${threads} threads`);
      return closed(existsDistinct(range(threads, 1), [], anyOf(alternatives.map((row) => at(this.formulas, row)))));
    });
    for (const { formula } of [this.context, ...this.sentences]) {
      demand(freeVariables(formula).length === 0, "the emptiness certificate has a free variable");
    }
  }

  /** There is always a thread, so at least one is named. */
  private grounding(named: number, mover?: number): Grounding {
    return new Grounding(this.automaton, this.shared, Math.max(named, 1), mover);
  }

  *initialization(): Generator<Obligation> {
    for (const { named, claims } of casesOf({ named: 0, claims: [closed(this.automaton.start)] })) {
      const start = () => this.grounding(named).assume("holds", claims);
      yield {
        says: "the start formula implies the context of the emptiness certificate",
        refutation: start().assume("fails", [this.context]).formula(),
      };
      yield {
        says: "the start formula implies a lemma of the emptiness certificate",
        refutation: start().assume("fails", this.sentences).formula(),
      };
    }
  }

  consecutionOfContext(): Obligation {
    return {
      says: "every command keeps the context of the emptiness certificate",
      refutation: this.grounding(1).assume("post", [this.context]).assume("fails", [this.context]).formula(),
    };
  }

  *ofLemma({ threads, alternatives, uses }: Lemma, number: number): Generator<Obligation> {
    const assignment = range(threads + 1, MOVER);
    const reachable = uses.map((lemma) => at(this.sentences, lemma));
    for (const row of alternatives) {
      const alternative = { formula: at(this.formulas, row), assignment };
      reachable.push(alternative);
      const cases = [...casesOf({ named: threads, claims: [alternative] }, MOST_SPLITS)];
      for (const each of cases) yield* this.ofCase(each, reachable, `lemma ${number} of the emptiness certificate`);
    }
  }

  /** Consecution, for a command of each named thread and of any other, and rejection. */
  private *ofCase({ named, claims }: Case, reachable: readonly Claim[], lemma: string): Generator<Obligation> {
    const premises = [this.context, ...claims];
    for (const mover of range(named + 1, 1)) {
      const grounding = this.grounding(Math.max(named, mover), mover).assume("post", premises);
      yield {
        says: `every command leads from ${lemma} into a lemma`,
        refutation: grounding.assume("holds", [this.context]).assume("fails", reachable).formula(),
      };
    }
    yield {
      says: `no accepting configuration satisfies ${lemma}`,
      refutation: this.grounding(named).assume("accepting", premises).formula(),
    };
  }
}

/** Propositional obligations that together show that the automaton accepts no word, whatever the number of threads. */
export function* emptinessObligations(automaton: Qpa, certificate: EmptinessCertificate): Generator<Obligation> {
  const conditions = new Conditions(automaton, certificate);
  yield conditions.consecutionOfContext();
  for (const [index, lemma] of certificate.lemmas.entries()) yield* conditions.ofLemma(lemma, index + 1);
  yield* conditions.initialization();
}
