import { at } from "@proofspace/logic";
import type { Position, Variable } from "@proofspace/program";

export interface Word {
  readonly text: string;
  readonly position: Position;
}

/** Operands joined by operators of one precedence. */
export interface Infix<Operand> {
  readonly kind: "infix";
  readonly operands: readonly Operand[];
  readonly operators: readonly Word[];
  readonly position: Position;
}

export interface Prefix<Operand> extends Word {
  readonly kind: "prefix";
  readonly operand: Operand;
}

/** A name that a quantifier binds to each thread, or to each of one kind. */
export interface Binder extends Word {
  readonly of?: Word;
}

export interface Quantified<Body> extends Word {
  readonly kind: "quantifier";
  readonly threads: readonly Binder[];
  readonly body: Body;
}

/** A variable, or a cell of an array. */
export type Place = Word & ({ readonly kind: "name" } | { readonly kind: "cell"; readonly index: Expression });

export interface Call extends Word {
  readonly kind: "call";
  readonly operands: readonly Expression[];
}

/** `test ? ifTrue : ifFalse`. */
export interface Ternary {
  readonly kind: "ternary";
  readonly operands: readonly [Expression, Expression, Expression];
  readonly position: Position;
}

export type Expression =
  | (Word & { readonly kind: "number" | "truth" | "star" })
  | Place
  | Call
  | Ternary
  | Prefix<Expression>
  | Infix<Expression>
  | Quantified<Expression>;

export type Command = { readonly position: Position } & (
  | { readonly kind: "assign"; readonly target: Place; readonly operator: string; readonly value: Expression }
  /** `counter++`, or `target = counter++`. */
  | { readonly kind: "count"; readonly target?: Place; readonly counter: Place; readonly operator: string }
  /** `forall j. a[j] = value`. */
  | { readonly kind: "fill"; readonly threads: readonly Binder[]; readonly target: Place; readonly value: Expression }
  /** A `test` is the paper's `[c]`. */
  | { readonly kind: "assume" | "await" | "assert" | "test"; readonly condition: Expression }
  | { readonly kind: "skip" | "break" | "continue" }
  | { readonly kind: "return"; readonly value?: Expression }
  | Call
);

export interface Branch {
  readonly test: Expression;
  readonly body: readonly Statement[];
  readonly position: Position;
}

export type Compound = { readonly position: Position } & (
  | { readonly kind: "if"; readonly branches: readonly Branch[]; readonly otherwise: readonly Statement[] }
  | ({ readonly kind: "while" } & Branch)
  | { readonly kind: "for"; readonly counter: Word; readonly range: Call; readonly body: readonly Statement[] }
  | { readonly kind: "atomic"; readonly body: readonly Statement[] }
  | { readonly kind: "select"; readonly branches: readonly Branch[] }
);

export type Statement = (Command | Compound) & { readonly labels: readonly Word[] };

/** A property's formula, before its names are looked up. */
export type Claim =
  | (Word & { readonly kind: "word" })
  | (Word & { readonly kind: "label"; readonly thread: Word })
  | { readonly kind: "command"; readonly command: Command; readonly thread: Word; readonly position: Position }
  | { readonly kind: "state"; readonly condition: Expression; readonly position: Position }
  | (Word & { readonly kind: "comparison"; readonly left: Word; readonly right: Word })
  | Quantified<Claim>
  | Prefix<Claim>
  | Infix<Claim>;

export interface Declaration extends Pick<Variable, "scope"> {
  readonly name: Word;
  readonly type: Word;
  readonly array?: { readonly size?: Expression };
  readonly value?: Expression;
  readonly isParameter?: boolean;
}

/** The statements of a file, a kind of thread or a procedure, with the variables that it declares. */
export interface Code {
  readonly declarations: readonly Declaration[];
  readonly body: readonly Statement[];
}

export interface KindCode extends Code {
  readonly name: Word;
  readonly count?: Expression;
}

export interface Procedure extends Code {
  readonly name: Word;
  readonly parameters: readonly Declaration[];
  readonly result?: Word;
}

export interface Source extends Code {
  readonly threads: { readonly count: Word; readonly position: Position }[];
  readonly constants: { readonly name: Word; readonly value: Expression }[];
  readonly enumerations: { readonly name: Word; readonly values: readonly Word[] }[];
  readonly declarations: Declaration[];
  readonly inits: Expression[];
  readonly kinds: KindCode[];
  readonly procedures: Procedure[];
  readonly properties: ({ readonly name: Word } & ({ readonly claim: Claim } | { readonly invariant: Expression }))[];
  readonly body: Statement[];
}

/** Binary operators, from the loosest to the tightest. */
export type Precedence = readonly (readonly string[])[];

export const EXPRESSION_LEVELS: Precedence = [
  ["->"],
  ["||"],
  ["&&"],
  ["==", "!="],
  ["<", "<=", ">", ">="],
  ["+", "-"],
  ["*", "/", "%"],
];
export const CLAIM_LEVELS: Precedence = [["<->"], ["->"], ["||"], ["&&"], ["U", "W", "R"]];

/** The tree that precedence makes of a row of operands with an operator between each two. */
export function group<T extends { readonly position: Position }>(
  operands: readonly T[],
  operators: readonly Word[],
  [loosest = [], ...tighter]: Precedence,
  node: (infix: Infix<T>) => T,
): T {
  if (operators.length === 0) return at(operands, 0);
  const cuts = [...operators.keys()].filter((index) => loosest.includes(at(operators, index).text));
  const parts = [-1, ...cuts].map((cut, index) => {
    const end = cuts[index] ?? operators.length;
    return group(operands.slice(cut + 1, end + 1), operators.slice(cut + 1, end), tighter, node);
  });
  const first = at(parts, 0);
  if (cuts.length === 0) return first;
  return node({
    kind: "infix",
    operands: parts,
    operators: cuts.map((cut) => at(operators, cut)),
    position: first.position,
  });
}
