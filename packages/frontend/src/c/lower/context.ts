import type { Term } from "@proofspace/logic";
import type { Location, Position } from "@proofspace/program";
import { NeedsPreprocessor } from "../../errors.ts";
import { type Address, type Block, type Edge, type Equation, Variables } from "../graph/edges.ts";
import type { Race } from "../graph/pointers.ts";
import { MAX_NESTING } from "../limits.ts";
import { type Entity, malformed, type Syntax } from "../text/syntax.ts";
import { positionOf } from "../text/tokens.ts";
import type { Threading } from "../threads/threading.ts";
import type { Parsed } from "../translate.ts";
import { Flow } from "./flow.ts";
import type { Range } from "./ranges.ts";
import type { DataModel, FunctionType, IntegerType, PointerType, Type } from "./types.ts";

export interface Dialect {
  readonly integers: "c" | "mathematical";
  readonly model: DataModel;
  /** SV-COMP's reading: inputs fit their machine types, and every conversion wraps. Only signed arithmetic is unbounded. */
  readonly machine: boolean;
  /** Whether a size that is computed is over-approximated by any value. */
  readonly anySizes: boolean;
  /** Whether the graph is for `objects/`, which follows pointers, structures and floating point through memory. */
  readonly objects?: boolean;
  /** Whether it keeps the steps that the first release numbered, where the default is now more exact. */
  readonly firstRelease?: boolean;
}

export interface Integer {
  readonly kind: "integer";
  readonly type: IntegerType;
  readonly term: Term;
  readonly range: Range;
}

export interface Pointer extends Address {
  readonly kind: "pointer";
  readonly type: PointerType;
  /** Among threads, if it is an array of a known length. */
  readonly length?: bigint;
}

/** A float, a structure, or the result of a `void` function. Its `term` is a float's bits, or the base of a structure's copy. */
export interface Opaque {
  readonly kind: "opaque";
  readonly type: Type;
  readonly term?: Term;
  /** Among threads: where a structure stands, which is read when it is stored. */
  readonly source?: Address;
}

export type Value = Integer | Pointer | Opaque;

/** A C variable whose address is never taken. It is as many of the program's variables as its value has terms. */
export interface Register {
  readonly kind: "register";
  readonly type: Type;
  readonly names: readonly string[];
  readonly value: Value;
}

export type Place =
  Register | { readonly kind: "memory"; readonly type: Type; readonly address: Address; readonly block?: Block };

export interface Callable {
  readonly kind: "function";
  readonly type: FunctionType;
  readonly definition?: Syntax;
  readonly noreturn?: boolean;
  /** Whether it is called with no declaration. */
  readonly implicit?: boolean;
}

export type Binding =
  | Callable
  | { readonly kind: "variable"; readonly place: Place }
  | { readonly kind: "constant"; readonly value: Integer }
  | { readonly kind: "type"; readonly type: Type };

/** What the entities of a block are, in one inlined copy of it. */
export class Scope {
  readonly bindings = new Map<Entity, Binding>();

  constructor(private readonly parent?: Scope) {}

  find(entity: Entity): Binding | undefined {
    return this.bindings.get(entity) ?? this.parent?.find(entity);
  }

  /** The variables of this scope and of those around it. */
  variables(): [Entity, Place][] {
    const own = [...this.bindings].flatMap(([entity, binding]): [Entity, Place][] =>
      binding.kind === "variable" ? [[entity, binding.place]] : [],
    );
    return [...(this.parent?.variables() ?? []), ...own];
  }

  /** The program's variables that hold an integer variable in scope here, each with its name in the source. */
  sourceNames(): Map<string, string> {
    const hidden = new Set([...this.bindings.keys()].map(({ name }) => name));
    const names = new Map([...(this.parent?.sourceNames() ?? [])].filter(([, name]) => !hidden.has(name)));
    for (const [{ name }, binding] of this.bindings) {
      if (binding.kind !== "variable" || binding.place.kind !== "register") continue;
      if (binding.place.type.kind === "integer") names.set(binding.place.names.join(), name);
    }
    return names;
  }
}

/** The automatic variables in scope, the latest first. */
export interface Locals {
  readonly place: Place;
  readonly earlier?: Locals;
  readonly count: number;
}

export interface Label {
  readonly location: number;
  readonly locals?: Locals;
  readonly position: Position;
  /** Where the statement after a named label begins. */
  readonly statement?: Position;
}

/** One inlined call. */
export interface Frame {
  readonly name: string;
  readonly definition: Syntax;
  readonly parameters: readonly Register[];
  readonly result: Register;
  /** 1 once the run has entered a recursive call that it will never return from. */
  readonly descended: string;
  readonly entry: number;
  readonly exit: Label;
  /** Whether its caller returns its result at once. */
  readonly isTail: boolean;
  readonly nesting: number;
  readonly labels: Map<string, Label>;
  readonly gotos: { readonly from: Label; readonly label: Syntax; readonly backwards: boolean }[];
  readonly allocas: Block[];
  /** The index of the outermost frame that a call inside this one enters again. */
  reenters: number;
  /** Whether any call sets `descended`. */
  descends: boolean;
}

