import { type Formula, formulaKey, range, uniqueBy } from "@proofspace/logic";
import { bindThreads } from "./conditions.ts";

/**
 * A formula of thread-quantified LTL as the user wrote it. No quantifier stands under a temporal operator. One with
 * `of` ranges over the threads of the kind with that index.
 */
export type Sentence =
  | { readonly kind: "constant"; readonly value: boolean }
  | Takes
  | StateAtom
  | { readonly kind: "same"; readonly left: string; readonly right: string }
  | { readonly kind: "not" | "X" | "F" | "G"; readonly body: Sentence }
  | {
      readonly kind: "and" | "or" | "implies" | "iff" | "U" | "W" | "R";
      readonly left: Sentence;
      readonly right: Sentence;
    }
  | { readonly kind: "forall" | "exists"; readonly thread: string; readonly of?: number; readonly body: Sentence };

/** Every step atom, resolved by the reader: the thread takes one of these steps. */
export interface Takes {
  readonly kind: "takes";
  readonly thread: string;
  readonly steps: readonly number[];
  /** The atom as written, such as `enter(i)`. */
  readonly text: string;
}

/** A condition on the state before the step. It speaks of threads as conditions.ts says. */
export interface StateAtom {
  readonly kind: "state";
  readonly condition: Formula;
  readonly text: string;
}

/** Negation normal form. `F p` is `true U p`, and `G p` is `false R p`. */
export type Nnf =
  | { readonly kind: "constant"; readonly value: boolean }
  | { readonly kind: "takes"; readonly thread: string; readonly steps: readonly number[]; readonly holds: boolean }
  | { readonly kind: "same"; readonly left: string; readonly right: string; readonly holds: boolean }
  | { readonly kind: "state"; readonly condition: Formula; readonly holds: boolean }
  | { readonly kind: "X"; readonly body: Nnf }
  | { readonly kind: "and" | "or" | "U" | "R"; readonly left: Nnf; readonly right: Nnf }
  | { readonly kind: "forall" | "exists"; readonly thread: string; readonly of?: number; readonly body: Nnf };

export function nnfConstant(value: boolean): Nnf {
  return { kind: "constant", value };
}

/** A conjunction or disjunction, with constants folded. */
export function nnfJunction(kind: "and" | "or", operands: readonly Nnf[]): Nnf {
  const neutral = kind === "and";
  return operands.reduce((left, right) => {
    if (left.kind === "constant") return left.value === neutral ? right : left;
    if (right.kind === "constant") return right.value === neutral ? left : right;
    return { kind, left, right };
  }, nnfConstant(neutral));
}

/** The sentence, or its negation if `holds` is false, with negations pushed to the atoms. */
export function toNnf(sentence: Sentence, holds = true): Nnf {
  const [and, or] = holds ? (["and", "or"] as const) : (["or", "and"] as const);
  const [until, release] = holds ? (["U", "R"] as const) : (["R", "U"] as const);
  const keep = (part: Sentence) => toNnf(part, holds);
  const flip = (part: Sentence) => toNnf(part, !holds);
  switch (sentence.kind) {
    case "constant":
      return nnfConstant(sentence.value === holds);
    case "takes":
      return { kind: "takes", thread: sentence.thread, steps: sentence.steps, holds };
    case "same":
      return { ...sentence, holds };
    case "state":
      return { kind: "state", condition: sentence.condition, holds };
    case "not":
      return flip(sentence.body);
    case "X":
      return { kind: "X", body: keep(sentence.body) };
    case "F":
      return { kind: until, left: nnfConstant(holds), right: keep(sentence.body) };
    case "G":
      return { kind: release, left: nnfConstant(!holds), right: keep(sentence.body) };
    case "and":
    case "or":
      return nnfJunction(sentence.kind === "and" ? and : or, [keep(sentence.left), keep(sentence.right)]);
    case "implies":
      return nnfJunction(or, [flip(sentence.left), keep(sentence.right)]);
    case "iff":
      return nnfJunction("or", [
        nnfJunction("and", [toNnf(sentence.left), keep(sentence.right)]),
        nnfJunction("and", [toNnf(sentence.left, false), flip(sentence.right)]),
      ]);
    case "U":
    case "R":
      return { kind: sentence.kind === "U" ? until : release, left: keep(sentence.left), right: keep(sentence.right) };
    case "W": {
      const right = keep(sentence.right);
      return { kind: release, left: right, right: nnfJunction(or, [keep(sentence.left), right]) };
    }
    case "forall":
    case "exists": {
      const kind = (sentence.kind === "forall") === holds ? "forall" : "exists";
      return { ...sentence, kind, body: keep(sentence.body) };
    }
  }
}

export function nnfParts(formula: Nnf): readonly Nnf[] {
  if ("body" in formula) return [formula.body];
  return "left" in formula && formula.kind !== "same" ? [formula.left, formula.right] : [];
}

/** The conditions of its state atoms, each once. */
export function stateConditions(formula: Nnf): Formula[] {
  if (formula.kind === "state") return [formula.condition];
  return uniqueBy(nnfParts(formula).flatMap(stateConditions), formulaKey);
}

export function nnfConjuncts(formula: Nnf): Nnf[] {
  return formula.kind === "and" ? nnfParts(formula).flatMap(nnfConjuncts) : [formula];
}

export function hasQuantifier(formula: Nnf): boolean {
  return formula.kind === "forall" || formula.kind === "exists" || nnfParts(formula).some(hasQuantifier);
}

/** The thread that each thread variable stands for. */
export type Binding = ReadonlyMap<string, number>;

/** Those of threads 1 to N that a quantifier ranges over. `kinds` has the kind of each, thread 1 first. */
export function threadsOf({ of }: { readonly of?: number }, threads: number, kinds?: readonly number[]): number[] {
  if (of !== undefined && kinds?.length !== threads) throw new RangeError("a quantifier needs each thread's kind");
  return range(threads, 1).filter((thread) => of === undefined || kinds?.[thread - 1] === of);
}

/**
 * Plain LTL, whose atoms name threads "1" to "N": quantifiers are expanded over those threads. If there may be
 * `others` too, the result is only implied by the formula, for an `exists` may hold of another thread.
 */
export function ground(
  formula: Nnf,
  threads: number,
  binding: Binding = new Map(),
  others = false,
  kinds?: readonly number[],
): Nnf {
  const part = (inner: Nnf, bound = binding) => ground(inner, threads, bound, others, kinds);
  switch (formula.kind) {
    case "constant":
      return formula;
    case "takes":
      return { ...formula, thread: String(binding.get(formula.thread)) };
    case "same":
      return nnfConstant((binding.get(formula.left) === binding.get(formula.right)) === formula.holds);
    case "state":
      return { ...formula, condition: bindThreads(formula.condition, binding) };
    case "X":
      return { kind: "X", body: part(formula.body) };
    case "and":
    case "or":
      return nnfJunction(formula.kind, [part(formula.left), part(formula.right)]);
    case "U":
    case "R":
      return { kind: formula.kind, left: part(formula.left), right: part(formula.right) };
    case "forall":
    case "exists": {
      if (formula.kind === "exists" && others) return nnfConstant(true);
      const instances = threadsOf(formula, threads, kinds).map((thread) =>
        part(formula.body, new Map([...binding, [formula.thread, thread]])),
      );
      return nnfJunction(formula.kind === "forall" ? "and" : "or", instances);
    }
  }
}
