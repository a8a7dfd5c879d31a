// A view is what the atoms say of the globals and of a few distinct threads: a set of literals, kept as bits. Its words
// are those of the globals, then for each thread its own and those that it shares with each thread before it.

import { BYSTANDERS, type System } from "@proofspace/certificate";
import { at, type Formula, memo, not, operationsOf, range, type Term, variablesOf } from "@proofspace/logic";
import { splitName } from "@proofspace/program";
import type { Evaluator, Machine, State } from "./machine.ts";
import { type Atom, formulaOf, type Vocabulary } from "./vocabulary.ts";

export type View = Int32Array;

export interface Literal {
  readonly formula: Formula;
  /** Of a premise of lemmas: those with the least are given up first. */
  readonly firmness?: number;
  /** The variables that it reads, with no threads. */
  readonly reads: readonly string[];
  /** Less than 1 if the solver finds it hard, and 0 if no clause is to have it. */
  readonly ease: number;
  /** For each thread that it speaks of, the places where it is true or false. */
  readonly needs: readonly (readonly [thread: number, places: ReadonlySet<number>])[];
}

/** Atoms that fill some words together. Atom i has the literals 2i, that it holds, and 2i + 1, that it fails. */
class Part {
  readonly words: number;
  private readonly table: Float64Array;

  constructor(readonly atoms: readonly Atom[]) {
    this.words = Math.ceil(atoms.length / 16);
    this.table = Float64Array.from(
      atoms.flatMap(({ left, right, relation, offset }) => [left, right, offset, relation === "==" ? 1 : 0]),
    );
  }

  /** Writes the literals from `start` on, and gives their hash. A value that does not matter is NaN. */
  write(lefts: Float64Array, rights: Float64Array, into: View, start: number): number {
    const { table } = this;
    let hash = 0;
    for (let word = 0, next = 0; word < this.words; word++) {
      let bits = 0;
      for (let bit = 0; bit < 32 && next < table.length; bit += 2, next += 4) {
        const gap =
          (lefts[table[next] as number] as number) -
          (rights[table[next + 1] as number] as number) -
          (table[next + 2] as number);
        if (gap > 0) bits |= (table[next + 3] === 1 ? 2 : 1) << bit;
        else if (gap < 0) bits |= 2 << bit;
        else if (gap === 0) bits |= 1 << bit;
      }
      into[start + word] = bits;
      hash = mix(hash, bits);
    }
    return hash;
  }
}

export function mix(hash: number, value: number): number {
  const product = Math.imul(hash ^ value, 0x9e3779b1) + 0x7f4a7c15;
  return Math.imul(product ^ (product >>> 15), 0x85ebca6b) ^ (product >>> 13);
}

/** What is recorded of one thread in the state that was last looked at. */
interface Seen {
  readonly values: Float64Array;
  readonly words: View;
  hash: number;
  position: number;
}

export class Viewer {
  private readonly parts: readonly [shared: Part, own: Part, mutual: Part];
  private readonly evaluators: readonly Evaluator[];
  private readonly shared: readonly number[];
  /** For each position, the terms of a thread that matter there. */
  private readonly mattering: readonly (readonly number[])[];
  private readonly globals: Seen;
  private readonly threads: Seen[] = [];
  private readonly pair: View;
  private readonly literals = new Map<number, Literal>();
  private readonly subject: { value: number };

  constructor(
    private readonly machine: Machine,
    readonly system: System,
    readonly vocabulary: Vocabulary,
  ) {
    const { observed, own, mutual } = vocabulary;
    const isShared = ({ left, right }: Atom) => !at(observed, left).places && !at(observed, right).places;
    this.parts = [new Part(own.filter(isShared)), new Part(own.filter((atom) => !isShared(atom))), new Part(mutual)];
    const subject: Term = { constant: 0n, summands: [{ coefficient: 1n, key: "#subject" }] };
    this.subject = machine.register("#subject");
    this.evaluators = observed.map(({ term }) => machine.term(system, system.population.term(term, subject)));
    this.shared = range(observed.length).filter((index) => !at(observed, index).places);
    this.mattering = system.places.map((place) =>
      range(observed.length).filter((index) => at(observed, index).places?.has(place)),
    );
    this.globals = this.blank(this.parts[0]);
    this.pair = new Int32Array(this.parts[2].words);
  }

  private blank({ words }: Part): Seen {
    return {
      values: new Float64Array(this.evaluators.length).fill(Number.NaN),
      words: new Int32Array(words),
      hash: 0,
      position: 0,
    };
  }

  /** The number of words in a view of so many threads. */
  width(arity: number): number {
    const [shared, own, mutual] = this.parts;
    return shared.words + arity * own.words + ((arity * (arity - 1)) / 2) * mutual.words;
  }

