// Turns each effect on memory into moves over cells, one for each block that its address may be in. An invalid access
// has no move, so its thread stops there.
import {
  add,
  all,
  and,
  at,
  constant,
  eq,
  type Formula,
  ge,
  groupBy,
  isConstant,
  isFalse,
  isTrue,
  le,
  memo,
  nameOf,
  ne,
  remainder,
  scale,
  select,
  simplify,
  store,
  subtract,
  type Term,
  TRUE,
  variable,
} from "@proofspace/logic";
import { choiceName, cycles, rewrite } from "@proofspace/program";
import { type Address, type Block, type Edge, edgeOf, MEMORY_SAFETY, type Transfer } from "../../graph/edges.ts";
import { NULL, UNKNOWN } from "../../graph/pointers.ts";
import type { Context } from "../../lower/context.ts";
import { limitsOf } from "../../lower/types.ts";
import { inRange } from "../../lower/values.ts";
import { transferOf } from "../actions.ts";
import { addSlot, INDEX, MAIN, type Model } from "../model/model.ts";
import { type Cell, Cells, type Extent, SPACING, type Touch } from "./cells.ts";
import { clipped, membersOf, type Offsets } from "./offsets.ts";
import { PointsTo } from "./points-to.ts";

function read({ names, isArray }: Cell, index: Term): Term[] {
  return names.map((name) => (isArray ? select(variable(name), index) : variable(name)));
}

function written({ names, isArray }: Cell, index: Term, values: readonly Term[]): Map<string, Term> {
  return new Map(
    names.map((name, part) => [name, isArray ? store(variable(name), index, at(values, part)) : at(values, part)]),
  );
}

function unmodelled(edge: Edge, guard: Formula, construct: string): Edge {
  return edgeOf(edge.source, edge.target, edge.position, {
    guard,
    effect: { kind: "thread", action: { kind: "unmodelled", construct } },
  });
}

export class Memory {
  private readonly pointsTo: PointsTo;
  private readonly cells = new Map<number, Cells>();
  /** The blocks whose objects may be accessed after their life. */
  private readonly mortal = new Set<number>();
  private readonly counters = new Map<Block, string>();

  constructor(
    private readonly c: Context,
    private readonly slots: Model["slots"],
    edges: readonly Edge[],
    threadAt: (location: number) => number,
  ) {
    this.pointsTo = new PointsTo(c, edges);
    const shared = this.pointsTo.shared();
    const repeated = new Set(cycles(c.flow.locations.length, edges).flat());
    const allocations = groupBy(edges, ({ effect }) => (effect?.kind === "allocate" ? effect.block.id : 0));
    const touches = new Map<number, Touch[]>();
    for (const edge of edges) {
      const [transfer, { effect }] = [transferOf(edge), edge];
      for (const [id, offsets] of transfer ? this.pointsTo.targetsOf(transfer.address) : []) {
        const block = c.blocks[id - 1];
        if (block && transfer)
          memo(touches, id, () => []).push({ edge, transfer, offsets: this.inside(block, offsets, transfer) });
      }
      if (effect?.kind === "free") for (const id of this.pointsTo.targetsOf(effect.address).keys()) this.mortal.add(id);
      if (effect?.kind === "expire" && shared.has(effect.block.id)) this.mortal.add(effect.block.id);
    }
    for (const block of c.blocks) {
      const [own, made] = [touches.get(block.id) ?? [], allocations.get(block.id) ?? []];
      const isRepeated = made.some((edge) => repeated.has(edge));
      const isPlain =
        own.every(({ offsets }) => membersOf(offsets, 1)) && !(isRepeated && block.storage !== "declared");
      const isMains = made.every(({ source }) => threadAt(source) === MAIN);
      const extent: Extent = ["static", "library", "literal"].includes(block.storage)
        ? "one"
        : !shared.has(block.id) && isPlain
          ? "local"
          : isRepeated
            ? "per allocation"
            : isMains
              ? "one"
              : "per thread";
      this.cells.set(block.id, new Cells(c, slots, block, extent, own));
    }
  }

  private inside({ size, storage }: Block, offsets: Offsets, { bytes }: Transfer): Offsets {
    return clipped(offsets, {
      min: 0n,
      max: isConstant(size) && storage !== "library" ? size.constant - bytes.constant : undefined,
    });
  }

  /** Where in its object an address is, and where that object begins. */
  private locate(cells: Cells, { offset }: Address, offsets: Offsets): { inner: Term; origin: Term } {
    const [only] = membersOf(offsets, 1) ?? [];
    const inner = only !== undefined ? constant(only) : cells.isMany ? remainder(offset, SPACING) : offset;
    return { inner, origin: cells.isMany ? subtract(offset, inner) : constant(0) };
  }

  private isAlive(cells: Cells, origin: Term): Formula {
    return this.mortal.has(cells.block.id) ? eq(at(read(cells.ofObject("invalid"), origin), 0), 0) : TRUE;
  }

