// Termination: (∀i. G F step(i)) ∧ (∀i. F G ¬spurious(i)) → ∀i. G F rest(i), where a thread rests once it has finished,
// or while it is not created. A thread that ends the program has no step, so no fair endless run has such a thread.
import {
  all,
  at,
  conjuncts,
  type Formula,
  isFalse,
  le,
  memo,
  range,
  simplify,
  TRUE,
  variable,
  variablesOf,
} from "@proofspace/logic";
import {
  isChoice,
  type Kind,
  type Position,
  type Program,
  type Property,
  readsOf,
  type Sentence,
  type Step,
  totalOf,
} from "@proofspace/program";
import { countsOf } from "./model/counts.ts";
import {
  addSlot,
  FAILED,
  FINISHED,
  INDEX,
  isGlobal,
  MAIN,
  MAX_THREADS,
  type Model,
  type Move,
  moveOf,
  type Part,
  poolsOf,
  UNMODELLED,
} from "./model/model.ts";
import { withSleep } from "./model/sleep.ts";
import { startOf } from "./model/start.ts";
import { Values, withGlobalsForSingles } from "./model/values.ts";

const NEVER: Sentence = { kind: "constant", value: false };

function terminationOf(moves: readonly Move[], rests: ReadonlySet<Move>): Property {
  const stepsWith = (test: (move: Move) => unknown) => range(moves.length).filter((id) => test(at(moves, id)));
  const always = (body: Sentence): Sentence => ({ kind: "G", body });
  const eventually = (body: Sentence): Sentence => ({ kind: "F", body });
  const each = (body: Sentence): Sentence => ({ kind: "forall", thread: "i", body });
  const takes = (name: string, steps: number[]): Sentence => ({
    kind: "takes",
    thread: "i",
    steps,
    text: `${name}(i)`,
  });
  const never = (name: string, steps: number[]) => always({ kind: "not", body: takes(name, steps) });
  const [spurious, unmodelled] = [stepsWith((move) => move.spurious), stepsWith(({ source }) => source === UNMODELLED)];
  const fair = each(always(eventually(takes("step", range(moves.length)))));
  const left: Sentence =
    spurious.length === 0 ? fair : { kind: "and", left: fair, right: each(eventually(never("spurious", spurious))) };
  const ends: Sentence = {
    kind: "implies",
    left,
    right: each(
      always(
        eventually(
          takes(
            "rest",
            stepsWith((move) => rests.has(move)),
          ),
        ),
      ),
    ),
  };
  const sentence: Sentence =
    unmodelled.length === 0 ? ends : { kind: "and", left: ends, right: each(never("unmodelled", unmodelled)) };
  return { name: "termination", kind: "temporal", sentence, ends: true };
}

const AWAITED: Partial<Record<Part, (object: string) => string>> = {
  held: (object) => `the lock ${object}`,
  writer: (object) => `the lock ${object}`,
  readers: (object) => `the lock ${object}`,
  woken: (object) => `a signal on ${object}`,
  count: (object) => `the semaphore ${object}`,
  released: (object) => `the barrier ${object}`,
  state: (object) => `the end of a thread that runs ${object}`,
  finished: (object) => `the end of a thread that runs ${object}`,
};

function awaitedBy({ slots }: Model, { guard }: Move): Step["awaits"] {
  for (const name of variablesOf(guard)) {
    const { part, object, indices } = slots.get(name) ?? {};
    const text =
      part && object && AWAITED[part]?.(indices && part !== "state" ? object().replace(/\[\d+\]/g, "[…]") : object());
    if (text) return { text, ...(!indices && (part === "held" || part === "writer") && { lock: name }) };
  }
  return { text: "what cannot happen" };
}

/** What the program's text says at a step, and what a YES takes for granted. */
export interface Source {
  readonly textAt: (position: Position) => string;
  readonly assumes: readonly string[];
}

