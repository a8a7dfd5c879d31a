import { constant, groupBy, isConstant, memo, substituteTerm, type Term, variable } from "@proofspace/logic";
import { isChoice } from "@proofspace/program";
import type { Address, Edge, Variables } from "./edges.ts";

export const NULL = 0;
/** Stands for memory of which nothing is known. It may be any block that has escaped, and no other. */
export const UNKNOWN = -1;

/** Writes and accesses that may come in either order. */
export type Race = readonly [readonly Address[], readonly Address[]];

/** The blocks that a pointer may point into, each with its offset there if that is always the same. */
type Targets = Map<number, bigint | undefined>;

/** Where each pointer may point, at any time. A pointer in memory is not followed: storing it lets its block escape. */
export class PointsTo {
  private readonly targets = new Map<string, Targets>();

  constructor(
    edges: readonly Edge[],
    private readonly pointers: Variables["pointers"],
  ) {
    const bases = new Map([...pointers].flatMap(([base, offset]) => [[base, base] as const, [offset, base] as const]));
    const copies = edges.flatMap(({ updates }) =>
      [...new Set([...updates.keys()].flatMap((name) => bases.get(name) ?? []))].map((name) => {
        const offset = pointers.get(name);
        const base = updates.get(name) ?? variable(name);
        return { name, base, offset: offset === undefined ? constant(0) : updates.get(offset) };
      }),
    );
    const readers = groupBy(copies, ({ base }) => base.summands[0]?.key);
    const pending = new Set(copies);
    for (const copy of pending) {
      pending.delete(copy);
      if (this.copy(copy.name, copy.base, copy.offset))
        for (const next of readers.get(copy.name) ?? []) pending.add(next);
    }
  }

  /** Whether it added a target or lost an offset. */
  private copy(name: string, base: Term, offset: Term | undefined): boolean {
    const known = memo(this.targets, name, (): Targets => new Map());
    let changed = false;
    for (const block of this.blocksOf(base)) {
      const term = offset && this.offsetIn(block, { base, offset });
      const found = term && isConstant(term) ? term.constant : undefined;
      if (known.has(block) && (known.get(block) === found || known.get(block) === undefined)) continue;
      known.set(block, known.has(block) ? undefined : found);
      changed = true;
    }
    return changed;
  }

  blocksOf(base: Term): number[] {
    const name = base.summands[0]?.key;
    if (name === undefined) return [Number(base.constant)];
    return isChoice(name) ? [UNKNOWN] : [...(this.targets.get(name)?.keys() ?? [])];
  }

  /** For each block, the bases of the pointers that may point into it. */
  holders(): Map<number, string[]> {
    const found = new Map<number, string[]>();
    for (const [name, targets] of this.targets) for (const id of targets.keys()) memo(found, id, () => []).push(name);
    return found;
  }

  /** The offset of an address, given that it points into this block. */
  offsetIn(block: number, { base, offset }: Address): Term {
    const name = base.summands[0]?.key ?? "";
    const known = this.targets.get(name)?.get(block);
    if (known === undefined || block === UNKNOWN) return offset;
    return substituteTerm(offset, (each) => (each === this.pointers.get(name) ? constant(known) : undefined));
  }

  /** The bases and offsets that only ever have one value. */
  constants(): Map<string, Term> {
    const found = new Map<string, Term>();
    for (const [name, targets] of this.targets) {
      const [only, ...others] = targets;
      if (!only || others.length > 0 || only[0] === UNKNOWN) continue;
      const offset = this.pointers.get(name);
      found.set(name, constant(only[0]));
      if (offset !== undefined && only[1] !== undefined) found.set(offset, constant(only[1]));
    }
    return found;
  }
}