  private access(edge: Edge, transfer: Transfer, cells: Cells, offsets: Offsets): Edge[] {
    const { block } = cells;
    const { address, bytes, kind } = transfer;
    const { inner, origin } = this.locate(cells, address, offsets);
    const size = isConstant(block.size) ? block.size : at(read(cells.ofObject("size"), origin), 0);
    const fits = block.storage === "library" ? TRUE : and(ge(inner, 0), le(add(inner, bytes), size));
    const valid = simplify(and(fits, this.isAlive(cells, origin)));
    if (!isTrue(valid)) this.c.assumes.add(MEMORY_SAFETY);
    const guard = and(eq(address.base, block.id), valid);
    if (block.storage === "literal" || (block.foreign && kind === "read"))
      return kind === "read" ? [this.unknown(edge, transfer, guard)] : [];
    const [cell, index] = [cells.of(edge), add(origin, inner)];
    if (kind === "write")
      return [
        { ...edge, guard, updates: cell ? written(cell, index, transfer.operands) : new Map(), effect: undefined },
      ];
    if (!cell) return [];
    const values = new Map(read(cell, index).map((value, choice) => [choiceName(choice), value]));
    return [{ ...edge, ...rewrite(edge, (name) => values.get(name)), guard, choices: 0, effect: undefined }];
  }

  private unknown(edge: Edge, { type }: Transfer, guard: Formula): Edge {
    const typed = type.kind === "integer" ? inRange(variable(choiceName(0)), limitsOf(type)) : TRUE;
    return { ...edge, guard: and(guard, typed), approximates: "the contents of memory", effect: undefined };
  }

  private allocation(edge: Edge, cells: Cells): Edge {
    const { block, extent } = cells;
    const origin = nameOf(block.start?.offset ?? constant(0));
    const counter =
      extent === "per allocation"
        ? memo(this.counters, block, () =>
            addSlot({ slots: this.slots }, `${block.name}.allocated`, {
              scope: "global",
              initial: { min: 0n, max: 0n },
            }),
          )
        : undefined;
    const number =
      counter === undefined ? (extent === "per thread" ? variable(INDEX) : constant(0)) : variable(counter);
    const start = scale(SPACING, number);
    const sized = isConstant(block.size) ? [] : written(cells.ofObject("size"), start, [block.size]);
    const updates = new Map<string, Term>(origin === undefined ? [] : [[origin, start]]);
    if (counter !== undefined) updates.set(counter, add(number, 1));
    const guards: Formula[] = [];
    // Any other object is new, so its cells still have their first values.
    for (const { names, initial } of extent === "local" ? cells.all : []) {
      for (const [part, name] of names.entries()) {
        const { min, max } = at(initial, part);
        const value = min === 0n && max === 0n ? constant(0) : variable(choiceName(guards.length));
        if (!isConstant(value)) guards.push(inRange(value, { min, max }));
        updates.set(name, value);
      }
    }
    return {
      ...edge,
      guard: all(guards),
      updates: new Map([...updates, ...sized]),
      choices: guards.length,
      total: true,
      effect: undefined,
    };
  }

  private ending(edge: Edge, cells: Cells, guard: Formula, origin: Term): Edge {
    const updates = this.mortal.has(cells.block.id)
      ? written(cells.ofObject("invalid"), origin, [constant(1)])
      : new Map();
    return { ...edge, guard, updates, effect: undefined };
  }

  private through(
    _edge: Edge,
    address: Address,
    each: (id: number, offsets: Offsets, isUnknown: Formula) => Edge[],
  ): Edge[] {
    const targets = this.pointsTo.targetsOf(address);
    const isUnknown = all([NULL, ...targets.keys()].map((id) => (id === UNKNOWN ? TRUE : ne(address.base, id))));
    return [...targets].flatMap(([id, offsets]) => each(id, offsets, isUnknown)).filter(({ guard }) => !isFalse(guard));
  }

  /** The edges that stand for one. None has an effect on memory. */
  resolved(edge: Edge): Edge[] {
    const { effect } = edge;
    const cellsOf = (id: number) => this.cells.get(id) as Cells;
    if (effect?.kind === "allocate") return [this.allocation(edge, cellsOf(effect.block.id))];
    if (effect?.kind === "expire") {
      const cells = cellsOf(effect.block.id);
      return [this.ending(edge, cells, TRUE, cells.isMany ? (effect.block.start?.offset ?? constant(0)) : constant(0))];
    }
    if (effect?.kind === "escape") {
      const known = [...this.pointsTo.targetsOf(effect.address).keys()].filter(
        (id) => id > NULL && cellsOf(id).block.storage !== "literal",
      );
      const stays = { ...edge, guard: all(known.map((id) => ne(effect.address.base, id))), effect: undefined };
      return [
        stays,
        ...known.map((id) =>
          unmodelled(edge, eq(effect.address.base, id), "memory that a function with no body may access"),
        ),
      ];
    }
    if (effect?.kind === "free") {
      return this.through(edge, effect.address, (id, offsets, isUnknown) => {
        if (id <= NULL)
          return [{ ...edge, guard: id === NULL ? eq(effect.address.base, NULL) : isUnknown, effect: undefined }];
        const cells = cellsOf(id);
        const { inner, origin } = this.locate(cells, effect.address, offsets);
        this.c.assumes.add(MEMORY_SAFETY);
        return cells.block.storage === "heap"
          ? [
              this.ending(
                edge,
                cells,
                and(eq(effect.address.base, id), eq(inner, 0), this.isAlive(cells, origin)),
                origin,
              ),
            ]
          : [];
      });
    }
    const transfer = transferOf(edge);
    if (!transfer) return [edge];
    return this.through(edge, transfer.address, (id, offsets, isUnknown) => {
      if (id > NULL) return this.access(edge, transfer, cellsOf(id), offsets);
      this.c.assumes.add(MEMORY_SAFETY);
      if (id === NULL) return [];
      return [
        transfer.kind === "read" && !transfer.part
          ? this.unknown(edge, transfer, isUnknown)
          : unmodelled(edge, isUnknown, "a write through an unknown pointer"),
      ];
    });
  }
}
