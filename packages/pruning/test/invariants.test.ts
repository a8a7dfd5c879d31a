import { readFileSync } from "node:fs";
import { AffineHull } from "@proofspace/analysis";
import {
  assignments,
  counterName,
  inductionObligations,
  instantiate,
  Setting,
  tallyName,
} from "@proofspace/certificate";
import { readProgram } from "@proofspace/frontend";
import {
  at,
  evaluate,
  evaluateTerm,
  parseFormula,
  range,
  Solver,
  showFormula,
  tuples,
  type Valuation,
} from "@proofspace/logic";
import { startZ3 } from "@proofspace/logic/node";
import { execute } from "@proofspace/program";
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { inferInvariants } from "../src/invariants/infer.ts";
import type { Richness } from "../src/invariants/shapes.ts";

const solver = new Solver(await startZ3());
afterAll(() => solver.close());

async function settingOf(file: string, richness: Richness): Promise<Setting> {
  const program = await readProgram(
    readFileSync(new URL(`../../../benchmarks/${file}`, import.meta.url), "utf8"),
    "prog",
  );
  const question = { program, property: at(program.properties, 0) };
  const inferred = inferInvariants(question, richness, solver);
  if (!inferred) throw new Error("no invariants were found");
  return new Setting(question, { tracking: "witnesses", ...inferred });
}

interface State {
  readonly values: Valuation;
  readonly places: readonly number[];
}

/** The first states of a breadth-first search over every interleaving, with small choices. */
function* explore({ graph, indexer }: Setting, threads: number, most: number): Generator<State> {
  const values = solver.model(indexer.initial(threads));
  if (typeof values === "string") throw new Error("there is no initial state");
  const entryOf = (thread: number) =>
    graph.entries.find((place) => evaluate(indexer.formula(at(graph.places, place).when, thread), values));
  const states = new Map<string, State>([
    ["", { values, places: range(threads, 1).map((thread) => entryOf(thread) ?? -1) }],
  ]);
  for (const state of states.values()) {
    yield state;
    for (const [index, place] of states.size < most ? state.places.entries() : []) {
      for (const arc of graph.arcs.filter(({ source }) => source === place)) {
        for (const choices of tuples(range(arc.choices).map(() => [0n, 1n, 2n]))) {
          const next = execute(indexer.transition(arc, index + 1), state.values, choices);
          const places = state.places.with(index, arc.target);
          if (next)
            states.set(`${places} ${indexer.variables(threads).map((name) => next.get(name))}`, {
              values: next,
              places,
            });
        }
      }
    }
  }
}

function violated({ preparation, tallies, indexer, graph }: Setting, state: State): string[] {
  const named = state.places.map((place, index) => ({ thread: index + 1, place }));
  const values = new Map(state.values);
  for (const place of graph.places.keys())
    values.set(counterName(place), BigInt(state.places.filter((one) => one === place).length));
  for (const [index, { place, when, weight }] of tallies.entries()) {
    const counted = named.filter((one) => one.place === place && evaluate(indexer.formula(when, one.thread), values));
    values.set(
      tallyName(index),
      counted.reduce((total, { thread }) => total + evaluateTerm(indexer.term(weight, thread), values), 0n),
    );
  }
  const instances = preparation.invariants.flatMap((one) =>
    assignments(one.at, named).map((threads) => instantiate(one.fact, threads)),
  );
  return instances.filter((fact) => !evaluate(fact, values)).map((fact) => showFormula(fact));
}

describe("inferred invariants", () => {
  test.each([
    ["parameterized/ticket-lock.prog", 0],
    ["parameterized/reference-count-three-bits.prog", 0],
    ["parameterized/single-victim-lock.prog", 1],
    ["parameterized/ticket-read-then-write.prog", 2],
    ["algorithms/phaser.prog", 1],
    ["algorithms/ring-publish-in-order.prog", 1],
  ] as const)("of %s are inductive, and hold in the states of an exhaustive search", async (file, richness) => {
    const setting = await settingOf(file, richness);
    expect([...inductionObligations(setting)].filter(({ refutation }) => solver.check(refutation) !== "unsat")).toEqual(
      [],
    );
    for (const threads of [1, 3, 9]) {
      expect([...explore(setting, threads, 400)].flatMap((state) => violated(setting, state))).toEqual([]);
    }
  });

  test("count the holders of tickets, and keep their tickets apart", async () => {
    const setting = await settingOf("parameterized/ticket-lock.prog", 0);
    const known = setting.amongOthers([1, 2].map((thread) => ({ thread, place: 1 })));
    expect(solver.entails(known, parseFormula("t - s == #1 + #2 + #3 && m@1 != m@2 && s <= m@1 && m@1 < t"))).toBe(
      true,
    );
  });

  test("drop what only holds of as few threads as the concrete runs have", async () => {
    const setting = await settingOf("parameterized/reference-count-three-bits.prog", 0);
    expect(solver.entails(setting.amongOthers([{ thread: 1, place: 1 }]), parseFormula("refs > 0"))).toBe(false);
  });
});

test("the hull of two points is the line through them", () => {
  const point = fc.array(fc.bigInt(-9n, 9n), { minLength: 3, maxLength: 3 });
  const names = ["x", "y", "z"];
  const property = fc.property(point, point, fc.bigInt(-5n, 5n), (first, second, step) => {
    const hull = new AffineHull(names);
    for (const values of [first, second]) hull.admit((_, index) => at(values, index));
    const between = new Map(
      names.map((name, index) => [name, at(first, index) + step * (at(second, index) - at(first, index))]),
    );
    expect(hull.equations().every((equation) => evaluate(equation, between))).toBe(true);
    expect(hull.equations()).toHaveLength(`${first}` === `${second}` ? 3 : 2);
  });
  fc.assert(property, { seed: 1 });
});
