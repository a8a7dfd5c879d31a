// Guesses a clause that forbids a view of a counter-model and no sample. Its literals are a least hitting set: each sample
// at the view's positions lacks one of them. Its sets of positions are then widened as far as the samples allow.
import { at, memo, range } from "@proofspace/logic";
import { CANDIDATES_PER_VIEW, MAX_BRANCHES } from "./budgets.ts";
import type { Group, Samples } from "./samples.ts";
import { bitsOf, has, type View } from "./views.ts";

/** No distinct threads at these sets of positions have all the literals. */
export interface Cube {
  readonly at: readonly (readonly number[])[];
  readonly literals: readonly number[];
  /** How many samples it would forbid if its literals were independent. The more, the less likely it holds by chance. */
  readonly significance: number;
}

function ones(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** One view of a counter-model, against the samples at its positions. */
export class Suspect {
  private readonly group: Group | undefined;
  /** Where each sample's row starts, those most like the view first. */
  private readonly rows: number[];
  /** Whether a sample has all its literals, so that no clause can forbid it. */
  readonly isSampled: boolean;
  /** What the view says of rounds and roles, the first to give up first. Every guess begins with all of it. */
  private readonly premises: readonly number[];
  work = 0;

  constructor(
    private readonly samples: Samples,
    private readonly positions: readonly number[],
    private readonly view: View,
  ) {
    const table = at(samples.tables, positions.length - 1);
    this.group = table.groups.get(table.keyOf(positions));
    const { rows = view, count = 0 } = this.group ?? {};
    this.premises = samples.viewer.premisesOf(view);
    const byDistance: number[][] = [];
    for (let row = 0, start = 0; row < count && !byDistance[0]; row++, start += view.length) {
      if (!this.premises.every((bit) => has(rows, bit, start))) continue;
      let distance = 0;
      for (let word = 0; word < view.length; word++)
        distance += ones((view[word] as number) & ~(rows[start + word] as number));
      byDistance[distance] ??= [];
      byDistance[distance]?.push(start);
    }
    this.isSampled = byDistance[0] !== undefined;
    this.rows = this.isSampled ? [] : byDistance.flat();
    this.work += (count * view.length) / 200;
  }

  /** Sets of exactly `size` of the view's literals, each of them `allowed`, that no sample here has. */
  hittingSets(size: number, allowed: (bit: number) => boolean): number[][] {
    const { view, rows } = this;
    const table = this.group?.rows ?? view;
    const found: number[][] = [];
    const isMissed = (start: number, chosen: readonly number[]) => chosen.every((bit) => has(table, bit, start));
    let branches = 0;
    const extend = (chosen: readonly number[], from: number, open: View): void => {
      let first = from;
      while (first < rows.length && !isMissed(rows[first] as number, chosen)) first++;
      if (first === rows.length || chosen.length === size) {
        if (first === rows.length && chosen.length === size) found.push([...chosen]);
        return;
      }
      const options = open.slice();
      // The last literal must tell the view from every sample that is left, and any other from the nearest.
      for (
        let row = first, left = 1;
        left !== 0 && row < (chosen.length === size - 1 ? rows.length : first + 1);
        row++
      ) {
        const start = rows[row] as number;
        if (!isMissed(start, chosen)) continue;
        left = 0;
        for (let word = 0; word < view.length; word++)
          left |= options[word] = (options[word] as number) & ~(table[start + word] as number);
      }
      const rest = open.slice();
      for (const bit of bitsOf(options)) {
        if (chosen.length === size - 1) found.push([...chosen, bit]);
        else if (branches++ < MAX_BRANCHES && found.length < 8 * CANDIDATES_PER_VIEW) {
          rest[bit >> 5] = (rest[bit >> 5] as number) & ~(1 << (bit & 31));
          extend([...chosen, bit], first + 1, rest);
        }
      }
    };
    const open = new Int32Array(view.length);
    for (const bit of size === 0 ? [] : bitsOf(view).filter(allowed))
      open[bit >> 5] = (open[bit >> 5] as number) | (1 << (bit & 31));
    extend([], 0, open);
    this.work += 2 * branches + rows.length / 50;
    return found;
  }

  /** The chance that a sample has all the literals, if they are independent. */
  chanceOf(literals: readonly number[]): number {
    const { frequencies } = at(this.samples.tables, this.positions.length - 1);
    const share = (bit: number) =>
      Math.max(
        (frequencies[bit] as number) / ((frequencies[bit] as number) + (frequencies[bit ^ 1] as number) + 1),
        literals.length === 1 ? 0.5 : 0.02,
      );
    return literals.reduce((chance, bit) => chance * share(bit) * this.samples.viewer.literal(bit).ease, 1);
  }

  /** The literals with the largest sets of positions around the view's, of those that widening one set after another gives. */
  private widen(literals: readonly number[]): Cube {
    const { viewer, tables } = this.samples;
    const table = at(tables, this.positions.length - 1);
    const { places } = viewer.system;
    const needs = literals.flatMap((bit) => viewer.literal(bit).needs);
    const arity = this.positions.length;
    const shown = new Map<number, boolean>();
    const isShown = (key: number) => memo(shown, key, () => table.groups.get(key)?.shows(literals) ?? false);
    const cubes = range(arity).map((first) => {
      const sets = this.positions.map((position) => [position]);
      for (const thread of range(arity).map((offset) => (first + offset) % arity)) {
        const matters = (place: number) => needs.every(([own, set]) => own !== thread || set.has(place));
        sets[thread] = range(places.length).filter(
          (position) => matters(at(places, position)) && !table.keysOf(sets.with(thread, [position])).some(isShown),
        );
      }
      const covered = table.keysOf(sets).reduce((total, key) => total + 1 + (table.groups.get(key)?.count ?? 0), 0);
      return {
        at: sets,
        literals,
        significance: (covered / (table.count + 1)) * this.chanceOf(literals) * 0.4 ** arity,
      };
    });
    this.work += 20 + shown.size / 2;
    return cubes.reduce((best, cube) => (cube.significance > best.significance ? cube : best));
  }

  private withFewerPremises(sets: Cube["at"], literals: readonly number[]): readonly number[] {
    this.work += 10 * this.premises.length;
    return this.premises.reduce((kept, premise) => {
      const fewer = kept.filter((bit) => bit !== premise);
      return this.samples.break({ at: sets, literals: fewer }) ? kept : fewer;
    }, literals);
  }

  /** The most general cube around a hitting set. */
  generalise(set: readonly number[]): Cube {
    const literals = [...set, ...this.premises];
    const narrow = this.widen(
      this.withFewerPremises(
        this.positions.map((position) => [position]),
        literals,
      ),
    );
    if (this.premises.length === 0) return narrow;
    const wide = this.widen(this.withFewerPremises(this.widen(literals).at, literals));
    return wide.significance > narrow.significance ? wide : narrow;
  }
}
