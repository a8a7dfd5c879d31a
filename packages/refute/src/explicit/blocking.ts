// A thread that cannot move violates nothing, so a YES may hold only because threads get stuck. Each way to get stuck
// is made a violation of a variant of the program, and a short search looks for it.
import { type Counterexample, checkEvidence } from "@proofspace/certificate";
import {
  all,
  and,
  at,
  conjuncts,
  type Formula,
  formulaKey,
  ge,
  isTrue,
  not,
  operationOf,
  range,
  type Solver,
  some,
  type Term,
  variablesOf,
} from "@proofspace/logic";
import type { Task, Workbench } from "@proofspace/pool";
import {
  isChoice,
  kindsOf,
  outgoing,
  type Program,
  type Question,
  type Sentence,
  type Step,
} from "@proofspace/program";
import { BLOCKING_EFFORT, VACUITY_QUERY_WORK, VACUITY_THREADS } from "../budgets.ts";
import { probe } from "./probe.ts";

/** A checked run, of a variant of the program, in which a thread is stuck. */
export interface Blocking {
  /** A step would make a `nat` negative; or all threads wait, at an `await` or else at some `assume`. */
  readonly cause: "nat" | "await" | "assume";
  readonly question: Question;
  readonly run: Counterexample;
}

type NewStep = Omit<Step, "id">;

function extended(program: Program, steps: readonly NewStep[]): Program {
  return { ...program, steps: [...program.steps, ...steps].map((step, id) => ({ ...step, id })) };
}

/** A step that stays where `like` starts, and changes nothing. */
function standstill(like: Step, kind: Step["kind"], guard: Formula, text: string): NewStep {
  const { source, position } = like;
  return { source, target: source, kind, guard, text, position, updates: new Map(), choices: 0 };
}

function valuesWritten(update: Term): Term[] {
  const { operator, operands = [] } = operationOf(update) ?? {};
  return operator === "store" ? [...valuesWritten(at(operands, 0)), at(operands, 2)] : [update];
}

/** The step's guard as the user wrote it, without what keeps a `nat` from falling below 0. */
function writtenGuard({ variables }: Program, step: Step): Formula {
  const updates = variables.flatMap(({ name, type }) => (type === "nat" && step.updates.get(name)) || []);
  const limits = new Set(updates.flatMap(valuesWritten).map((value) => formulaKey(ge(value, 0))));
  return all(conjuncts(step.guard).filter((part) => !limits.has(formulaKey(part))));
}

/** The steps at each location where the state alone decides which are possible. */
function deterministicSteps({ locations, steps }: Program): Step[][] {
  const chooses = ({ guard }: Step) => [...variablesOf(guard)].some(isChoice);
  return outgoing(locations.length, steps).flatMap((here) =>
    here.length > 0 && !here.some(chooses) ? [[...here]] : [],
  );
}

function naturalsVariant({ program, property }: Question, solver: Solver): Question | undefined {
  const failures = deterministicSteps(program).flatMap((here) =>
    here.flatMap((step) => {
      const written = writtenGuard(program, step);
      if (formulaKey(written) === formulaKey(step.guard)) return [];
      const stuck = and(written, not(some(here.map(({ guard }) => guard))));
      return solver.check(stuck) === "unsat" ? [] : standstill(step, "failure", stuck, `${step.text} is blocked`);
    }),
  );
  if (failures.length === 0) return undefined;
  const steps = program.steps.map((step): Step => (step.kind === "failure" ? { ...step, kind: "command" } : step));
  return {
    program: extended({ ...program, steps }, failures),
    property: { name: property.name, kind: "assertions", sentence: { kind: "constant", value: false } },
  };
}

/** Idle steps for a thread that waits at an `assume` for others. One that only restricts inputs reads nothing that is written. */
function waitsAtAssumptions(program: Program, solver: Solver): NewStep[] {
  const written = new Set(program.steps.flatMap(({ updates }) => [...updates.keys()]));
  const shared = new Set(
    program.variables.flatMap(({ name, scope }) => (scope === "global" && written.has(name) ? name : [])),
  );
  return (program.threads === 1 ? [] : deterministicSteps(program)).flatMap((here) => {
    const stuck = not(some(here.map((step) => writtenGuard(program, step))));
    const waits = [...variablesOf(stuck)].some((name) => shared.has(name)) && solver.check(stuck) !== "unsat";
    return waits ? standstill(at(here, 0), "idle", stuck, `blocked at ${at(here, 0).text}`) : [];
  });
}

/** `fair -> forall i. F done(i)`. Where every run is finite, only a deadlock violates it. */
function deadlockVariant({ program: original, property }: Question, waits: readonly NewStep[]): Question | undefined {
  const program = extended(original, waits);
  const idle = program.steps.filter(({ kind }) => kind === "idle");
  const done = idle.filter(({ guard }) => isTrue(guard));
  if (done.length === 0 || done.length === idle.length) return undefined;
  const takes = (steps: readonly Step[]): Sentence => ({
    kind: "F",
    body: { kind: "takes", thread: "i", steps: steps.map(({ id }) => id), text: "" },
  });
  const left: Sentence = { kind: "forall", thread: "i", body: { kind: "G", body: takes(program.steps) } };
  const right: Sentence = { kind: "forall", thread: "i", body: takes(done) };
  return { program, property: { name: property.name, kind: "temporal", sentence: { kind: "implies", left, right } } };
}

function search(cause: Blocking["cause"], question: Question | undefined, bench: Workbench): Blocking | undefined {
  if (!question) return undefined;
  const { program } = question;
  const fewest = kindsOf(program).reduce((total, { count }) => total + (count === "any" ? 1 : count), 0);
  const counts = program.threads === "any" ? range(VACUITY_THREADS, fewest) : [program.threads];
  for (const threads of counts) {
    const run = probe({ question, threads, effort: BLOCKING_EFFORT[cause] }, bench);
    if (typeof run === "object" && checkEvidence(question, run, bench.solver).kind === "valid")
      return { cause, question, run };
  }
  return undefined;
}

/** Whether it is worth a task to look for stuck threads behind a YES. */
export function mayBlock({ program, property }: Question): boolean {
  const waits = program.threads !== 1 || program.steps.some(({ kind, guard }) => kind === "idle" && !isTrue(guard));
  const lowers = (step: Step) => formulaKey(writtenGuard(program, step)) !== formulaKey(step.guard);
  return (property.kind === "termination" && waits) || program.steps.some(lowers);
}

export const blockingTask: Task<{ readonly question: Question }, Blocking[]> = {
  name: "blocking",
  queryWork: VACUITY_QUERY_WORK,
  run({ question }, bench) {
    const { solver } = bench;
    const deadlock = () => {
      const awaited = search("await", deadlockVariant(question, []), bench);
      const waits = awaited ? [] : waitsAtAssumptions(question.program, solver);
      return waits.length === 0 ? awaited : search("assume", deadlockVariant(question, waits), bench);
    };
    return [
      search("nat", naturalsVariant(question, solver), bench) ?? [],
      (question.property.kind === "termination" && deadlock()) || [],
    ].flat();
  },
};