/** The part of an operand that `checkOrder` needs. */
export interface Operand {
  readonly edges: readonly Edge[];
  readonly terms: readonly Term[];
}

/** A `jmp_buf`, as two variables: the number of the `setjmp` that filled it last, and what that call returns. */
export interface JumpBuffer {
  readonly site: string;
  readonly result: string;
  /** Each `setjmp`, with the number of blocks that were made before it. */
  readonly landings: { readonly location: number; readonly blocks: number }[];
}

/** What `nonlocal.ts` keeps. */
interface NonlocalControl {
  readonly buffers: Map<Entity, JumpBuffer>;
  firstSetjmp?: Syntax;
  /** Each call of `atexit`, with the variable that says whether it has been made; and the one that numbers the last. */
  readonly handlers: { readonly call: () => void; readonly registered: string }[];
  latest?: string;
  /** Where `exit` goes, if the program names `atexit`. */
  exit?: number;
  /** Whether a function calls itself, and whether one with no body may call `exit`. */
  recurses?: boolean;
  mayExit?: boolean;
}

/** The state of the translation of one file. */
export class Context {
  readonly flow = new Flow();
  readonly variables = new Variables();
  readonly blocks: Block[] = [];
  readonly globals = new Scope();
  readonly frames: Frame[] = [];
  readonly assumes = new Set<string>();
  /** The code that initialises static variables, and the program's variables that hold them or their addresses. */
  readonly prologue: { start: number; end: number; edges: Edge[] }[] = [];
  readonly statics = new Set<string>();
  readonly staticLocals = new Map<Syntax, Place>();
  /** For a function or the file, the names that stand under `&`. */
  readonly addressed = new Map<Syntax, ReadonlySet<string>>();
  /** For the file, a use of each variable that it leaves to a library. */
  readonly externals = new Map<Syntax, readonly Syntax[]>();
  /** Operands that C may evaluate in any order. */
  readonly unordered: { readonly node: Syntax; readonly operands: readonly Operand[] }[] = [];
  /** Accesses to memory whose order is open. A block in which they meet is not followed. */
  readonly races: Race[] = [];
  readonly equations: Equation[] = [];
  /** Recursive calls that wait for the end of the outermost function of their recursion. */
  readonly summaries: { readonly source: number; readonly target: number; readonly body: Edge[] }[] = [];
  /** The results of functions that are called recursively. */
  readonly summarised = new Set<string>();
  /** A function whose address is taken, and a call that could hand it to a library. */
  readonly callbacks: { taken?: Syntax; passed?: Syntax } = {};
  readonly nonlocal: NonlocalControl = { buffers: new Map(), handlers: [] };
  /** If present, it gets the type of each expression that is evaluated, for comparison with a compiler's. */
  types?: Map<Syntax, Type>;
  /** The address of each function that has one, and for the file a mention of each function that may get one. */
  readonly functions = new Map<Entity, Address>();
  readonly taken = new Map<Syntax, readonly Syntax[]>();
  /** Present if the program is read as one with threads. Every access to memory is then an edge of its own. */
  threads?: Threading;
  scope = this.globals;
  locals?: Locals;
  private resolutions = 0;

  constructor(
    readonly dialect: Dialect,
    readonly program: Parsed,
  ) {}

  /** Whether the models of the C library for one thread apply. The first release had none. */
  get followsLibrary(): boolean {
    return !this.threads && !this.dialect.firstRelease;
  }

  /** Lowers a declaration that the code at hand has come to need. One outside functions is read in no function's scope. */
  resolving<T>(node: Syntax, lower: () => T): T {
    const { scope } = this;
    if (++this.resolutions > MAX_NESTING) malformed(node, `declarations are nested more than ${MAX_NESTING} deep`);
    if (!node.entity?.local) this.scope = this.globals;
    const result = lower();
    this.resolutions--;
    this.scope = scope;
    return result;
  }

  /** Keeps a location as the head of a loop. Only a loop statement has no name, and is marked from its own scope. */
  markHead(location: number, position: Position, name?: string, waypoints?: Location["waypoints"]): void {
    const head = name === undefined ? { position } : { name, position };
    const sourceNames = () => (name === undefined ? this.scope.sourceNames() : new Map<string, string>());
    this.flow.locations[location] = this.dialect.machine ? { ...head, sourceNames: sourceNames(), waypoints } : head;
  }

  /** Reports a name that nothing in the file declares. */
  undeclared(node: Syntax): never {
    const { text } = node.token;
    if (this.program.headers !== "none" || /^(?:_[_A-Z]|linux$|unix$)/.test(text)) {
      throw new NeedsPreprocessor(`${text}, which the file does not declare`, positionOf(node.token));
    }
    return malformed(node, `${text} is not declared`);
  }
}
