import type { Term } from "@proofspace/logic";
import type { Location, Position } from "@proofspace/program";
import { type Address, type Block, type Edge, type Equation, Variables } from "../graph/edges.ts";
import type { Race } from "../graph/pointers.ts";
import { malformed, type Syntax, unsupported } from "../text/syntax.ts";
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
}

/** Nothing is known of an `opaque` value: a float, a structure, or the result of a `void` function. */
export type Value = Integer | Pointer | { readonly kind: "opaque"; readonly type: Type };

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
}

export type Binding =
  | Callable
  | { readonly kind: "variable"; readonly place: Place }
  /** A global variable is made when it is first used. */
  | { readonly kind: "global"; readonly create: () => Place }
  | { readonly kind: "constant"; readonly value: Integer }
  | { readonly kind: "type"; readonly type: Type };

/** Tags are bound as `tag name`. */
export class Scope {
  readonly bindings = new Map<string, Binding>();

  constructor(private readonly parent?: Scope) {}

  find(name: string): Binding | undefined {
    return this.bindings.get(name) ?? this.parent?.find(name);
  }

  /** The program's variables that hold an integer variable in scope here, each with its name in the source. */
  sourceNames(): Map<string, string> {
    const names = new Map([...(this.parent?.sourceNames() ?? [])].filter(([, name]) => !this.bindings.has(name)));
    for (const [name, binding] of this.bindings) {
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
  scope = this.globals;
  locals?: Locals;

  constructor(
    readonly dialect: Dialect,
    readonly file: Syntax,
    readonly includes: boolean,
  ) {}

  /** Keeps a location as the head of a loop. Only a loop statement has no name, and is marked from its own scope. */
  markHead(location: number, position: Position, name?: string, waypoints?: Location["waypoints"]): void {
    const head = name === undefined ? { position } : { name, position };
    const sourceNames = () => (name === undefined ? this.scope.sourceNames() : new Map<string, string>());
    this.flow.locations[location] = this.dialect.machine ? { ...head, sourceNames: sourceNames(), waypoints } : head;
  }

  /** Reports a name that nothing in the file declares. */
  undeclared(node: Syntax): never {
    const { text, foreign } = node.token;
    if (foreign) unsupported(node, text);
    if (this.includes || text.startsWith("__")) unsupported(node, `${text}, which the file does not declare`);
    return malformed(node, `${text} is not declared`);
  }
}
