// The published JSON Schemas. `npm run schemas` writes them to docs/, and a test fails when they are out of date.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { CheckResult, Fact, ProofStep, Reason, Result, RunStep, Value } from "@proofspace/api";
import { certificateSchema } from "@proofspace/certificate/json";
import * as z from "zod";
import { protocolSchema } from "./protocol-schema.ts";

const count = z.int().min(0);
const texts = z.array(z.string());
const lines = z.array(z.int().min(1));
const threads = z.union([z.literal("any"), z.int().min(1)]);

const fact: z.ZodType<Fact> = z
  .object({ kind: z.enum(["invariant", "rank", "condition"]), where: z.string(), lines, text: z.string() })
  .meta({ id: "fact", description: "A formula or a rank, in the program's own names" });

const proofStep: z.ZodType<ProofStep> = z
  .object({
    text: z.string(),
    lines,
    facts: z.array(fact),
    by: z.string().optional().describe("The plug-in or tactic that found the rank"),
    steps: z.array(z.lazy(() => proofStep)),
  })
  .meta({ id: "proofStep", description: "One step of a proof, with its own argument if it is a case or a lemma" });

const value: z.ZodType<Value> = z
  .object({ name: z.string(), thread: count.optional(), value: z.string().regex(/^(-?\d+|true|false|\?)$/) })
  .meta({ id: "value", description: "A variable's exact value, or ? if it no longer matters. A local has a thread" });

const runStep: z.ZodType<RunStep> = z
  .object({
    kind: z.enum(["step", "repetition"]),
    thread: count,
    line: count,
    text: z.string(),
    labels: texts.optional(),
    changes: z.array(value),
  })
  .meta({ id: "runStep", description: "A step of a run, or the further rounds of the steps just before it" });

const run = z
  .object({
    threads: count,
    initial: z.array(value),
    stem: z.array(runStep),
    loop: z
      .object({ steps: z.array(runStep), because: z.string() })
      .optional()
      .describe("Absent for a failed assertion"),
    outcome: z.string().optional().describe("How a run with no loop ends, if not by a failed assertion"),
    remarks: texts.optional(),
    neglected: z.array(count).optional().describe("The threads to which the run is unfair"),
  })
  .meta({ id: "run" });

const reason: z.ZodType<Reason> = z
  .object({ kind: z.enum(["time", "memory", "interrupted", "unsupported", "undecided"]), text: z.string() })
  .meta({ id: "reason", description: "Why the answer is MAYBE" });

const property = z.object({ name: z.string(), statement: z.string() });

const result: z.ZodType<Result> = z.object({
  version: z.literal(1),
  answer: z.enum(["YES", "NO", "MAYBE"]),
  reason: reason.optional(),
  file: z.string(),
  threads: threads.optional(),
  assumes: texts.describe("What a YES takes for granted"),
  properties: z.array(
    z.discriminatedUnion("answer", [
      property.extend({
        answer: z.literal("YES"),
        rule: z.enum(["pruning", "lassos", "buchi"]),
        proof: z.array(proofStep),
        obligations: count,
      }),
      property.extend({ answer: z.literal("NO"), run, obligations: count }),
      property.extend({ answer: z.literal("MAYBE"), reason, established: texts, left: texts }),
    ]),
  ),
  plugins: z.array(z.object({ name: z.string(), calls: count, seconds: z.number() })),
  warnings: texts,
  caveats: z
    .array(z.object({ text: z.string(), run }))
    .optional()
    .describe("The warnings that have a run"),
  seconds: z.number(),
});

const decided = z.enum(["YES", "NO"]);

const checkResult: z.ZodType<CheckResult> = z.discriminatedUnion("answer", [
  z.object({
    answer: z.literal("VALID"),
    claim: z.object({
      answer: decided,
      threads,
      assumes: texts,
      properties: z.array(property.extend({ answer: decided })),
    }),
    obligations: count,
  }),
  z.object({ answer: z.literal("INVALID"), cause: z.string() }),
  z.object({ answer: z.literal("MAYBE"), reason }),
]);

/** Each schema's text, by its file. */
export function schemaFiles(): [path: string, text: string][] {
  const schemas = {
    prove: { ...z.toJSONSchema(result), title: "proofspace prove --json" },
    check: { ...z.toJSONSchema(checkResult), title: "proofspace check --json" },
    certificate: certificateSchema(),
    "plugin-protocol": protocolSchema(),
  };
  return Object.entries(schemas).map(([name, schema]) => [
    `docs/${name}.schema.json`,
    `${JSON.stringify(schema, null, 2)}\n`,
  ]);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [path, text] of schemaFiles()) writeFileSync(path, text);
}
