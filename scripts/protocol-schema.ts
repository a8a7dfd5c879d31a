// The lines that pool/src/plugins/wire.ts writes to and reads from a plug-in that is a program.
import * as z from "zod";

const digits = z.string().regex(/^-?\d+$/);
const index = z.int().min(0);

/** Terms and formulas. A request has one form of each; an answer may also use JSON's numbers, and text. */
function logic(side: "request" | "answer") {
  const integer = side === "request" ? digits : z.union([digits, z.int()]);
  const orText = (tree: z.ZodType) => (side === "request" ? tree : z.union([tree, z.string()]));
  const summand = z.union([
    z.object({ coefficient: integer, variable: z.string() }),
    z.object({ coefficient: integer, operator: z.enum(["*", "/", "%"]), operands: z.array(z.lazy(() => term)) }),
  ]);
  const term: z.ZodType = orText(z.object({ constant: integer, summands: z.array(summand) })).meta({
    id: `${side}Term`,
    description: "The constant plus each summand. / and % are Euclidean",
  });
  const formula: z.ZodType = orText(
    z.union([
      z.object({ kind: z.enum([">=", "==", "!="]), term }).describe("Compares the term with 0"),
      z.object({ kind: z.enum(["and", "or"]), operands: z.array(z.lazy(() => formula)) }),
    ]),
  ).meta({ id: `${side}Formula` });
  return { term, formula };
}

const [asked, given] = [logic("request"), logic("answer")];

const greeting = z
  .object({
    protocol: z.literal(1),
    name: z.string().regex(/^[\w.-]{1,60}$/),
    proves: z.enum(["termination", "nontermination"]),
    effort: index.max(3).optional(),
  })
  .meta({ id: "greeting", description: "The plug-in's first line" });

const entry = z.object({
  target: index,
  guard: asked.formula,
  updates: z.record(z.string(), asked.term).describe("Assigned at once. Other variables keep their values"),
  choices: index.describe("How many of ?0, ?1 … it reads"),
});

export const request = z
  .object({
    id: index,
    seconds: z.number().describe("The time in which the answer is due"),
    problem: z.object({
      variables: z.array(z.string()),
      facts: z.array(asked.formula).describe("For each location, what is known to hold there"),
      entries: z.array(entry),
      edges: z.array(entry.extend({ source: index })),
    }),
    smtlib: z.string().describe("The same problem, as definitions of fact0 …, entry0 … and edge0 …"),
  })
  .meta({ id: "request", description: "A line from proofspace" });

const terms = z.array(given.term).describe("One for each location");
const formulas = z.array(given.formula).describe("One for each location");

const rank: z.ZodType = z
  .union([
    z.object({ kind: z.literal("linear"), terms }),
    z.object({ kind: z.literal("multiphase"), phases: z.array(terms).min(1) }),
    z.object({ kind: z.literal("lexicographic"), ranks: z.array(z.lazy(() => rank)) }),
    z.object({ kind: z.literal("cases"), cases: z.array(z.object({ when: given.formula, rank: z.lazy(() => rank) })) }),
  ])
  .meta({ id: "rank" });

const finding = z.union([
  z.object({ kind: z.literal("termination"), rank, invariants: formulas.nullish() }),
  z.object({
    kind: z.literal("nontermination"),
    sets: formulas,
    moves: z.array(z.object({ edges: z.array(index).min(1), choices: z.array(given.term) })),
  }),
]);

export const answer = z
  .union([z.object({ id: index, finding: finding.nullable() }), z.object({ id: index, error: z.string() })])
  .meta({ id: "answer", description: "The plug-in's line for each request, with that request's id" });

export function protocolSchema() {
  return {
    ...z.toJSONSchema(z.union([greeting, request, answer]), { io: "input" }),
    title: "proofspace plug-in protocol 1",
  };
}
