import { and, at, demand, FALSE, type Formula, formulaKey, memo, not, or, range, TRUE } from "@proofspace/logic";
import { fails, Monitor, type MonitorMove, type Nnf, nnfParts } from "@proofspace/program";
import type { Arc } from "./places.ts";
import { ENVIRONMENT } from "./preparation.ts";
import type { Setting } from "./setting.ts";
import { type Fairness, isRigid, trackedKinds, type Violation, violations } from "./violations.ts";

/** The state in which a safety property has failed. The run is over, so it is given a loop that nothing rules out. */
export const FAILED = -1;

/** The moves of a monitor are worked out for each truth value of each state atom. */
const MAX_CONDITIONS = 12;

export interface Watched extends MonitorMove {
  /** What the state before the step must satisfy, exactly. */
  readonly condition: Formula;
}

/** What recognises the runs that violate the property in one way. State 0 is initial. */
export interface Watcher {
  /** The kind of each tracked thread. */
  readonly kinds: readonly number[];
  readonly recurring: readonly Fairness[];
  readonly marks: bigint;
  /** The states that violate an invariant. */
  readonly unsafe?: Formula;
  next(state: number, thread: number, arc: Arc): readonly Watched[];
}

const GOES_ON = [{ target: 0, marks: 0n, recurs: true, condition: TRUE }];
const FAILS = [{ target: FAILED, marks: 0n, recurs: true, condition: TRUE }];

/** Up to the names of the threads it is thread 1 that fails, and it may be of any kind. */
function failureWatchers(setting: Setting): Watcher[] {
  const { program, property } = setting.question;
  const isFailure = (arc: Arc) => fails(property, at(program.steps, arc.step));
  const watcher = (witnesses: readonly number[]): Watcher => ({
    kinds: trackedKinds(setting, witnesses),
    recurring: [],
    marks: 1n,
    next: (_, thread, arc) => ((thread === 1 || witnesses.length === 0) && isFailure(arc) ? FAILS : GOES_ON),
  });
  if (isRigid(setting)) return [watcher([])];
  const mayFail = (kind: number) =>
    !program.kinds || setting.graph.arcs.some((arc) => setting.kindAt(arc.source) === kind && isFailure(arc));
  return range(setting.kinds.length).flatMap((kind) => (mayFail(kind) ? [watcher([kind])] : []));
}

function conditionOfState(formula: Nnf): Formula {
  if (formula.kind === "constant") return formula.value ? TRUE : FALSE;
  if (formula.kind === "state") return formula.holds ? formula.condition : not(formula.condition);
  demand(formula.kind === "and" || formula.kind === "or", "an invariant must speak of one state");
  return (formula.kind === "and" ? and : or)(...nnfParts(formula).map(conditionOfState));
}

function invariantWatcher({ kinds, formula }: Violation): Watcher {
  return { kinds, recurring: [], marks: 1n, unsafe: conditionOfState(formula), next: () => GOES_ON };
}

/** The moves on a letter, each with the values of the state atoms under which it is open. */
function guardedMoves(monitor: Monitor, state: number, thread: number, step: number): Watched[] {
  const under = (truths: readonly boolean[]): Map<string, Watched> => {
    const atom = monitor.conditions[truths.length];
    if (!atom) {
      const moves = monitor.next(state, { thread, step }, truths);
      return new Map(
        moves.map((move) => [`${move.target} ${move.marks} ${move.recurs}`, { ...move, condition: TRUE }]),
      );
    }
    const [ifTrue, ifFalse] = [under([...truths, true]), under([...truths, false])];
    const merged = [...new Map([...ifTrue, ...ifFalse])].map(([key, move]) => {
      const [first, second] = [ifTrue.get(key)?.condition ?? FALSE, ifFalse.get(key)?.condition ?? FALSE];
      const same = formulaKey(first) === formulaKey(second);
      return [key, { ...move, condition: same ? first : or(and(atom, first), and(not(atom), second)) }] as const;
    });
    return new Map(merged);
  };
  return [...under([]).values()];
}

function temporalWatcher(setting: Setting, { kinds, formula, recurring, finite, never }: Violation): Watcher {
  const monitor = new Monitor(formula);
  demand(monitor.conditions.length <= MAX_CONDITIONS, "the property has too many state conditions");
  const known = new Map<number, readonly Watched[]>();
  const { arcs } = setting.graph;
  const work = (state: number, thread: number, { step, source }: Arc) => {
    const ofOthers = (steps: Violation["never"]) =>
      thread === ENVIRONMENT && at(steps, setting.kindAt(source)).has(step);
    if (ofOthers(never)) return [];
    const moves = guardedMoves(monitor, state, thread, step);
    return ofOthers(finite) ? moves.map((move) => ({ ...move, recurs: false })) : moves;
  };
  return {
    kinds,
    recurring,
    marks: monitor.marks,
    next: (state, thread, arc) =>
      memo(known, (state * (kinds.length + 1) + thread) * arcs.length + arc.id, () => work(state, thread, arc)),
  };
}

/** Up to the names of the threads, one of these recognises each run that violates the property. */
export function watchersOf(setting: Setting): Watcher[] {
  const { kind } = setting.question.property;
  if (kind === "assertions") return failureWatchers(setting);
  return violations(setting).map((way) =>
    kind === "invariant" ? invariantWatcher(way) : temporalWatcher(setting, way),
  );
}
