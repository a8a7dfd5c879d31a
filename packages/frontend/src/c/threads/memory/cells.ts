// Accesses that may meet share an array, by offset; or a variable, if there is one offset. Those that may overlap in any
// other way are refused. A block that several threads or rounds allocate has its objects `SPACING` bytes apart.
import { at, eq, euclideanQuotient, groupBy, isTrue, memo, range } from "@proofspace/logic";
import { Unsupported } from "../../../errors.ts";
import type { Block, Edge, Transfer } from "../../graph/edges.ts";
import type { Context } from "../../lower/context.ts";
import { type Range, rangeSum } from "../../lower/ranges.ts";
import { limitsOf, sameInteger, type Type } from "../../lower/types.ts";
import { addSlot, type Model, type Part } from "../model/model.ts";
import { objectAt } from "./names.ts";
import { clipped, exactly, mayDiffer, membersOf, type Offsets } from "./offsets.ts";

export const SPACING = 2n ** 40n;

/** How many objects a block has: `local` and `one` are one, of a thread or of the program. */
export type Extent = "local" | "one" | "per thread" | "per allocation";

export interface Touch {
  readonly edge: Edge;
  readonly transfer: Transfer;
  /** Those at which it is valid. */
  readonly offsets: Offsets;
}

/** The variables or the arrays that hold the terms of a value. */
export interface Cell {
  readonly names: readonly string[];
  readonly isArray: boolean;
  /** The values that each starts with. */
  readonly initial: readonly Range[];
}

const ZERO = { min: 0n, max: 0n };

function meet(a: Touch, b: Touch): boolean {
  return a.transfer.part === b.transfer.part && mayDiffer(a.offsets, b.offsets, 0n);
}

function isSameKind(a: Type, b: Type): boolean {
  return a.kind === b.kind && (a.kind !== "integer" || sameInteger(a, b));
}

function overlap(a: Touch, b: Touch, misaligned: boolean): boolean {
  const [first, second] = [a, b].map(({ transfer }) => Number(transfer.bytes.constant)) as [number, number];
  return range(first + second - 1, 1 - first).some(
    (gap) => (gap !== 0 || !misaligned) && mayDiffer(a.offsets, b.offsets, BigInt(gap)),
  );
}

function writesZero({ transfer }: Touch): boolean {
  return transfer.kind === "write" && transfer.operands.every((term) => isTrue(eq(term, 0)));
}

/** The touches that matter. The library's initialisers are zeros, which is how its parts start anyway. */
function checked(touches: readonly Touch[]): Touch[] {
  const alike = [
    ...groupBy(
      touches,
      ({ transfer, offsets }) =>
        `${transfer.part} ${transfer.kind} ${transfer.type.kind} ${"bits" in transfer.type && limitsOf(transfer.type).min} ${transfer.bytes.constant} ${offsets.map((each) => Object.values(each))}`,
    ).values(),
  ];
  const clash = (a: Touch, b: Touch) => {
    const [x, y] = [a.transfer, b.transfer];
    if (x.part && y.part) return false;
    return overlap(a, b, !x.part && !y.part && isSameKind(x.type, y.type) && x.bytes.constant === y.bytes.constant);
  };
  const isCleared = (touch: Touch) =>
    !touch.transfer.part && alike.some((group) => at(group, 0).transfer.part && overlap(touch, at(group, 0), false));
  const kept = alike
    .map((group) => (isCleared(at(group, 0)) ? group.filter((touch) => !writesZero(touch)) : group))
    .filter(({ length }) => length > 0);
  for (const [index, group] of kept.entries()) {
    const touch = at(group, 0);
    if (!kept.slice(0, index + 1).some((other) => clash(touch, at(other, 0)))) continue;
    throw new Unsupported(
      "an object that may be accessed as two types, or a lock that is not plain",
      touch.edge.position,
    );
  }
  return kept.flat();
}

