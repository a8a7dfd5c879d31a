import * as z from "zod";
import type { Leader } from "../clauses/limit.ts";
import type { FateStep } from "../clauses/rules.ts";
import type {
  Clause,
  ClauseInvariant,
  Ghost,
  GhostUpdate,
  Instantiation,
  Support,
} from "../pruning/clause-invariant.ts";
import { formula, index, indices, list, record, term, union } from "./codecs.ts";

const instantiation = record<Instantiation>({
  of: z.enum(["axiom", "start", "clause", "lemma", "quantifier", "gap"]),
  index,
  at: list(term),
});

export const supports = list(record<Support>({ query: z.string(), uses: list(instantiation) })).meta({
  id: "supports",
});

const clauses = list(record<Clause>({ at: list(indices), fact: formula, supports }));

const updated = { name: z.string(), updates: list(record<GhostUpdate>({ arc: index.optional(), value: term })) };

const ghost = union<Ghost, "kind">("kind", {
  integer: updated,
  array: updated,
  least: updated,
  count: { name: z.string(), places: indices },
});

export const clauseInvariant = record<ClauseInvariant>({ ghosts: list(ghost), clauses });

const watch = { leaders: list(record<Leader>({ fates: indices, key: list(term) })), marks: indices };

export const fateStep = union<FateStep, "step">("step", {
  split: { fate: index, arcs: indices },
  rank: { fate: index, term, arcs: indices, supports },
  halt: { ...watch, supports },
  rounds: { ...watch, bound: index, lemmas: clauses, supports },
});
