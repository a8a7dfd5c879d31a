import type { Preparation, Rule } from "@proofspace/certificate";
import { type Engine, type Outcome, type Search, stopped, TASK_LOST } from "@proofspace/pool";
import type { Sketch } from "@proofspace/pruning";
import { splitOn } from "@proofspace/pruning";
import { algorithmOne, type Ending } from "../algorithm/loop.ts";
import { type Subject, subjectsTask } from "./goals.ts";
import { BuchiMethod, type Terms } from "./method.ts";

type Request = Omit<Parameters<typeof subjectsTask.run>[0], "question">;

async function closeOne(
  search: Search,
  preparation: Preparation,
  subject: Subject,
  terms: Terms,
): Promise<Ending<Rule[]>> {
  const ending = await algorithmOne(search, new BuchiMethod(search, subject, terms));
  if (ending.kind !== "covered") return ending;
  const { proof } = ending;
  if (proof.rule === "buchi") return { kind: "covered", proof: [proof] };
  const rule = splitOn(subject.goal, proof.condition);
  const splits = [...(terms.splits ?? []), proof.condition];
  const rest = await closeGoals(search, { preparation, goals: [subject.goal], rule }, { ...terms, splits });
  return rest.kind === "covered" ? { kind: "covered", proof: [rule, ...rest.proof] } : rest;
}

/** The rules that close the goals one after the other, by Algorithm 1 with the Büchi rule. */
async function closeGoals(search: Search, request: Request, terms: Terms): Promise<Ending<Rule[]>> {
  const subjects = await search.run(subjectsTask, { ...request, question: search.question });
  if (subjects === undefined) return TASK_LOST;
  if (typeof subjects === "string") return stopped("unsupported", subjects);
  const proof: Rule[] = [];
  for (const subject of subjects) {
    const ending = await closeOne(search, request.preparation, subject, terms);
    if (ending.kind !== "covered") return ending;
    proof.push(...ending.proof);
  }
  return { kind: "covered", proof };
}

function outcomeOf(preparation: Preparation, ending: Ending<Rule[]>): Outcome {
  if (ending.kind === "unknown") return ending;
  if (ending.kind === "refuted") return { kind: "evidence", evidence: ending.counterexample };
  return { kind: "evidence", evidence: { kind: "pruning", ...preparation, rules: ending.proof } };
}

/** Completes a proof by pruning: the Büchi rule takes each goal that is left as it stands. */
export async function closeSketch(
  search: Search,
  preparation: Preparation,
  sketch: Sketch,
  terms: Pick<Terms, "brief" | "onRank">,
): Promise<Outcome> {
  const proof: Rule[] = [];
  for (const step of sketch) {
    if (step.rule !== "hole") {
      proof.push(step);
      continue;
    }
    const ending = await closeGoals(search, { preparation, goals: [step.goal] }, terms);
    if (ending.kind !== "covered") return outcomeOf(preparation, ending);
    proof.push(...ending.proof);
  }
  return outcomeOf(preparation, { kind: "covered", proof });
}

/** Decides a question about a fixed number of threads by Algorithm 1 alone. */
export const buchiEngine: Engine = async (search) => {
  const preparation: Preparation = { tracking: "all", splits: [], invariants: [] };
  search.report({ kind: "phase", phase: "sampling lassos" });
  return outcomeOf(preparation, await closeGoals(search, { preparation }, { fromStart: true }));
};
