// What is tried on a C file beside its first reading: exact runs, for a NO or for a program with few states, and
// shapes, for a YES. Each finds evidence about a program of its own.

import { range } from "@proofspace/logic";
import { after, type Engine, giveWay, type Outcome, type Search, stopped } from "@proofspace/pool";
import {
  type HeapReading,
  leadsTo,
  MEMORY_SAFETY,
  NOT_FOLLOWED,
  type Program,
  type Question,
  withReading,
} from "@proofspace/program";
import { pruneSequential, relationsTask } from "@proofspace/pruning";
import { endlessRunTask } from "@proofspace/refute";
import {
  EXACT_READING_WORK,
  FIRST_READING_WORK,
  LARGE_MACHINE_STEPS,
  LONG_READING_WORK,
  LONG_RUN_ROUNDS,
  REREADING_EFFORTS,
  SAFETY_EFFORT,
  SHORT_RUN_ROUNDS,
} from "./budgets.ts";

/** What is left to say is said of the first reading. */
const NOTHING = stopped("budget", "");

/** The question in a reading, with relations if any can be guessed. */
async function pose(search: Search, name: HeapReading["name"], assumesSafety: boolean): Promise<Question | undefined> {
  const program = await search.reread?.(name);
  if (!program) return undefined;
  const hasRelations = program.steps.some(({ relation }) => relation?.role === "assumes");
  const relations = (hasRelations && (await search.run(relationsTask, program))) || [];
  return { ...search.question, program: withReading(program, { name, assumesSafety, relations }) };
}

async function prove(search: Search, question: Question, effort: number): Promise<Outcome | undefined> {
  const report: Search["report"] = (progress) => progress.kind === "warning" && search.report(progress);
  const outcome = await pruneSequential({ ...search, question, report }, effort);
  return outcome.kind === "evidence" ? { kind: "evidence", evidence: outcome.evidence, question } : undefined;
}

async function refute(search: Search, question: Question, rounds: number): Promise<Outcome | undefined> {
  for (const round of range(rounds)) {
    const found = await search.run(endlessRunTask, { question, round });
    if (typeof found === "object") return { kind: "evidence", evidence: found, question };
    if (found === "nowhere") break;
  }
  return undefined;
}

/** Whether no run is lost to a limit of the reading. */
function isComplete(program: Program): boolean {
  return !program.steps.some(
    (step) => step.source !== step.target && !step.relation && leadsTo(program, step, NOT_FOLLOWED),
  );
}

const exactRuns: Engine = async (search) => {
  for (const name of ["runs", "long-runs"] as const) {
    if (name === "long-runs") await giveWay(search, LONG_READING_WORK);
    const question = await pose(search, name, true);
    if (!question) break;
    const found =
      (await refute(search, question, 1)) ??
      (isComplete(question.program) ? await prove(search, question, 0) : undefined) ??
      (await refute(search, question, name === "runs" ? SHORT_RUN_ROUNDS : LONG_RUN_ROUNDS));
    if (found) return found;
  }
  return NOTHING;
};

/** The readings by shapes that have a chance, each when it is first needed. */
async function* shapeQuestions(search: Search, assumesSafety: boolean): AsyncGenerator<Question> {
  const plain = await pose(search, "shapes", assumesSafety);
  if (!plain || !isComplete(plain.program)) return;
  yield plain;
  const hasLists = plain.program.variables.some(({ min }) => min === 1n);
  const rich = hasLists ? await pose(search, "contents", assumesSafety) : undefined;
  if (rich && isComplete(rich.program)) yield rich;
}

const shapes: Engine = async (search) => {
  for (const effort of REREADING_EFFORTS) {
    for await (const question of shapeQuestions(search, true)) {
      const found = await prove(search, question, effort);
      if (found) return found;
    }
  }
  return NOTHING;
};

/** Looks for a proof of termination that shows every access to be valid. */
export const memorySafety: Engine = async (search) => {
  for await (const question of shapeQuestions(search, false)) {
    if (question.program.assumes.includes(MEMORY_SAFETY)) return NOTHING;
    const found = await prove(search, question, SAFETY_EFFORT);
    if (found) return found;
  }
  const question = await pose(search, "runs", false);
  const hasChance = question && isComplete(question.program) && !question.program.assumes.includes(MEMORY_SAFETY);
  return (hasChance && (await prove(search, question, 0))) || NOTHING;
};

export function rereadingEngines({ question, strategy, reread }: Omit<Search, "run">): Engine[] {
  const { program, property } = question;
  if (!reread || strategy !== "auto" || property.kind !== "termination" || program.threads !== 1) return [];
  if (program.steps.some(({ approximates }) => approximates !== undefined)) {
    return [exactRuns, shapes].map((engine) => after(FIRST_READING_WORK, engine));
  }
  return program.steps.length < LARGE_MACHINE_STEPS ? [] : [after(EXACT_READING_WORK, exactRuns)];
}
