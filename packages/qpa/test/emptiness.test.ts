import { type Formula, range, Solver, tuples } from "@proofspace/logic";
import { startZ3 } from "@proofspace/logic/node";
import fc from "fast-check";
import { afterAll, describe, expect, it } from "vitest";
import { casesOf } from "../src/cases.ts";
import { Grounding } from "../src/grounding.ts";
import {
  accepts,
  allOf,
  anyOf,
  atom,
  BOTTOM,
  type Configuration,
  differ,
  emptinessObligations,
  exists,
  existsDistinct,
  forall,
  GateTable,
  MOVER,
  type Positive,
  type Predicate,
  predicateOf,
  type Qpa,
  same,
  satisfies,
  TOP,
} from "../src/index.ts";
import { configuration, positive, qpa, SEEDED } from "./arbitraries.ts";

const solver = new Solver(await startZ3());
afterAll(() => solver.close());

const satisfiable = (formula: Formula) => solver.check(formula) === "sat";

/** The first condition that fails, for the certificate `context ∧ (lemma ∨ …)`. */
function faultOf(automaton: Qpa, lemmas: readonly Positive[], context = TOP): string | undefined {
  const table = new GateTable();
  const certificate = {
    gates: table.gates,
    context: table.write(context),
    lemmas: lemmas.map((lemma) => ({ threads: 0, alternatives: [table.write(lemma)], uses: [...lemmas.keys()] })),
  };
  return [...emptinessObligations(automaton, certificate)].find(({ refutation }) => satisfiable(refutation))?.says;
}

function automatonOf(start: Positive, predicates: Record<string, Predicate>): Qpa {
  return { alphabet: [0], start, predicates: new Map(Object.entries(predicates)) };
}

describe("instantiation", () => {
  it("keeps every model, of fewer threads than it has witnesses or of more", () => {
    const vocabulary = { p: 0, q: 1, r: 2 };
    const formulas = fc.array(positive(vocabulary, [], 4), { minLength: 8, maxLength: 8 });
    const inputs = [qpa(vocabulary), formulas, fc.integer({ min: 1, max: 4 }), fc.nat(2 ** 21), fc.nat(1)] as const;
    const property = fc.property(...inputs, (automaton, sentences, threads, bits, command) => {
      const now = configuration(vocabulary, threads, bits);
      const post: Configuration = {
        threads,
        holds: (name, args) => satisfies(now, predicateOf(automaton, name).delta(command), [1, ...args]),
      };
      const claims = (of: Configuration, value: boolean, some = sentences) =>
        some.filter((formula) => satisfies(of, formula) === value).map((formula) => ({ formula, assignment: [] }));
      return [...casesOf({ named: 0, claims: claims(post, true, sentences.slice(0, 2)) })].some((each) =>
        range(each.named + 1, 1).some((mover) =>
          satisfiable(
            new Grounding(automaton, new Set(sentences), Math.max(each.named, mover), mover)
              .assume("post", each.claims)
              .assume("holds", claims(now, true))
              .assume("fails", claims(now, false))
              .formula(),
          ),
        ),
      );
    });
    fc.assert(property, { ...SEEDED, numRuns: 150 });
  });
});

describe("an emptiness certificate", () => {
  it("is accepted only for an automaton that accepts nothing", () => {
    const vocabulary = { p: 0, q: 1 };
    let accepted = 0;
    const property = fc.property(qpa(vocabulary), positive(vocabulary, [], 2), (automaton, guess) => {
      if (faultOf(automaton, [automaton.start, guess]) !== undefined) return;
      accepted++;
      for (const threads of range(3, 1)) {
        const letters = tuples([[0, 1], range(threads, 1)]).map(([command = 0, thread = 1]) => ({ command, thread }));
        const words = range(4).flatMap((length) => tuples(range(length).map(() => letters)));
        expect(words.filter((word) => accepts(automaton, threads, word))).toEqual([]);
      }
    });
    fc.assert(property, { ...SEEDED, numRuns: 500 });
    expect(accepted).toBeGreaterThan(15);
  });

  // A thread that moves passes the token to any other.
  const passes = anyOf([allOf([differ(MOVER, 1), atom("token", 1)]), existsDistinct([2], [1], atom("token", 2))]);
  const someToken = exists(1, atom("token", 1));
  const tokens = automatonOf(someToken, { token: { arity: 1, accepting: false, delta: () => passes } });

  it("may need an exists", () => {
    expect(faultOf(tokens, [someToken])).toBeUndefined();
  });

  it("must follow from the start formula", () => {
    expect(faultOf(tokens, [BOTTOM])).toMatch(/start formula implies a lemma/);
    expect(faultOf(tokens, [someToken], BOTTOM)).toMatch(/start formula implies the context/);
  });

  it("must be inductive", () => {
    expect(faultOf(tokens, [someToken, forall(1, atom("token", 1))], forall(1, atom("token", 1)))).toMatch(
      /keeps the context/,
    );
    const drops = automatonOf(someToken, { token: { arity: 1, accepting: false, delta: () => same(MOVER, 1) } });
    expect(faultOf(drops, [someToken])).toMatch(/every command leads from lemma 1/);
  });

  it("must reject", () => {
    expect(faultOf(tokens, [TOP])).toMatch(/no accepting configuration/);
  });

  it("covers one thread, although it names two", () => {
    const alone = forall(1, forall(2, same(1, 2)));
    const automaton = automatonOf(anyOf([alone, atom("stuck")]), {
      stuck: { arity: 0, accepting: false, delta: () => BOTTOM },
    });
    expect(accepts(automaton, 1, [])).toBe(true);
    expect(faultOf(automaton, [atom("stuck")])).toMatch(/start formula/);
    expect(faultOf(automaton, [atom("stuck"), alone])).toMatch(/no accepting configuration/);
  });

  it("covers more threads than it names", () => {
    const crowded = forall(1, existsDistinct([2, 3, 4, 5], [1], TOP));
    const automaton = automatonOf(crowded, {});
    expect([4, 5].map((threads) => accepts(automaton, threads, []))).toEqual([false, true]);
    expect(faultOf(automaton, [])).toMatch(/start formula/);
  });

  it("is refused early if its quantifiers multiply", () => {
    const threads = range(16, 1);
    const nested = (quantify: typeof forall) =>
      threads.reduceRight((body, thread) => quantify(thread, body), anyOf(threads.map((one) => atom("token", one))));
    expect(() => faultOf(tokens, [nested(exists)])).toThrow(/too many cases/);
    expect(() => faultOf(tokens, [allOf([someToken, nested(forall)])])).toThrow(/too many instances/);
  });

  it("has no free variable, unknown predicate or wrong arity", () => {
    expect(() => faultOf(tokens, [atom("token", 1)])).toThrow(/free variable/);
    expect(() => faultOf(tokens, [atom("other")])).toThrow(/no predicate "other"/);
    expect(() => faultOf(tokens, [atom("token")])).toThrow(/takes 1 threads/);
  });
});
