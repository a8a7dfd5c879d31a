import { at, demand, range } from "@proofspace/logic";
import {
  alwaysOf,
  type Binding,
  eventuallyOf,
  ground,
  hasQuantifier,
  holdsOn,
  isImmediate,
  type Nnf,
  nnfConjuncts,
  nnfJunction,
  nnfParts,
  stepsOf,
  toNnf,
} from "@proofspace/program";
import type { Setting } from "./setting.ts";

/** Each thread of the kind that is not tracked takes one of these steps infinitely often. */
export interface Fairness {
  readonly kind: number;
  readonly steps: readonly number[];
}

/** One way to violate a property. Up to the names of the threads, every violating run fits one of them. */
export interface Violation {
  /** The kind of each tracked thread, thread 1 first. */
  readonly kinds: readonly number[];
  /** Plain LTL that the run satisfies, about the tracked threads. */
  readonly formula: Nnf;
  readonly recurring: readonly Fairness[];
  /** For each kind, the steps that its other threads take only finitely often. */
  readonly finite: readonly ReadonlySet<number>[];
  /** For each kind, the steps that they never take. */
  readonly never: readonly ReadonlySet<number>[];
}

interface Bound {
  readonly formula: Nnf;
  readonly binding: Binding;
}

interface Pattern {
  readonly parts: readonly Bound[];
  /** The kind of each witness. */
  readonly witnesses: readonly number[];
}

/** Whether threads with different numbers cannot be swapped: all are tracked, and each has its identity or its kind. */
export function isRigid({ instance, question: { program } }: Setting): boolean {
  return instance !== undefined && (program.identities !== undefined || program.kinds !== undefined);
}

/** Splits at `||` and `exists`, until what remains is universal or has no quantifier. Witnesses may be equal. */
function* patterns(setting: Setting, [first, ...rest]: readonly Bound[], done: Pattern): Generator<Pattern> {
  if (!first) return yield done;
  const { formula, binding } = first;
  const { witnesses } = done;
  const parts = nnfParts(formula).map((part) => ({ formula: part, binding }));
  if (formula.kind === "forall" || !hasQuantifier(formula))
    yield* patterns(setting, rest, { ...done, parts: [...done.parts, first] });
  else if (formula.kind === "and") yield* patterns(setting, [...parts, ...rest], done);
  else if (formula.kind === "exists") {
    const hasRoom = ({ count }: { count: number | "any" }, kind: number) =>
      count === "any" || witnesses.filter((other) => other === kind).length < count;
    const options = [
      ...witnesses.map((kind, index) => ({ kind, thread: index + 1, witnesses })),
      ...setting.kinds.flatMap((each, kind) =>
        hasRoom(each, kind) ? { kind, thread: witnesses.length + 1, witnesses: [...witnesses, kind] } : [],
      ),
    ];
    for (const option of options.filter(({ kind }) => kind === (formula.of ?? kind))) {
      const body = { formula: formula.body, binding: new Map([...binding, [formula.thread, option.thread]]) };
      yield* patterns(setting, [body, ...rest], { ...done, witnesses: option.witnesses });
    }
  } else for (const part of parts) yield* patterns(setting, [part, ...rest], done);
}

function speaksOnlyOf(formula: Nnf, thread: string): boolean {
  return formula.kind === "takes" ? formula.thread === thread : nnfParts(formula).every((p) => speaksOnlyOf(p, thread));
}

/**
 * What conjuncts `forall i. G F p`, `F G p` and `G p` say of each thread's own steps, where `p` has no state atom.
 * Dropping the rest is sound.
 */
function ofEnvironment({ question, kinds }: Setting, parts: readonly Bound[]) {
  const steps = stepsOf(question).map(({ id }) => id);
  const recurring: Fairness[] = [];
  const [finite, never] = [kinds.map(() => new Set<number>()), kinds.map(() => new Set<number>())];
  for (const { formula } of parts) {
    if (formula.kind !== "forall") continue;
    const { thread } = formula;
    const own = (p: Nnf | undefined): p is Nnf => p !== undefined && isImmediate(p) && speaksOnlyOf(p, thread);
    const failing = (p: Nnf) => steps.filter((step) => !holdsOn(p, thread, step));
    for (const conjunct of nnfConjuncts(formula.body)) {
      const always = alwaysOf(conjunct);
      const [often, atLast] = [eventuallyOf(always), alwaysOf(eventuallyOf(conjunct))];
      for (const kind of formula.of === undefined ? range(kinds.length) : [formula.of]) {
        // If another thread's step can make `p` true, then `G F p` does not make this thread move.
        if (own(often) && !holdsOn(often, "", 0))
          recurring.push({ kind, steps: steps.filter((step) => holdsOn(often, thread, step)) });
        if (own(atLast)) for (const step of failing(atLast)) at(finite, kind).add(step);
        if (own(always)) for (const step of failing(always)) at(never, kind).add(step);
      }
    }
  }
  return { recurring, finite, never };
}

/** The kinds of all tracked threads: the witnesses, and then the rest of each kind that is tracked whole. */
export function trackedKinds({ preparation, kinds, instance }: Setting, witnesses: readonly number[]): number[] {
  const whole = instance ? range(kinds.length) : [...new Set(preparation.whole)];
  const rest = whole.flatMap((kind) => {
    const { count } = at(kinds, kind);
    demand(count !== "any" && count <= MAX_TRACKED, "not all of so many threads can be tracked");
    return range(count - witnesses.filter((other) => other === kind).length).map(() => kind);
  });
  return [...witnesses, ...rest];
}

const MAX_TRACKED = 10_000;

/** The ways to violate the question's sentence. */
export function violations(setting: Setting): Violation[] {
  const negation = { formula: toNnf(setting.question.property.sentence, false), binding: new Map() };
  // Where threads cannot be swapped, each of them is a possible witness from the outset.
  const witnesses = isRigid(setting) ? trackedKinds(setting, []) : [];
  return [...patterns(setting, [negation], { parts: [], witnesses })].flatMap((pattern) => {
    const kinds = trackedKinds(setting, pattern.witnesses);
    const grounded = pattern.parts.map(({ formula, binding }) =>
      ground(formula, kinds.length, binding, !setting.instance, kinds),
    );
    const formula = nnfJunction("and", grounded);
    const isImpossible = formula.kind === "constant" && !formula.value;
    return isImpossible ? [] : [{ kinds, formula, ...ofEnvironment(setting, pattern.parts) }];
  });
}