function classesOf(touches: readonly Touch[]): Touch[][] {
  return touches.reduce<Touch[][]>((classes, touch) => {
    const met = classes.filter((own) => own.some((other) => meet(touch, other)));
    return [...classes.filter((own) => !met.includes(own)), [...met.flat(), touch]];
  }, []);
}

/** The cells of one block. */
export class Cells {
  private readonly byEdge = new Map<Edge, Cell>();
  private readonly own = new Map<Part, Cell>();
  readonly all: Cell[] = [];

  constructor(
    private readonly c: Context,
    private readonly slots: Model["slots"],
    readonly block: Block,
    readonly extent: Extent,
    touches: readonly Touch[],
  ) {
    for (const members of classesOf(checked(touches.filter(({ offsets }) => offsets.length > 0)))) {
      const cell = this.make(
        at(members, 0).transfer,
        members.flatMap(({ offsets }) => offsets),
      );
      for (const { edge } of members) this.byEdge.set(edge, cell);
    }
  }

  get isMany(): boolean {
    return this.extent === "per thread" || this.extent === "per allocation";
  }

  /** A pointer that is not initialised is no block's, and may be null or not. */
  private initialOf(type: Type, part: Part | undefined): Range[] {
    const isZero = part !== undefined || this.block.zeroed;
    if (type.kind === "pointer") return [ZERO, isZero ? ZERO : {}];
    return type.kind === "integer" ? [isZero ? ZERO : limitsOf(type)] : [];
  }

  private indices(offsets: Offsets, within: Range, limit: number): bigint[] | undefined {
    const objectOf = (bound?: bigint) => (bound === undefined ? undefined : euclideanQuotient(bound, SPACING));
    const objects = this.isMany
      ? membersOf(
          clipped([{ residue: 0n, stride: 1n, min: 0n }], { min: objectOf(within.min), max: objectOf(within.max) }),
          limit,
        )
      : [0n];
    const shifted = objects?.flatMap((object) =>
      offsets.map((each) => ({
        ...each,
        ...rangeSum(each, exactly(object * SPACING)),
        residue: each.residue + object * SPACING,
      })),
    );
    return shifted && membersOf(clipped(shifted, within), limit);
  }

  private make(
    { type, part, bytes }: Pick<Transfer, "type" | "part" | "bytes">,
    offsets: Offsets,
    key = `${offsets[0]?.min}`,
  ): Cell {
    const { block, extent } = this;
    const [only, ...others] = membersOf(offsets, 1) ?? [];
    const isArray = this.isMany || only === undefined || others.length > 0 || block.storage === "library";
    const objectOf = (offset: bigint) =>
      block.storage === "library"
        ? block.name
        : objectAt(block, offset % SPACING, bytes.constant, this.c.dialect.model);
    const object = (index = offsets[0]?.min ?? 0n) => objectOf(index);
    const initial = this.initialOf(type, part);
    const names = initial.map((values, index) => {
      const suffix = type.kind === "pointer" ? at([".base", ".offset"], index) : "";
      const hint = (isArray ? object().replace(/\[\d+\]/g, "") : object()) + (part ? `.${part}` : "") + suffix;
      const indices = isArray ? (within: Range, limit: number) => this.indices(offsets, within, limit) : undefined;
      return addSlot({ slots: this.slots }, hint, {
        scope: extent === "local" ? "local" : "global",
        initial: values,
        indices,
        object,
        part,
        suffix,
        key: `${block.id} ${key}`,
      });
    });
    this.all.push({ names, isArray, initial });
    return at(this.all, this.all.length - 1);
  }

  /** Undefined if the access is never valid here, or changes nothing. */
  of(edge: Edge): Cell | undefined {
    return this.byEdge.get(edge);
  }

  /** What is kept of an object as a whole, at its offset 0. */
  ofObject(part: "invalid" | "size"): Cell {
    const type = { kind: "integer", bits: 64, signed: true } as const;
    return memo(this.own, part, () => this.make({ type, part, bytes: this.block.size }, [exactly(0n)], "object"));
  }
}
