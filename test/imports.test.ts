import { join } from "node:path";
import { expect, test } from "vitest";
import { cycleThrough, faultOf } from "../scripts/imports.ts";

test.each([
  ["cli", "@proofspace/api", true],
  ["cli", "@proofspace/core", false],
  ["cli", "../../core/src/race.ts", false],
  ["core", "@proofspace/frontend/suggest", false],
  ["certificate", "@proofspace/qpa", true],
  ["certificate", "@proofspace/qpa/search", false],
  ["certificate", "@proofspace/ranking", false],
  ["logic", "./term.ts", true],
  ["pruning", "@proofspace/core", false],
  ["pool", "node:v8", false],
  ["pool", "piscina", false],
  ["pool", "./node/index.ts", false],
  ["core", "@proofspace/logic/node", false],
  ["api", "@proofspace/pool/node", true],
])("%s may import %s: %s", (owner, specifier, allowed) => {
  expect(faultOf(join(owner, "src", "file.ts"), specifier) === undefined).toBe(allowed);
});

test("a cycle between folders is found, and a diamond is none", () => {
  const diamond = ["ab", "ac", "bd", "cd", "dd"].map(([from = "", to = ""]) => [from, to] as const);
  expect(cycleThrough("a", diamond)).toBeUndefined();
  expect(cycleThrough("c", [...diamond, ["d", "a"]])).toEqual(["c", "d", "a", "c"]);
});
