import { constant, isConstant, memo, subtract, type Term, termKey, termVariables, variable } from "@proofspace/logic";
import type { Dialect } from "../lower/context.ts";
import type { Move } from "../lower/flow.ts";
import { type IntegerType, sameInteger } from "../lower/types.ts";
import { anyInteger, boundsOf, forgetInteger } from "../lower/values.ts";
import type { Access, Block, Variables } from "./edges.ts";

/** A variable that mirrors the integer at an offset of a block. If the offset is `4*i`, it mirrors `a[i]` as `i` moves. */
interface Cell {
  readonly name: string;
  readonly offset: Term;
  readonly bytes: bigint;
  readonly type: IntegerType;
}

const MAX_CELLS_IN_BLOCK = 64;
const CONTENTS = "the contents of memory";

function mayOverlap(cell: Cell, offset: Term, bytes: bigint): boolean {
  const gap = subtract(offset, cell.offset);
  return !isConstant(gap) || (gap.constant < cell.bytes && -gap.constant < bytes);
}

/** The parts of memory that variables mirror: one for each place that the program reads, in the blocks it follows. */
export class Cells {
  private readonly inBlock = new Map<Block, Cell[]>();
  private readonly movedBy = new Map<string, Cell[]>();

  constructor(
    private readonly variables: Variables,
    private readonly c: { readonly dialect: Dialect },
  ) {}

  find(block: Block, offset: Term, type: IntegerType): Cell | undefined {
    const key = termKey(offset);
    return this.inBlock.get(block)?.find((cell) => sameInteger(cell.type, type) && termKey(cell.offset) === key);
  }

  add(block: Block, offset: Term, bytes: bigint, type: IntegerType): void {
    const cells = memo(this.inBlock, block, () => []);
    if (cells.length >= MAX_CELLS_IN_BLOCK || this.find(block, offset, type)) return;
    const isWhole = isConstant(block.size) && block.size.constant === bytes;
    const hint = isWhole ? block.name : `${block.name}.${isConstant(offset) ? `at${offset.constant}` : "element"}`;
    const cell = { name: this.variables.fresh(hint, boundsOf(this.c, type)), offset, bytes, type };
    cells.push(cell);
    for (const name of termVariables(offset)) memo(this.movedBy, name, () => []).push(cell);
  }

  private forget({ name, type }: Cell): Move {
    return forgetInteger(name, boundsOf(this.c, type), CONTENTS);
  }

  /** Fresh memory is an input. That is exact for a cell that stays in its place and shares it with no other. */
  afterAllocation(block: Block, skipped = false): Move[] {
    const cells = this.inBlock.get(block) ?? [];
    const fixed = cells.filter(({ offset }) => isConstant(offset));
    return cells.map((cell) => {
      if (skipped) return this.forget(cell);
      if (block.zeroed) return { updates: new Map([[cell.name, constant(0)]]) };
      const alone = fixed.every((other) => other === cell || !mayOverlap(other, cell.offset, cell.bytes));
      return alone && isConstant(cell.offset) ? anyInteger(this.c, cell.name, cell.type) : this.forget(cell);
    });
  }

  afterStore(block: Block, offset: Term, { bytes, integer }: Access): Move[] {
    const written = integer && this.find(block, offset, integer.type);
    return (this.inBlock.get(block) ?? [])
      .filter((cell) => mayOverlap(cell, offset, bytes))
      .map((cell) =>
        integer && cell === written ? { updates: new Map([[cell.name, integer.term]]) } : this.forget(cell),
      );
  }

  afterAssignment(names: Iterable<string>): Move[] {
    return [...new Set([...names].flatMap((name) => this.movedBy.get(name) ?? []))].map((cell) => this.forget(cell));
  }

  /** The move that loads an integer, from a cell if there is one. */
  load({ type, term }: NonNullable<Access["integer"]>, cell: Cell | undefined): Move {
    const name = [...termVariables(term)].join();
    return cell
      ? { updates: new Map([[name, variable(cell.name)]]) }
      : forgetInteger(name, boundsOf(this.c, type), CONTENTS);
  }
}
