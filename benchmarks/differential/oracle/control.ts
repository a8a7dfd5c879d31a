import type { Source, Statement, Unit } from "./source.ts";
import { part, type Tree } from "./trees.ts";

/** One running copy of a unit's code. */
export interface Frame {
  readonly unit: Unit;
  /** Of a procedure: the call. */
  readonly caller?: Point;
}

/** A statement with all that follows it. A finished thread is at no point. */
export interface Point {
  readonly id: number;
  readonly statement: Statement;
  readonly next?: Point;
  readonly loop?: Point;
  readonly frame: Frame;
  readonly entered: (Point | undefined)[];
}

/** The `await` or `select` at which a thread may idle before this statement. */
export function waitOf(statement: Statement | undefined): Statement | undefined {
  if (statement?.kind === "atomic") return waitOf(statement.blocks[0]?.[0]);
  return statement?.kind === "await" || statement?.kind === "select" ? statement : undefined;
}

export function statementsIn(statement: Statement): Statement[] {
  return [statement, ...statement.blocks.flat().flatMap(statementsIn)];
}

/** Where each statement leads. */
export class Control {
  private points = 0;
  private readonly starts: (Point | undefined)[];

  constructor(private readonly source: Source) {
    this.starts = source.kinds.map((unit) => this.settle(this.chain(unit.body, { unit })));
  }

  start(kind: number): Point | undefined {
    return this.starts[kind];
  }

  private chain(block: readonly Statement[], frame: Frame, next?: Point, loop?: Point): Point | undefined {
    return block.reduceRight<Point | undefined>(
      (rest, statement) => ({ id: ++this.points, statement, next: rest, loop, frame, entered: [] }),
      next,
    );
  }

  /** The start of one of a statement's blocks. A loop's body leads to its second block, and that to its test. */
  enter(point: Point, block: number): Point | undefined {
    const { statement, frame } = point;
    const loops = statement.kind === "while";
    const next = !loops ? point.next : block === 0 ? this.enter(point, 1) : point;
    point.entered[block] ??= this.chain(statement.blocks[block] ?? [], frame, next, loops ? point : point.loop);
    return point.entered[block];
  }

  callOf({ kind, parts }: Statement): { procedure: Unit; operands: readonly Tree[] } | undefined {
    const call = kind === "=" || kind === "do" ? part({ parts }, parts.length - 1) : undefined;
    const procedure = call?.op === "call" ? this.source.procedures.get(call.name) : undefined;
    return call && procedure && { procedure, operands: call.parts };
  }

  /** Where a statement with no test leads. */
  after(point: Point): Point | undefined {
    const { statement, loop, frame } = point;
    if (statement.kind === "break") return loop?.next;
    if (statement.kind === "continue") return loop && this.enter(loop, 1);
    if (statement.kind === "return") return frame.caller?.next;
    const unit = this.callOf(statement)?.procedure;
    if (unit) point.entered[0] ??= this.chain(unit.body, { unit, caller: point }, point.next);
    return unit ? point.entered[0] : point.next;
  }

  /** Goes past the statements that take no step, or round them once if they are a cycle. */
  settle(point: Point | undefined, passed: readonly Point[] = []): Point | undefined {
    if (!point || point.statement.labels.length > 0 || passed.includes(point)) return point;
    const { kind, parts } = point.statement;
    const isEndless = kind === "while" && parts[0]?.op === "number" && parts[0].name === "1";
    const isJump = /^(skip|break|continue|return)$/.test(kind) && parts.length === 0;
    if (!isEndless && !isJump && this.callOf(point.statement)?.operands.length !== 0) return point;
    return this.settle(isEndless ? this.enter(point, 0) : this.after(point), [...passed, point]);
  }
}
