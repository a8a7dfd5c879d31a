import { type Goal, initialGoals, type Preparation, type PruningProof, Setting } from "@proofspace/certificate";
import { at, Rejection, range, type Term } from "@proofspace/logic";
import { type Search, type Stopped, stopped, TASK_LOST, type Task } from "@proofspace/pool";
import type { Question } from "@proofspace/program";
import { budgetAt, MAX_EFFORT, TASKS_PER_ROUND } from "./budgets.ts";
import { OPENING } from "./opening.ts";
import { fill, unfold } from "./prune.ts";
import { type Context, completed, type Hole, hole, holesOf, type Sketch, type Tactic } from "./tactic.ts";
import { trim } from "./trimming.ts";

interface Assignment {
  readonly question: Question;
  readonly preparation: Preparation;
  readonly effort: number;
  readonly hints?: readonly Term[];
  /** If absent, the question's own goals. */
  readonly holes?: readonly Hole[];
}

/** Gives a sketch for each goal, or for the whole question; or the reason why the calculus refuses the question. */
export type PruningTask = Task<Assignment, readonly Sketch[] | string>;

function opened(context: Context, opening: readonly Tactic[]): Sketch {
  return opening.reduce<Sketch>(
    (sketch, tactic) =>
      sketch.flatMap((step) =>
        step.rule === "hole" ? unfold(step.goal, tactic(step.goal, context) ?? [], context) : [step],
      ),
    initialGoals(context.setting).map((goal) => hole(goal)),
  );
}

/** The task that prunes with these tactics. It must be listed in `TASKS`. */
export function pruningTask(name: string, tactics: readonly Tactic[], opening = OPENING): PruningTask {
  return {
    name,
    run({ question, preparation, effort, holes, hints }, bench) {
      try {
        const context = { setting: new Setting(question, preparation), bench, effort, hints };
        const outlines = holes?.map((open) => [open]) ?? [opened(context, opening)];
        const deadline = bench.solver.work + 2 * budgetAt(effort);
        const advance = (open: Hole): Sketch => {
          const sketch = fill([{ ...open, stuck: false }], context, tactics, () => bench.solver.work > deadline);
          const rules = completed(sketch);
          return rules ? trim(open.goal, rules, context) : sketch;
        };
        return outlines.map((outline) => outline.flatMap((step) => (step.rule === "hole" ? advance(step) : [step])));
      } catch (error) {
        if (error instanceof Rejection) return error.message;
        throw error;
      }
    },
  };
}

export type Pruned =
  | { readonly kind: "proved"; readonly proof: PruningProof }
  /** `holesOf(sketch)` are the goals that are left. */
  | { readonly kind: "open"; readonly sketch: Sketch }
  | Stopped;

export interface PruningOptions {
  readonly maxEffort?: number;
  /** Ranks to try, which may grow while the search goes on. */
  readonly hints?: readonly Term[];
  /** Whether to give up with the first goal that is stuck at the highest effort, and leave the others as they are. */
  readonly eager?: boolean;
  /** Told the open goals after each round. */
  readonly onRound?: (open: readonly Goal[]) => void;
}

/** Proves the question's goals on the pool. Each round takes the open goals that are at the lowest effort. */
export async function pruneQuestion(
  search: Search,
  preparation: Preparation,
  task: PruningTask,
  { maxEffort = MAX_EFFORT, hints, eager, onRound }: PruningOptions = {},
): Promise<Pruned> {
  const { question } = search;
  const begin = () => search.run(task, { question, preparation, effort: 0, hints });
  const first = (await begin()) ?? (await begin());
  if (first === undefined) return TASK_LOST;
  if (typeof first === "string") return stopped("unsupported", first);
  let sketch = first.flat();
  const efforts = new Map<Hole, number>();
  const effortOf = (open: Hole) => (efforts.get(open) ?? 0) + Number(open.stuck);
  for (;;) {
    const rules = completed(sketch);
    if (rules) return { kind: "proved", proof: { kind: "pruning", ...preparation, rules } };
    const holes = holesOf(sketch);
    onRound?.(holes.map(({ goal }) => goal));
    const effort = holes.map(effortOf).reduce((a, b) => Math.min(a, b));
    if (effort > maxEffort || (eager && holes.some((open) => effortOf(open) > maxEffort)))
      return { kind: "open", sketch };
    const due = holes.filter((open) => effortOf(open) === effort);
    const filled = new Map<Hole, Sketch>();
    const work = async (share: readonly Hole[]) => {
      const results = await search.run(task, { question, preparation, effort, holes: share, hints });
      for (const [index, open] of share.entries()) {
        const steps = typeof results === "object" ? at(results, index) : [hole(open.goal, true)];
        for (const left of holesOf(steps)) efforts.set(left, effort);
        filled.set(open, steps);
      }
    };
    await Promise.all(
      range(Math.min(TASKS_PER_ROUND, due.length)).map((turn) =>
        work(due.filter((_, index) => index % TASKS_PER_ROUND === turn)),
      ),
    );
    sketch = sketch.flatMap((step) => (step.rule === "hole" && filled.get(step)) || [step]);
  }
}
