import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { check } from "../packages/api/src/library.ts";

// Each folder of stored/ holds programs and certificates as a released format version wrote them. Never write them again:
// a certificate numbers locations, steps and edges, so a change to a reader or a rule that fails here needs a migration.
const STORED = fileURLToPath(new URL("stored/", import.meta.url));
const certificates = readdirSync(STORED, { recursive: true, encoding: "utf8" }).filter((name) =>
  name.endsWith(".json"),
);

test.each(certificates)("the stored certificate %s is still valid", async (name) => {
  const result = await check(STORED + name.slice(0, -".json".length), readFileSync(STORED + name, "utf8"));
  expect(result.answer).toBe("VALID");
});

// The first release accepted these, for it took a size that is computed for one arbitrary value.
test.each([
  [
    "for (int n = 1; ; n++) { int a[n]; a[n - 1] = 0; }",
    {
      property: "termination",
      answer: "YES",
      evidence: {
        kind: "pruning",
        tracking: "all",
        splits: [],
        invariants: [],
        rules: [
          { rule: "join", nodes: [0] },
          { rule: "rank", phases: [["0", "a.size - 4*n"]], removes: [0], by: "linear" },
          { rule: "components" },
        ],
      },
    },
  ],
  [
    "int n = 1; char a[n]; a[5] = 0; for (;;);",
    {
      property: "termination",
      answer: "NO",
      evidence: {
        kind: "counterexample",
        threads: 1,
        initial: [["a.size", "75"]],
        stem: [{ thread: 1, step: 0, choices: [] }],
        ending: { kind: "loop", set: "true", actions: [{ thread: 1, step: 1, choices: [] }] },
      },
    },
  ],
])("a certificate of a wrong answer for %s is invalid", async (body, verdict) => {
  const certificate = { format: "proofspace-certificate", version: 1, threads: 1, integers: "c", verdicts: [verdict] };
  const result = await check({ name: "wrong.c", text: `int main(void) { ${body} }` }, JSON.stringify(certificate));
  expect(result.answer).toBe("INVALID");
});
