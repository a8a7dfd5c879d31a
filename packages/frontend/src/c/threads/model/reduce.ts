// Joins steps where no other thread could tell. A location goes if every move into it is a right mover, or if every
// move out of it is a left mover and one can always be taken. Where a thread may idle, the location stays.
import {
  all,
  at,
  conjuncts,
  formulaKey,
  isComparison,
  isFalse,
  isTrue,
  range,
  simplify,
  termKey,
  termVariables,
  variablesOf,
} from "@proofspace/logic";
import { compose, flowOrder, isChoice, type Transition } from "@proofspace/program";
import { tidied } from "../../graph/program.ts";
import { BUDGETS } from "../budgets.ts";
import { type Model, type Move, mainEntry, moveOf, SINKS, UNMODELLED } from "./model.ts";
import { type Mover, moversOf } from "./movers.ts";

/** Without the choices that nothing reads but their own bounds, which `simplify` has found consistent. */
function withoutFreeChoices(transition: Transition): Transition {
  const guard = simplify(transition.guard);
  if (transition.choices === 0) return tidied({ ...transition, guard });
  const used = new Set<string>();
  for (const term of transition.updates.values()) termVariables(term, used);
  const boundOf = (test: typeof guard) =>
    isComparison(test) && test.term.summands.length === 1 ? at(test.term.summands, 0).key : "";
  for (const test of conjuncts(guard)) if (!isChoice(boundOf(test))) variablesOf(test, used);
  const kept = conjuncts(guard).filter((test) => !isChoice(boundOf(test)) || used.has(boundOf(test)));
  return tidied({ ...transition, guard: all(kept) });
}

function isEmpty({ guard, updates, starts }: Move): boolean {
  return isTrue(guard) && updates.size === 0 && starts.length === 0;
}

/** One move and then the other. It stands at the line of the first, unless only the second does something of note. */
export function sequence(first: Move, second: Move, atSecond = isEmpty(first)): Move {
  const approximates = first.approximates ?? second.approximates;
  const { position } = first.approximates ? first : second.approximates || atSecond ? second : first;
  return moveOf(
    { ...first, target: second.target, position },
    {
      ...withoutFreeChoices(compose(first, second)),
      approximates,
      idle: second.idle,
      spurious: first.spurious || second.spurious,
      starts: [...first.starts, ...second.starts],
      joins: [...first.joins, ...second.joins],
    },
  );
}

function keyOf({ source, target, guard, updates, starts, joins, idle, spurious }: Move): string {
  const assignments = [...updates].map(([name, term]) => `${name}=${termKey(term)}`).sort();
  return [source, target, formulaKey(guard), assignments, starts, joins, Boolean(idle), Boolean(spurious)].join(";");
}

/** The first round joins what a thread does alone to the access before it, so that tests stay in the control flow. */
const RULES: readonly ((firsts: readonly Mover[], seconds: readonly Mover[], mayStop: boolean) => boolean)[] = [
  (_, seconds, mayStop) => !mayStop && seconds.every(({ left, alone }) => left && alone),
  (firsts) => firsts.every(({ right }) => right),
  (firsts, seconds, mayStop) => firsts.every(({ right }) => right) || (!mayStop && seconds.every(({ left }) => left)),
];

class Reducer {
  private readonly moves = new Map<string, Move>();
  private readonly incoming: Set<Move>[];
  private readonly leaving: Set<Move>[];
  private readonly movers: Map<Move, Mover>;
  private readonly stops: Set<number>;
  /** A run that leaves a thread stopped is unfair, so for termination it may be lost. */
  private readonly stopsMatter: boolean;

  constructor(private readonly model: Model) {
    this.incoming = range(model.locations).map(() => new Set());
    this.leaving = range(model.locations).map(() => new Set());
    this.movers = moversOf(model);
    this.stops = new Set(model.stops);
    this.stopsMatter = model.property === "assertions" || model.moves.some(({ target }) => target === UNMODELLED);
    for (const move of model.moves)
      this.add({ ...move, ...withoutFreeChoices(move), total: undefined }, this.moverOf(move));
  }

