import { parseFormula, parseTerm, TRUE } from "@proofspace/logic";
import { readsOf, type Transition } from "@proofspace/program";
import type { RankingProblem } from "@proofspace/ranking";

/** A guard, and after a semicolon the assignments, as in `x > 0; x := x - ?0, y := 0`. */
function transition(text: string): Transition {
  const [guard = "true", assignments] = text.split(";");
  const pairs = (assignments?.split(",") ?? []).map((assignment) => assignment.split(":="));
  const updates = new Map(pairs.map(([name = "", value = ""]) => [name.trim(), parseTerm(value)]));
  return { guard: parseFormula(guard), updates, choices: new Set(text.match(/\?\d/g)).size };
}

function graph(start: string, ...steps: (readonly [source: number, target: number, text: string])[]): RankingProblem {
  const entries = [{ ...transition(start), target: 0 }];
  const edges = steps.map(([source, target, text]) => ({ ...transition(text), source, target }));
  const names = [...entries, ...edges].flatMap((way) => [...readsOf(way), ...way.updates.keys()]);
  const variables = [...new Set(names)].filter((name) => !name.startsWith("?"));
  const facts = Array.from({ length: 1 + Math.max(...edges.map(({ target }) => target)) }, () => TRUE);
  return { variables, facts, entries, edges };
}

function loop(start: string, ...bodies: string[]): RankingProblem {
  return graph(start, ...bodies.map((body) => [0, 0, body] as const));
}

/** The problems of the conformance kit: each shape that a plug-in may meet, and the usual traps. */
export function sampleProblems(): ReadonlyMap<string, RankingProblem> {
  return new Map([
    ["a countdown", loop("true", "x > 0; x := x - 1")],
    ["a count upwards with no end", loop("true", "x > 0; x := x + 1")],
    ["a fall with no bound", loop("true", "true; x := x - 1")],
    ["a loop that changes nothing", loop("true", "x > 0")],
    ["a loop with no variable", loop("true", "true")],
    ["a loop that cannot run", loop("x < 0", "x > 0; x := x + 1")],
    ["a step that the stem makes positive", loop("?0 > 0; d@1 := ?0", "x > 0; x := x - d@1")],
    ["a step that may be zero", loop("?0 >= 0; d@1 := ?0", "x > 0; x := x - d@1")],
    ["a known fact", { ...loop("d > 0", "x > 0; x := x - d"), facts: [parseFormula("d > 0")] }],
    ["a choice that must fall", loop("true", "x > 0 && ?0 < x; x := ?0")],
    ["a choice that may stay", loop("true", "x > 0 && ?0 <= x; x := ?0")],
    ["a simultaneous swap", loop("true", "x > 0 && y > 0; x := y, y := x")],
    ["two phases", loop("true", "x > 0; x := x + y, y := y - 1")],
    ["two edges in lexicographic order", loop("true", "x > 0; x := x - 1, y := ?0", "y > 0; y := y - 1")],
    ["two edges that undo each other", loop("true", "x > 0; x := x - 1, y := y + 1", "y > 0; x := x + 1, y := y - 1")],
    ["a disjunction", loop("true", "x > 0 || y > 0; x := x - 1, y := y - 1")],
    ["a disequality", loop("true", "x != 0; x := x - 2")],
    ["a quotient and a remainder", loop("true", "x > 0 && x % 2 == 0; x := x / 2")],
    ["a product", loop("true", "x > 1 && x < n; x := x * x")],
    ["a huge constant", loop("true", "x > 9007199254740993; x := x - 9007199254740993")],
    ["variables with awkward names", loop("true", "and > __proto__; and := and - 1, constructor := 0")],
    ["nested loops", graph("true", [0, 1, "i < n; j := 0"], [1, 1, "j < i; j := j + 1"], [1, 0, "j >= i; i := i + 1"])],
    ["two locations with no end", graph("true", [0, 1, "x > 0; x := x - 1"], [1, 0, "true; x := x + 1"])],
  ]);
}
