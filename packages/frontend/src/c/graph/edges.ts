import { type Term, termVariables } from "@proofspace/logic";
import {
  IDENTITY,
  type Location,
  type Position,
  type RelationUse,
  readsOf,
  type Transition,
  type Variable,
} from "@proofspace/program";
import type { IntegerType, Type } from "../lower/types.ts";
import type { Action } from "../threads/actions.ts";
import type { Part } from "../threads/model/model.ts";

export { MEMORY_SAFETY } from "@proofspace/program";

/** A pointer: the number of a block, which is 0 for null, and a byte offset in it. `base` is a constant or a variable. */
export interface Address {
  readonly base: Term;
  readonly offset: Term;
}

/** A test of whether two pointers are equal. */
export interface Equation {
  readonly sides: readonly [Address, Address];
  readonly position: Position;
}

/** The memory from one declaration or one call of an allocator, after inlining. */
export interface Block {
  readonly id: number;
  readonly name: string;
  /** The variable that is set to `id` when it is allocated. */
  readonly base: string;
  readonly size: Term;
  readonly storage: "static" | "literal" | "declared" | "alloca" | "heap" | "library";
  readonly zeroed: boolean;
  /** The bytes of a literal. */
  readonly contents?: readonly number[];
  readonly type?: Type;
  /** Whether a library defines it. */
  readonly foreign?: boolean;
  /** Among threads, its address: its number, and a variable that tells its objects apart unless it is static. */
  readonly start?: Address;
}

export interface Access {
  readonly kind: "load" | "store";
  readonly address: Address;
  readonly bytes: bigint;
  /** The variable that is loaded or the term that is stored. Only integers are followed through memory. */
  readonly integer?: { readonly type: IntegerType; readonly term: Term };
}

/**
 * An access where objects are followed. A `read` puts what it finds in the edge's choices, and the others write their
 * operands. Of a type that is no scalar, the one term is the base of a copy. A `fill` writes its operand to each byte.
 */
export interface Transfer {
  readonly kind: "read" | "write" | "fill";
  readonly address: Address;
  readonly bytes: Term;
  readonly type: Type;
  readonly operands: readonly Term[];
  /** Among threads: what it accesses of one of the library's objects. */
  readonly part?: Part;
}

/** An operation on bits or on floating point, from operands of one type. Its result is the edge's choice. */
export interface Computation {
  readonly kind: "compute";
  readonly operator: string;
  readonly from: Type;
  readonly type: Type;
  readonly operands: readonly Term[];
}

/** A call that ends at `exit`. The caller goes on at `resume`, with each key of `results` set from the variable that it names. */
export interface RecursiveCall {
  readonly name: string;
  readonly exit: number;
  readonly resume: number;
  readonly results: ReadonlyMap<string, string>;
}

/** An inlined function that calls itself, and returns an integer. Its own locations are numbered from `entry` up. */
export interface Procedure {
  readonly entry: number;
  readonly exit: number;
  readonly result: string;
}

/** The edge gives any value to the result of a skipped call, which had these values for its integer parameters. */
export interface Returning {
  readonly kind: "result";
  readonly procedure: Procedure;
  readonly values: ReadonlyMap<string, Term>;
}

/** What an edge does beside its transition. No effect is left in the finished program. */
export type Effect =
  | Access
  | Transfer
  | Computation
  | { readonly kind: "thread"; readonly action: Action }
  | { readonly kind: "relation"; readonly use: RelationUse }
  /** A block that is `skipped` comes to life by a jump past its declaration, and may hold what it held before. */
  | { readonly kind: "allocate"; readonly block: Block; readonly skipped?: boolean }
  /** The block's life ends: with its scope, or by `free`. */
  | { readonly kind: "expire"; readonly block: Block; readonly operands?: readonly Term[] }
  | { readonly kind: "free"; readonly address: Address }
  /** From now on, the block may be read and written in ways that we do not see. */
  | { readonly kind: "escape"; readonly address: Address }
  /** The run may end here, or be on a loop. */
  | { readonly kind: "halt" | "loop" }
  /** A recursive call: the run enters it for good, or skips it, in which case it may have taken any edge of `body`. */
  | { readonly kind: "descend"; readonly call?: RecursiveCall }
  /** It only tells which variables a `RecursiveCall` must give back. */
  | { readonly kind: "return" }
  | Returning
  | { readonly kind: "summary"; readonly body: readonly Edge[] };

export interface Edge extends Transition {
  readonly source: number;
  readonly target: number;
  readonly position: Position;
  readonly approximates?: string;
  /** It and its parallel edges only compute values, and one can always be taken. If none is needed, they do nothing. */
  readonly total?: boolean;
  /** Whether it is part of a recursive function. */
  readonly recursive?: boolean;
  readonly effect?: Effect;
}

/** Every edge is made here, so that all have one shape. V8 is several times slower on copies that gain a field. */
export function edgeOf(source: number, target: number, position: Position, move: Partial<Edge>): Edge {
  const {
    guard = IDENTITY.guard,
    updates = IDENTITY.updates,
    choices = 0,
    approximates,
    total,
    recursive,
    effect,
  } = move;
  return { source, target, position, guard, updates, choices, approximates, total, recursive, effect };
}

export interface Graph {
  readonly locations: readonly Location[];
  readonly entry: number;
  readonly edges: readonly Edge[];
}

/** The program's variables, each with a name of its own. */
export class Variables {
  readonly all = new Map<string, Variable>();
  /** For the base of each pointer, the variable that holds its offset, if it is not always 0. */
  readonly pointers = new Map<string, string | undefined>();
  private readonly uses = new Map<string, number>();

  fresh(hint: string, bounds: Pick<Variable, "min" | "max" | "bits"> = {}): string {
    const stem = hint.replace(/[^\w.]/g, "_").replace(/^(?:true|false)$/, "$&_");
    const count = (this.uses.get(stem) ?? 0) + 1;
    this.uses.set(stem, count);
    const name = count === 1 ? stem : `${stem}.${count}`;
    if (this.all.has(name)) return this.fresh(hint, bounds);
    this.all.set(name, { name, scope: "global", type: "int", ...bounds });
    return name;
  }
}

export function addressOf(effect: Effect | undefined): Address | undefined {
  return effect && "address" in effect ? effect.address : undefined;
}

/** The variables that an edge's effect reads. */
export function effectReads({ effect }: Edge, into = new Set<string>()): Set<string> {
  const address = addressOf(effect);
  if (address) for (const term of [address.base, address.offset]) termVariables(term, into);
  if (effect?.kind === "store" && effect.integer) termVariables(effect.integer.term, into);
  if (effect?.kind === "allocate") termVariables(effect.block.size, into);
  if (effect && "operands" in effect) for (const term of effect.operands ?? []) termVariables(term, into);
  if (effect && "bytes" in effect && typeof effect.bytes === "object") termVariables(effect.bytes, into);
  if (effect?.kind === "expire" && effect.block.start) termVariables(effect.block.start.offset, into);
  if (effect?.kind === "relation") for (const term of effect.use.arguments) termVariables(term, into);
  return into;
}

export function edgeReads(edge: Edge, into = new Set<string>()): Set<string> {
  return readsOf(edge, effectReads(edge, into));
}
