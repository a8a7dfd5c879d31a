// A few threads of a program, moved one step at a time by a person. Values that the program leaves open are sampled.
import { at, Random, type Solver, type Valuation } from "@proofspace/logic";
import { countsOf, Instance, kindsOf, leastThreads, localName, type Question } from "@proofspace/program";
import { Machine, type Move, type Part, startsOf } from "@proofspace/refute";
import { InputError } from "./errors.ts";
import { locationLines } from "./explain/locations.ts";
import { ValueViewer } from "./explain/values.ts";
import { counted } from "./explain/words.ts";
import type { Value } from "./result.ts";

/** As many as fit on a screen. */
const MOST_STARTS = 12;
const MOST_OUTCOMES = 6;

interface Offer {
  readonly line: number;
  readonly text: string;
  readonly changes: readonly Value[];
  readonly fails: boolean;
}

export interface SimulationView {
  /** How many initial states there are to choose from. */
  readonly starts: number;
  readonly values: readonly Value[];
  /** Thread 1 first. One with no line has finished; one with a line and no move is blocked. */
  readonly threads: readonly { readonly kind?: string; readonly line?: number; readonly moves: readonly Offer[] }[];
  readonly history: readonly (Offer & { readonly thread: number })[];
}

/** Index 0 holds the globals, and each other index a thread. */
type State = readonly Part[];

function valuationOf({ indexer, constants }: Instance, state: State): Valuation {
  const named = (name: string, thread: number) => (indexer.locals.includes(name) ? localName(name, thread) : name);
  const values = state.flatMap((part, thread) =>
    [...part.values].map(([name, value]) => [named(name, thread), value] as const),
  );
  return new Map([...values, ...constants]);
}

export class Simulation {
  private readonly machine: Machine;
  private readonly starts: readonly State[];

  /** `wanted` is the number of threads, where the program leaves it open. */
  constructor(question: Question, wanted: number, solver: Solver) {
    const { program } = question;
    const total = program.threads === "any" ? Math.max(wanted, leastThreads(program)) : program.threads;
    const instance = new Instance(program, at(countsOf(program, total), 0));
    this.machine = new Machine(question, instance, 0, solver, new Random(1), { keepsAll: true });
    this.starts = startsOf(this.machine, MOST_STARTS).map(({ shared, threads }) => [
      shared,
      ...threads.map((ways) => at(ways, 0).own),
    ]);
    if (this.starts.length === 0) throw new InputError(`no initial state was found with ${counted(total, "thread")}`);
  }

  private movesOf(state: State, thread: number): Move[] {
    const moves = this.machine.moves(at(state, 0), at(state, thread));
    return moves.filter(({ step }) => step.kind !== "idle" && !step.awaits).slice(0, MOST_OUTCOMES);
  }

  /** The state after a path from an initial state. Each pair is a thread, and the index of one of its moves. */
  view(start: number, path: readonly (readonly [number, number])[]): SimulationView {
    const { instance } = this.machine;
    const viewer = new ValueViewer(instance);
    const valuesIn = (state: State) => valuationOf(instance, state);
    const after = (state: State, thread: number, move: Move) => state.with(0, move.shared).with(thread, move.own);
    const offer = (state: State, thread: number, move: Move): Offer => ({
      line: move.step.position.line,
      text: move.step.text,
      changes: viewer.changes(valuesIn(state), valuesIn(after(state, thread, move))),
      fails: move.step.kind === "failure",
    });
    let state = at(this.starts, start);
    const history = path.map(([thread, index]) => {
      const [before, move] = [state, at(this.movesOf(state, thread), index)];
      state = after(before, thread, move);
      return { thread, ...offer(before, thread, move) };
    });
    const { program } = instance;
    const lines = locationLines(program);
    const threads = instance.kinds.map((kind, index) => ({
      kind: program.kinds && at(kindsOf(program), kind).name,
      line: lines[at(state, index + 1).location],
      moves: this.movesOf(state, index + 1).map((move) => offer(state, index + 1, move)),
    }));
    return { starts: this.starts.length, values: viewer.initial(valuesIn(state)), threads, history };
  }
}
