// A proof by clauses of a true claim must be refused for a false claim about the same graph, and with a part left out.
import { checkEvidence, type Evidence, type PruningProof } from "@proofspace/certificate";
import { constant, range } from "@proofspace/logic";
import type { Question } from "@proofspace/program";
import { clausesTask } from "@proofspace/pruning";
import { expect, test } from "vitest";
import { withBench } from "../../core/test/inline.ts";
import { questionOf } from "../../core/test/questions.ts";
import { probe } from "../../refute/src/explicit/probe.ts";

const judge = (question: Question, evidence: Evidence) =>
  withBench(({ solver }) => checkEvidence(question, evidence, solver)).kind;

const ask = (text: string) => questionOf(text, /property|invariant/.test(text) ? {} : { property: "bounds" });

async function proofOf(text: string): Promise<PruningProof> {
  const question = await ask(text);
  const proof = withBench((bench) => clausesTask.run({ question, richness: 0, arity: 2, work: 3e7 }, bench));
  if (typeof proof !== "object") throw new Error(`no proof: ${proof}`);
  expect(judge(question, proof)).toBe("valid");
  return proof;
}

const EXCLUSION = "invariant one: forall i j. at(i, inside) && at(j, inside) -> i == j";
const FLAGS = `global int flag[] = 0
while (true):
  flag[self] = 1
  await forall j. j == self || flag[j] == 0
  @inside flag[self] = 0
${EXCLUSION}`;
const RELAY = `global int go[] = 0
await self == 0 || go[self - 1] == 1
go[self] = 1
property ends: fair -> forall i. F done(i)`;
const KINDS = `global int a[] = 0
thread first * 1:
  a[self] = 1
thread rest:
  a[self] = 2
invariant p: a[0] != 2 && forall i in rest. a[i] != 1`;

test.each([
  ["a write changes the cell at its own index", FLAGS, "flag[self] = 1", "flag[self + 2] = 1"],
  ["a quantifier is known only of the threads that it covers", FLAGS, "j == self ||", "j >= self ||"],
  ["identities are distinct, and no more", FLAGS, "j == self ||", "j == self || j == 2 ||"],
  ["two quantified threads may be one", FLAGS, "-> i == j", "-> i != j"],
  [
    "an invariant covers the initial state",
    "global int a[] = 0\na[self] = 1\ninvariant p: forall i. a[i] >= 0",
    "a[] = 0",
    "a[] = -1",
  ],
  [
    "a write to every cell is one",
    "global int a[] = 0\nforall j. a[j] = j + 1\ninvariant p: forall i. a[i] >= 0",
    "j + 1",
    "1 - j",
  ],
  ["N may be 1", "global int a[] = 0\ninit N >= 2\na[self] = N\ninvariant p: forall i. a[i] != 1", "N >= 2", "N >= 1"],
  ["a cell may lie outside", "global int a[N + 1] = 0\na[self + 1] = 1", "a[N + 1]", "a[N]"],
  [
    "a kind with an open count may have several threads",
    KINDS,
    "a[0] != 2 && forall i in rest. a[i] != 1",
    "forall i in rest. a[i] != 1 && i == 1",
  ],
  ["a quantifier covers its own kind", KINDS, "in rest.", "in first."],
  ["the first thread may wait too", RELAY, "self == 0", "self == -1"],
  ["a thread may wait for a later one", RELAY, "go[self - 1]", "go[self + 1]"],
  ["a thread moves only if the property says so", RELAY, "fair ->", "(exists i. G F step(i)) ->"],
])("%s", async (_, text, from, to) => {
  const question = await ask(text.replace(from, to));
  const refutes = (threads: number) =>
    typeof withBench((bench) => probe({ question, threads, effort: 1 }, bench)) === "object";
  expect(range(3, question.program.kinds ? 2 : 1).some(refutes)).toBe(true);
  expect(judge(question, await proofOf(text))).toBe("invalid");
});

test("a clause needs its instances, and the property its clauses", async () => {
  const [question, proof] = [await ask(FLAGS), await proofOf(FLAGS)];
  const { ghosts = [], clauses = [] } = proof.clauses ?? {};
  for (const left of [[], clauses.map((clause) => ({ ...clause, supports: [] }))])
    expect(judge(question, { ...proof, clauses: { ghosts, clauses: left } })).toBe("invalid");
});

test("a ghost cannot write a variable of the program", async () => {
  const text = "global int x = 0\nglobal int a[] = 0\na[self] = x\ninvariant p: x == 0";
  const proof = await proofOf(text);
  const ghosts = [{ kind: "integer", name: "x", updates: [{ value: constant(0) }] } as const];
  const forged = { ...proof, clauses: { ghosts, clauses: proof.clauses?.clauses ?? [] } };
  expect(judge(await ask(text.replace("x = 0", "x = 1")), forged)).toBe("invalid");
});

test("every fate must be taken away", async () => {
  const proof = await proofOf(RELAY);
  const rules = proof.rules.map((rule) => (rule.rule === "fates" ? { ...rule, steps: rule.steps.slice(0, -1) } : rule));
  expect(judge(await ask(RELAY), { ...proof, rules })).toBe("invalid");
});