  /** Looks at these threads of a state. The other methods then speak of them by their indices in this list. */
  look(state: State, identities: readonly number[]): void {
    const { globals, evaluators, parts } = this;
    for (const index of this.shared) globals.values[index] = (evaluators[index] as Evaluator)(state);
    globals.hash = parts[0].write(globals.values, globals.values, globals.words, 0);
    for (let thread = 0; thread < identities.length; thread++) this.lookAt(state, thread, identities[thread] as number);
  }

  private lookAt(state: State, thread: number, identity: number): void {
    const seen = this.threads[thread] ?? this.blank(this.parts[1]);
    this.threads[thread] = seen;
    this.subject.value = identity;
    seen.position = state.read(this.machine.positions, identity);
    seen.values.set(this.globals.values);
    for (const index of this.mattering[seen.position] ?? [])
      seen.values[index] = (this.evaluators[index] as Evaluator)(state);
    seen.hash = mix(this.parts[1].write(seen.values, seen.values, seen.words, 0), seen.position);
  }

  positionOf(thread: number): number {
    return (this.threads[thread] as Seen).position;
  }

  hash(threads: readonly number[]): number {
    let { hash } = this.globals;
    for (let index = 0; index < threads.length; index++) {
      const seen = this.threads[threads[index] as number] as Seen;
      hash = mix(hash, seen.hash);
      for (let earlier = 0; earlier < index; earlier++) {
        hash = mix(
          hash,
          this.parts[2].write((this.threads[threads[earlier] as number] as Seen).values, seen.values, this.pair, 0),
        );
      }
    }
    return hash;
  }

  view(threads: readonly number[]): View {
    const view = new Int32Array(this.width(threads.length));
    view.set(this.globals.words);
    for (const [index, thread] of threads.entries()) {
      const [seen, start] = [at(this.threads, thread), this.width(index)];
      view.set(seen.words, start);
      for (let earlier = 0; earlier < index; earlier++) {
        const from = start + this.parts[1].words + earlier * this.parts[2].words;
        this.parts[2].write(at(this.threads, at(threads, earlier)).values, seen.values, view, from);
      }
    }
    return view;
  }

  /** What a bit of a view stands for. */
  literal(bit: number): Literal {
    return memo(this.literals, bit, () => {
      const [shared, own, mutual] = this.parts;
      const thread = range(BYSTANDERS.length).findLast((index) => bit >> 5 >= this.width(index));
      const inner = bit - 32 * (thread === undefined ? 0 : this.width(thread));
      const beyond = thread === undefined ? -1 : inner - 32 * own.words;
      const earlier = beyond < 0 ? (thread ?? 0) : Math.floor(beyond / (32 * mutual.words));
      const atom =
        beyond < 0
          ? at((thread === undefined ? shared : own).atoms, inner >> 1)
          : at(mutual.atoms, (beyond % (32 * mutual.words)) >> 1);
      const { population } = this.system;
      const isLocal = (name: string) => name === population.self || population.locals.has(name);
      const formula = formulaOf(this.vocabulary, isLocal, atom, [earlier + 1, (thread ?? 0) + 1]);
      const sides = [
        [earlier, atom.left],
        [thread ?? 0, atom.right],
      ] as const;
      const needs = sides.flatMap(([index, side]) => {
        const { places } = at(this.vocabulary.observed, side);
        return places ? [[index, places] as const] : [];
      });
      const ease = operationsOf(formula).some(({ operation }) => operation.operator === "%") ? 0.2 : 1;
      // A lemma says what holds from some round on, and never what holds before it.
      const isUseless = bit % 2 === 1 && atom.firmness !== undefined && atom.relation === ">=";
      const reads = [...variablesOf(formula)].map((name) => splitName(name).base);
      return {
        formula: bit % 2 === 0 ? formula : not(formula),
        firmness: bit % 2 === 0 ? atom.firmness : undefined,
        ease: isUseless ? 0 : ease,
        reads,
        needs,
      };
    });
  }

  premisesOf(view: View): number[] {
    if (this.system.begins) return [];
    const firmness = (bit: number) => this.literal(bit).firmness;
    return bitsOf(view)
      .filter((bit) => firmness(bit) !== undefined)
      .sort((a, b) => (firmness(a) ?? 0) - (firmness(b) ?? 0));
  }
}

export function has(view: View, bit: number, start = 0): boolean {
  return (((view[start + (bit >> 5)] as number) >>> (bit & 31)) & 1) === 1;
}

export function bitsOf(view: View): number[] {
  const bits: number[] = [];
  for (let word = 0; word < view.length; word++) {
    for (let rest = view[word] as number; rest !== 0; rest &= rest - 1)
      bits.push(32 * word + 31 - Math.clz32(rest & -rest));
  }
  return bits;
}
