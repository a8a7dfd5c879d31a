// Where each pointer may point at any time, in a register or in memory. Offsets are counted from the start of an object.
import { isConstant, memo, nameOf, type Term } from "@proofspace/logic";
import { isChoice } from "@proofspace/program";
import type { Address, Edge } from "../../graph/edges.ts";
import { NULL, UNKNOWN } from "../../graph/pointers.ts";
import type { Context } from "../../lower/context.ts";
import { transferOf } from "../actions.ts";
import { exactly, mayDiffer, multiples, type Offsets, sumOf, united } from "./offsets.ts";

export type Targets = Map<number, Offsets>;

const ANYWHERE: Offsets = [{ residue: 0n, stride: 1n }];

/** Pointers that one edge stores in one block. */
interface Stored {
  where: Offsets;
  readonly targets: Targets;
}

export class PointsTo {
  private readonly registers = new Map<string, Targets>();
  private readonly contents = new Map<number, Map<Edge, Stored>>();
  private readonly origins: ReadonlySet<string | undefined>;
  private changed = true;

  constructor(
    private readonly c: Context,
    edges: readonly Edge[],
  ) {
    this.origins = new Set(c.blocks.map(({ start }) => start && nameOf(start.offset)));
    const moving = edges.filter(
      (edge) =>
        transferOf(edge)?.type.kind === "pointer" ||
        [...edge.updates.keys()].some((name) => c.variables.pointers.has(name)),
    );
    while (this.changed) {
      this.changed = false;
      for (const edge of moving) this.follow(edge);
    }
  }

  private add(into: Targets, more: Targets): void {
    for (const [block, offsets] of more) {
      const [known, isFollowed] = [into.get(block), block !== NULL && block !== UNKNOWN];
      const next = isFollowed ? united(known ?? [], offsets) : (known ?? ANYWHERE);
      into.set(block, next);
      this.changed ||= next !== known;
    }
  }

  private follow(edge: Edge): void {
    const transfer = transferOf(edge);
    const { pointers } = this.c.variables;
    if (transfer?.kind === "write") {
      const [base, offset] = transfer.operands;
      for (const [block, where] of base && offset ? this.targetsOf(transfer.address) : []) {
        const stored = memo(
          memo(this.contents, block, () => new Map()),
          edge,
          () => ({ where: [], targets: new Map() }),
        );
        const wider = united(stored.where, where);
        this.changed ||= wider !== stored.where;
        stored.where = wider;
        this.add(stored.targets, this.targetsOf({ base: base as Term, offset: offset as Term }));
      }
    }
    for (const [name, base] of edge.updates) {
      if (!pointers.has(name)) continue;
      const into = memo(this.registers, name, (): Targets => new Map());
      const offset = edge.updates.get(pointers.get(name) ?? "");
      if (transfer?.kind === "read")
        for (const found of this.loaded(transfer.address, transfer.part)) this.add(into, found);
      else
        this.add(
          into,
          offset
            ? this.targetsOf({ base, offset })
            : new Map([...this.targetsOf({ base, offset: base }).keys()].map((block) => [block, []])),
        );
    }
  }

  private loaded(address: Address, part: string | undefined): Targets[] {
    return [...this.targetsOf(address)].flatMap(([block, where]): Targets[] => {
      if (block === UNKNOWN || this.c.blocks[block - 1]?.foreign) return [new Map([[UNKNOWN, ANYWHERE]])];
      const stored = [...(this.contents.get(block) ?? [])].filter(
        ([edge, each]) => transferOf(edge)?.part === part && mayDiffer(where, each.where, 0n),
      );
      return [new Map([[NULL, ANYWHERE]]), ...stored.map(([, { targets }]) => targets)];
    });
  }

  targetsOf({ base, offset }: Address): Targets {
    const name = nameOf(base) ?? "";
    const blocks: Targets = isConstant(base)
      ? new Map([[Number(base.constant), []]])
      : isChoice(name)
        ? new Map([[UNKNOWN, ANYWHERE]])
        : (this.registers.get(name) ?? new Map());
    const own = this.c.variables.pointers.get(name);
    const offsetsIn = (known: Offsets) =>
      offset.summands.reduce<Offsets>(
        (total, { key, coefficient }) => {
          if (coefficient === 1n && this.origins.has(key)) return total;
          return sumOf(
            total,
            key === own && coefficient === 1n ? known : [multiples(coefficient, this.c.variables.all.get(key) ?? {})],
          );
        },
        [exactly(offset.constant)],
      );
    return new Map([...blocks].map(([block, known]) => [block, offsetsIn(known)]));
  }

  /** The blocks that a thread other than their own may reach. */
  shared(): Set<number> {
    const found = new Set(
      this.c.blocks.filter(({ storage }) => storage === "static" || storage === "library").map(({ id }) => id),
    );
    for (const block of found)
      for (const { targets } of this.contents.get(block)?.values() ?? [])
        for (const id of targets.keys()) found.add(id);
    return found;
  }
}
