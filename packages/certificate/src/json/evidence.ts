import * as z from "zod";
import type { Triple } from "../buchi/basis.ts";
import type { Module } from "../buchi/parity-automaton.ts";
import type { Rule } from "../calculus/rules.ts";
import type { Evidence } from "../checker.ts";
import type { Action, Counterexample, Region, Repetition, Stretch } from "../counterexample.ts";
import type { LassoProof } from "../lassos.ts";
import type { Division } from "../pruning/divide.ts";
import type { Copy } from "../pruning/graph-rules.ts";
import type { Split } from "../pruning/places.ts";
import type { Invariant } from "../pruning/preparation.ts";
import type { Tally } from "../pruning/tallies.ts";
import { clauseInvariant, fateStep, supports } from "./clauses.ts";
import { type Codec, formula, index, indices, list, record, term, union, valuation } from "./codecs.ts";
import { basis, emptiness } from "./lassos.ts";

const pin = record<NonNullable<Module["pinned"]>>({ letter: index, period: index });

const rule = union<Rule, "rule">("rule", {
  components: {},
  focus: {},
  divide: { edges: list(record<Division>({ edge: index, cases: list(formula) })) },
  refine: { copies: list(record<Copy>({ of: index, fact: formula, next: list(indices) })), entries: list(indices) },
  join: { nodes: indices },
  slice: { keep: list(z.string()) },
  rank: { phases: list(list(term)), removes: indices, by: z.string() },
  sink: { measure: list(term) },
  name: { stops: indices, settles: list(formula) },
  conclude: {},
  leave: {},
  buchi: {
    predicates: list(formula),
    triples: list(record<Triple>({ pre: indices, letter: index, post: index })),
    modules: list(record<Module>({ phases: list(term), pinned: pin.optional(), by: z.string() })),
  },
  pigeonhole: {
    places: indices,
    value: term,
    low: term,
    high: term,
    width: term.optional(),
    vacant: term.optional(),
  },
  safe: { supports },
  fates: { components: indices, steps: list(fateStep) },
});

const effect: Codec<Repetition["effect"]> = z.codec(
  z.array(z.tuple([z.string(), term])),
  z.custom<Repetition["effect"]>(),
  {
    decode: (pairs) => new Map(pairs),
    encode: (terms) => [...terms],
  },
);

const actions: Codec<readonly Stretch[]> = z.lazy(() => list(z.union([action, repetition]))).meta({ id: "actions" });
const action = record<Action>({ thread: index, step: index, choices: list(term) });
const repetition = record<Repetition>({ body: actions, times: term, requires: formula, effect });

const ending = union<Counterexample["ending"], "kind">("kind", {
  failure: {},
  loop: { set: formula, actions },
  recurrence: { thread: index, regions: list(record<Region>({ location: index, set: formula, moves: list(actions) })) },
});

export const evidence = union<Evidence, "kind">("kind", {
  pruning: {
    tracking: z.enum(["all", "witnesses", "none"]),
    whole: indices.optional(),
    enumerated: list(z.string()).optional(),
    forgotten: list(z.string()).optional(),
    bypassed: indices.optional(),
    owners: list(term).optional(),
    splits: list(record<Split>({ location: index, cases: list(formula) })),
    tallies: list(record<Tally>({ place: index, when: formula, weight: term })).optional(),
    invariants: list(record<Invariant>({ at: list(indices), fact: formula })),
    clauses: clauseInvariant.optional(),
    rules: list(rule),
    remainder: record<LassoProof>({ kind: z.literal("lassos"), basis, emptiness }).optional(),
  },
  lassos: { basis, emptiness },
  counterexample: { threads: index, counts: indices.optional(), initial: valuation, stem: actions, ending },
});