export function programOf(simple: Model, { textAt, assumes }: Source): Program {
  const whole = poolsOf(simple).length > 0 ? withGlobalsForSingles(simple) : simple;
  const [values, countOf] = [new Values(whole), countsOf(whole)];
  const ids = [...new Set([MAIN, ...whole.moves.flatMap(({ starts }) => starts)])];
  const counts = new Map(ids.map((id) => [id, countOf(id)]));
  const start = startOf(whole);
  const { model, rests } = withSleep(start.model, counts, start.started);
  const moves = model.moves.filter(({ guard }) => !isFalse(simplify(guard)));
  const beyond = moves.find(({ target }) => target === UNMODELLED);
  if (beyond && model.property === "termination")
    moves.push(moveOf({ ...beyond, source: UNMODELLED }, { approximates: beyond.approximates }));

  const numbers = new Map<number, number>();
  const numberOf = (location: number) => memo(numbers, location, () => numbers.size);
  const names = new Map<string, number>();
  const indexed = ids.filter(
    (id) => !at(model.threads, id).single && whole.moves.some((move) => move.thread === id && readsOf(move).has(INDEX)),
  );
  const kinds = ids.map((id): Kind => {
    const [thread, count] = [at(model.threads, id), counts.get(id)];
    const copy = (names.get(thread.name) ?? 0) + 1;
    names.set(thread.name, copy);
    const name = copy === 1 ? thread.name : `${thread.name}_${copy}`;
    const counter = thread.single ? addSlot(model, `${name}.count`, { scope: "global", initial: {} }) : thread.count;
    return {
      name,
      count: typeof count === "number" ? count : "any",
      variable: counter,
      entry: numberOf(thread.entry),
      initial: TRUE,
    };
  });
  const steps = moves.map((move, id): Step => {
    const { guard, updates, choices, position, approximates } = move;
    const fails = model.property === "assertions" && (move.target === FAILED || move.target === UNMODELLED);
    const text = rests.has(move)
      ? move.source === FINISHED
        ? "has finished"
        : "is not created"
      : position === at(model.threads, move.thread).position && move.thread !== MAIN
        ? "starts"
        : textAt(position);
    const step = {
      id,
      source: numberOf(move.source),
      target: numberOf(move.target),
      guard: simplify(guard),
      updates,
      choices,
      position,
      text,
    };
    return {
      ...step,
      ...(move.idle && !rests.has(move) && { awaits: awaitedBy(model, move) }),
      kind: fails ? "failure" : move.idle ? "idle" : "command",
      ...(approximates && { approximates }),
    };
  });

  const identities = {
    count: addSlot(model, "N", { scope: "global", initial: {} }),
    self: addSlot(model, "self", { scope: "local", initial: {} }),
  };
  const given = [identities.count, identities.self, ...kinds.map((kind) => kind.variable)];
  const used = new Set<string>();
  for (const step of steps) for (const name of readsOf(step, new Set(step.updates.keys()))) used.add(name);
  // That so many have been created at the start matters only if something reads it.
  const counted = model.threads.map(({ created }) => created).filter((name) => !used.has(name));
  const opening = conjuncts(start.initial).filter((part) => !counted.some((name) => variablesOf(part).has(name)));
  variablesOf(all(opening), used);
  const own = [...model.slots.keys()].filter((name) => used.has(name) && !isChoice(name) && !given.includes(name));
  const isShared = (condition: Formula) => [...variablesOf(condition)].every((name) => isGlobal(model, name));
  const isMains = (name: string) => start.assigned.has(name) && !isGlobal(model, name);
  const initial = all([
    ...opening.filter(isShared),
    ...own.filter((name) => !start.assigned.has(name)).map((name) => values.atStart(name)),
    ...indexed.map((id) => le(variable(at(model.threads, id).count), MAX_THREADS)),
  ]);
  const started = kinds.map((kind, index) => ({
    ...kind,
    initial: all(
      index === 0 ? opening.filter((each) => !isShared(each)) : own.filter(isMains).map((name) => values.atStart(name)),
    ),
  }));
  const isLimited = indexed.some((id) => !at(model.threads, id).together && typeof counts.get(id) !== "number");
  return {
    threads: totalOf(kinds),
    identities,
    kinds: started,
    variables: [
      ...own.map((name) => values.variable(name)),
      ...given.map(
        (name) => ({ name, scope: name === identities.self ? "local" : "global", type: "nat", min: 0n }) as const,
      ),
    ],
    locations: [...numbers.keys()].map((location) => {
      const position = moves.find((move) => move.source === location && !rests.has(move))?.position;
      return position ? { position } : {};
    }),
    entry: 0,
    steps,
    initial,
    properties: [
      model.property === "termination"
        ? terminationOf(moves, rests)
        : { name: "assertions", kind: "assertions", sentence: NEVER },
    ],
    assumes: [...assumes, ...(isLimited ? ["one call creates fewer than 2^31 threads"] : [])],
  };
}
