import * as L from "@proofspace/logic";
import { startZ3 } from "@proofspace/logic/node";
import { assume, execute, IDENTITY, type Transition } from "@proofspace/program";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { NONTERMINATION_PLUGINS, type Nontermination, Portfolio, type RankingProblem } from "../src/index.ts";

const solver = new L.Solver(await startZ3());
afterAll(() => solver.close());
const VARIABLES = ["x", "y", "z"];

/** `"x > 0: x = x + ?0, y = 1"` */
function transition(text: string): Transition {
  const [guard, assignments] = text.split(":");
  const pairs = assignments
    .split(",")
    .filter((each) => each.trim())
    .map((each) => each.split(" = "));
  const updates = new Map(pairs.map(([name, value]) => [name.trim(), L.parseTerm(value)]));
  return { guard: L.parseFormula(guard), updates, choices: new Set(text.match(/\?\d/g)).size };
}

function problemOf(stem: Transition, ...edges: [number, Transition, number][]): RankingProblem {
  return {
    variables: VARIABLES,
    facts: L.range(1 + Math.max(...edges.map(([source]) => source))).map(() => L.TRUE),
    entries: [{ ...stem, target: 0 }],
    edges: edges.map(([source, edge, target]) => ({ ...edge, source, target })),
  };
}

function findings(problem: RankingProblem, name?: string) {
  const plugins = NONTERMINATION_PLUGINS.filter((plugin) => plugin.name === (name ?? plugin.name));
  const faulted = (plugin: string, cause: string) => expect.unreachable(`${plugin}: ${cause}`);
  const portfolio = new Portfolio(plugins, solver, { started() {}, finished() {}, faulted });
  return [...portfolio.ask(problem, { proves: "nontermination", effort: 3, budget: 200_000 })];
}

/** Runs the finding on numbers from an initial state in its set, and says how many moves it could make. */
function movesMade({ entries, edges }: RankingProblem, { sets, moves }: Nontermination, most: number): number {
  const start = solver.model(L.and(entries[0].guard, sets[0]));
  if (typeof start === "string") return 0;
  let [location, state]: [number, L.Valuation] = [0, start];
  for (const made of L.range(most)) {
    const next = moves
      .map(({ edges: [index], choices }) => ({
        edge: edges[index],
        choices: choices.map((term) => L.evaluateTerm(term, state)),
      }))
      .filter(({ edge }) => edge.source === location)
      .map(({ edge, choices }) => [edge.target, execute(edge, state, choices)] as const)
      .find(([target, reached]) => reached && L.evaluate(sets[target], reached));
    if (!next?.[1]) return made;
    [location, state] = [next[0], next[1]];
  }
  return most;
}

test.each([
  ["returning-state", "true", "x > 0 && y > 0: x = 10*y - 2*x"],
  ["returning-state", "x > 3", "x > 0 && ?0 > y: x = x - ?0"],
  ["monotone-guard", "true", "x > 0: x = x + y, y = y + z, z = z + 1"],
  ["monotone-guard", "x > 0", "x != 0: x = x - 2"],
  ["monotone-guard", "true", "x * y > 0: x = x - 1, y = y - 1"],
  ["monotone-guard", "x > y + 5", "x >= 7: x = y, y = x + 1"],
  ["monotone-guard", "true", "x > 1 && x >= 2*y: y = x, x = ?0"],
  ["monotone-guard", "x < 0", "(x > 5 || x < y) && ?0 < x: x = ?0"],
  ["geometric-1", "true", "x == y && x > 0 && ?0 == 3*x: x = ?0, y = 3*y"],
  ["geometric-1", "x == 3", "x != 0 && x != 2: x = x + 2"],
  ["geometric-2", "x == 2 && y == 1", "x + y >= 3: x = 3*x - 2, y = 2*y"],
  ["geometric-3", "x == 1 && y == 1 && z == 1", "x > 0: x = 2*x, y = 3*y, z = z + 1"],
  ["closed-regions", "x == 1 && y == 1 && z == 0", "x != z: x = x * y, y = y + 1"],
])("%s finds that from %s the loop %s never ends", (plugin, initial, loop) => {
  const problem = problemOf(assume(L.parseFormula(initial)), [0, transition(loop), 0]);
  expect(findings(problem, plugin).map(({ finding }) => movesMade(problem, finding, 30))).toEqual([30]);
});

test("closed-regions finds a run through an inner loop that grows", () => {
  const problem = problemOf(
    assume(L.parseFormula("x == 1")),
    [0, transition("x > 0: y = 0"), 1],
    [1, transition("y < x: y = y + 1"), 1],
    [1, transition("y >= x && ?0 > x: x = ?0"), 0],
  );
  expect(findings(problem).map(({ plugin, finding }) => [plugin, movesMade(problem, finding, 200)])).toEqual([
    ["closed-regions", 200],
  ]);
});

test.each([
  ["true", "x > 0: x = x + y, y = y - 1"],
  ["y > 0", "x > 0: x = x - y"],
  ["x == 2*y && y > 0", "x != 0: x = x - 2"],
  ["true", "x > 0 && 2*?0 == x: x = ?0"],
  ["x == 0", "x < 100000: x = x + 1"],
])("from %s nothing is found for %s, which ends", (initial, loop) => {
  expect(findings(problemOf(assume(L.parseFormula(initial)), [0, transition(loop), 0]))).toEqual([]);
});

test("what any plug-in finds for a random loop can be run on numbers", () => {
  const coefficient = fc.constantFrom(0n, 0n, 0n, 1n, 1n, -1n, 2n);
  const term = fc
    .tuple(fc.bigInt(-3n, 3n), coefficient, coefficient, coefficient, fc.constantFrom(0n, 0n, 0n, 1n))
    .map(([offset, ...weights]) =>
      L.add(offset, ...[...VARIABLES, "?0"].map((name, index) => L.scale(weights[index], L.variable(name)))),
    );
  const atom = fc
    .tuple(fc.constantFrom(">=", ">=", ">=", "!=", "=="), term)
    .map(([kind, each]) => L.comparison(kind, each));
  const guard = fc.tuple(atom, atom, atom, fc.boolean()).map(([a, b, c, either]) => L.and(a, either ? L.or(b, c) : b));
  const updates = fc
    .dictionary(fc.constantFrom(...VARIABLES), term, { minKeys: 1 })
    .map((terms) => new Map(Object.entries(terms)));
  const finders = new Set<string>();
  const runs = fc.property(fc.record({ guard, updates, choices: fc.constant(1) }), (loop) => {
    const problem = problemOf(IDENTITY, [0, loop, 0]);
    for (const { plugin, finding } of findings(problem)) {
      finders.add(plugin);
      expect(movesMade(problem, finding, 25), plugin).toBe(25);
    }
  });
  fc.assert(runs, { seed: 1, numRuns: 40 });
  // Whether a series of higher order is found here depends on which model the solver picks. The cases above need them.
  expect([...finders]).toEqual(
    expect.arrayContaining(["returning-state", "monotone-guard", "geometric-1", "closed-regions"]),
  );
}, 120_000);
