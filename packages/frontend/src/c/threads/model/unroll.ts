// Writes out short loops and gives each thread of a small, fixed number its own copy of the code, so that handles,
// arguments and indices become constants. Copying locations changes no run, whichever are chosen.
import { at, constant, groupBy, isConstant, memo, operationOf, operationsIn, range } from "@proofspace/logic";
import { BUDGETS } from "../budgets.ts";
import { boxesOf, rangeOf } from "./intervals.ts";
import { countdownOf, type Loop, Loops } from "./loops.ts";
import { INDEX, type Model, type Move, partOf, SINKS, substituted, type Thread, termsIn } from "./model.ts";
import { Parallel } from "./parallel.ts";

/** Makes new locations that stand for old ones. */
class Copier {
  locations: number;
  readonly stops: Set<number>;

  constructor(model: Model) {
    [this.locations, this.stops] = [model.locations, new Set(model.stops)];
  }

  copy(): (location: number) => number {
    const copies = new Map<number, number>();
    return (location) =>
      memo(copies, location, () => {
        if (location < SINKS) return location;
        if (this.stops.has(location)) this.stops.add(this.locations);
        return this.locations++;
      });
  }
}

/** The model with the first rounds of the loop written out before it. */
function peeled(model: Model, { locations, head }: Loop, rounds: number): Model {
  const copier = new Copier(model);
  const copies = [...range(rounds).map(() => copier.copy()), (location: number) => location];
  const into = (round: number, location: number) => (locations.has(location) ? at(copies, round)(location) : location);
  const moves = model.moves.flatMap((move) => {
    if (!locations.has(move.source)) return [{ ...move, target: into(0, move.target) }];
    const next = Number(move.target === head && !move.idle);
    return [
      move,
      ...range(rounds).map((round) => ({
        ...move,
        source: into(round, move.source),
        target: into(round + next, move.target),
      })),
    ];
  });
  const threads = model.threads.map((thread) => ({ ...thread, entry: into(0, thread.entry) }));
  return { ...model, threads, moves, locations: copier.locations, stops: copier.stops };
}

function hasVaryingIndex(move: Move): boolean {
  return termsIn(move)
    .flatMap((term) => [...operationsIn(term).values()])
    .some(
      ({ operation: { operator, operands } }) =>
        (operator === "select" || operator === "store") && !isConstant(at(operands, 1)),
    );
}

/** The most rounds of a loop that are worth writing out, while threads are being told apart and after that. */
function worthwhile(model: Model, { moves }: Loop, forCreation: boolean): number {
  const creations = moves.filter(({ starts }) => starts.length > 0);
  if (!forCreation) return creations.length === 0 && moves.some(hasVaryingIndex) ? BUDGETS.unrolledRounds : 0;
  const tellsApart = creations.some(({ updates }) =>
    [...updates].some(
      ([name, term]) => partOf(model, name) === "argument" && !isConstant(operationOf(term)?.operands[2] ?? term),
    ),
  );
  const bySingle = creations.some(({ thread }) => at(model.threads, thread).single);
  return !bySingle ? 0 : tellsApart ? BUDGETS.threadsApart : BUDGETS.threadsAlike;
}

/** Undefined if no loop is worth it. */
export function unrolled(model: Model, forCreation: boolean): Model | undefined {
  const loops = new Loops(model);
  if (!loops.all().some((loop) => worthwhile(model, loop, forCreation) > 0)) return undefined;
  const [boxes, parallel] = [boxesOf(model), new Parallel(model)];
  let result = model;
  const visit = (loop: Loop) => {
    const [limit, box] = [worthwhile(model, loop, forCreation), boxes.get(loop.head)];
    const countdown = limit > 0 && box ? countdownOf(model, parallel, loop) : undefined;
    const most =
      countdown && box && countdown.term.summands.length === 1 ? rangeOf(countdown.term, box).max : undefined;
    const rounds = most === undefined ? Infinity : Number(most) + 1 + Number(countdown?.late);
    const fits = result.moves.length - model.moves.length + rounds * loop.moves.length <= BUDGETS.unrolledMoves;
    if (rounds > 0 && rounds <= limit && fits && model.moves.length <= BUDGETS.unrolledMoves)
      result = peeled(result, loop, rounds);
    else loops.inside(loop).forEach(visit);
  };
  loops.among(model.moves).forEach(visit);
  return result === model ? undefined : result;
}

/** Where each creation from a site happens at most once, it gets a single thread. Undefined if there is no such site. */
export function withSingles(model: Model): Model | undefined {
  const repeated = new Set(new Loops(model).among(model.moves).flatMap(({ moves }) => moves));
  const copier = new Copier(model);
  const threads: Thread[] = [...model.threads];
  const replaced = new Map<Move, Move>();
  const added: Move[] = [];
  for (const [id, site] of model.threads.entries()) {
    const creations = model.moves.filter(({ starts }) => starts.includes(id));
    const once = creations.every(
      (move) => at(model.threads, move.thread).single && !repeated.has(move) && move.starts.length === 1,
    );
    // Of the moves that leave one location, a thread takes only one, unless it comes back there.
    const groups = [...groupBy(creations, ({ source }) => source).values()];
    if (site.single || site.together || !once || groups.length > BUDGETS.threadsApart) continue;
    for (const [index, group] of groups.entries()) {
      const [copy, thread] = [copier.copy(), threads.length];
      const numbered = (move: Move, number: string) =>
        substituted(move, (name) => (name === number ? constant(index) : undefined));
      threads.push({ ...site, entry: copy(site.entry), single: true });
      for (const move of group) replaced.set(move, { ...numbered(move, site.created), starts: [thread] });
      for (const move of model.moves) {
        if (move.thread === id)
          added.push({ ...numbered(move, INDEX), thread, source: copy(move.source), target: copy(move.target) });
      }
    }
  }
  if (replaced.size === 0) return undefined;
  const moves = [...model.moves.map((move) => replaced.get(move) ?? move), ...added];
  return { ...model, threads, moves, locations: copier.locations, stops: copier.stops };
}