  private moverOf(move: Move): Mover {
    return this.movers.get(move) as Mover;
  }

  private add(move: Move, mover: Mover): void {
    const twin = this.moves.get(keyOf(move));
    if (isFalse(move.guard) || (twin && (move.approximates || !twin.approximates))) return;
    if (twin) this.remove(twin);
    this.moves.set(keyOf(move), move);
    this.movers.set(move, mover);
    at(this.leaving, move.source).add(move);
    at(this.incoming, move.target).add(move);
  }

  private remove(move: Move): void {
    this.moves.delete(keyOf(move));
    at(this.leaving, move.source).delete(move);
    at(this.incoming, move.target).delete(move);
  }

  private joined(first: Move, second: Move): readonly [Move, Mover] | undefined {
    const [a, b] = [this.moverOf(first), this.moverOf(second)];
    // A thread that others overtake for ever idles while they hold the lock, so some state must show it held.
    if (this.model.property === "termination" && a.acquires.some((lock) => b.releases.includes(lock))) return undefined;
    const weight = (move: Move, { left, right, alone }: Mover) =>
      !left && !right ? 3 : !alone || !left || !right ? (left === right ? 1.5 : 2) : isEmpty(move) ? 0 : 1;
    const move = sequence(
      first,
      second,
      second.target < SINKS && second.target > 0 ? true : weight(second, b) > weight(first, a),
    );
    if (keyOf(move).length > BUDGETS.stepSize && !isEmpty(first) && !isEmpty(second)) return undefined;
    const [acquires, releases] = [
      [...a.acquires, ...b.acquires],
      [...a.releases, ...b.releases],
    ];
    return [move, { left: a.left && b.left, right: a.right && b.right, alone: a.alone && b.alone, acquires, releases }];
  }

  private eliminate(location: number, rule: (typeof RULES)[number]): void {
    const [firsts, seconds] = [[...at(this.incoming, location)], [...at(this.leaving, location)]];
    if (firsts.length === 0 || seconds.length === 0 || seconds.some(({ target }) => target === location)) return;
    // The one move that `main` begins with becomes the initial condition.
    if (seconds.length > 1 && firsts.some(({ source }) => source === mainEntry(this.model))) return;
    const allowed = firsts.length + seconds.length + BUDGETS.extraSteps;
    const movers = (moves: readonly Move[]) => moves.map((move) => this.moverOf(move));
    if (firsts.length * seconds.length > 4 * allowed) return;
    if (!rule(movers(firsts), movers(seconds), this.stopsMatter && this.stops.has(location))) return;
    const pairs = firsts.flatMap((first) => seconds.map((second) => this.joined(first, second)));
    if (!pairs.every((pair) => pair !== undefined) || pairs.filter(([{ guard }]) => !isFalse(guard)).length > allowed)
      return;
    for (const move of [...firsts, ...seconds]) this.remove(move);
    for (const [move, mover] of pairs) this.add(move, mover);
    if (this.stops.has(location)) for (const { source } of firsts) this.stops.add(source);
  }

  run(kept: ReadonlySet<number>): Model {
    const { model } = this;
    const entries = model.threads.map(({ entry }) => entry);
    const order = flowOrder(model.locations, model.moves, entries);
    const candidates = range(model.locations)
      .filter((location) => location >= SINKS && !kept.has(location) && !entries.includes(location))
      .sort((a, b) => at(order, a) - at(order, b));
    for (const rule of RULES) for (const location of candidates) this.eliminate(location, rule);
    return { ...model, stops: this.stops, moves: [...this.moves.values()] };
  }
}

export function reduce(model: Model, kept: ReadonlySet<number> = new Set()): Model {
  return new Reducer(model).run(kept);
}
