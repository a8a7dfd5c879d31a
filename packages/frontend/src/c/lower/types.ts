import { constant, multiply, type Term } from "@proofspace/logic";

export type DataModel = "ILP32" | "LP64";

/** A `_Bool` has one bit. */
export interface IntegerType {
  readonly kind: "integer";
  readonly bits: number;
  readonly signed: boolean;
  readonly atomic?: boolean;
  /** Only a member's type has it. */
  readonly field?: BitField;
}

/** `width` bits, from bit `shift` up, of an unsigned integer at the member's offset. */
export interface BitField {
  readonly unit: IntegerType;
  readonly shift: bigint;
  readonly width: number;
}

export interface PointerType {
  readonly kind: "pointer";
  readonly target: Type;
  readonly atomic?: boolean;
}

interface ArrayType {
  readonly kind: "array";
  readonly element: Type;
  readonly length?: Term;
  /** Whether its length is no constant expression, whatever its value. */
  readonly variable?: boolean;
}

export interface Member {
  readonly name?: string;
  readonly type: Type;
  readonly offset: bigint;
}

export interface Layout {
  readonly members: readonly Member[];
  readonly size: bigint;
  readonly alignment: bigint;
  /** Whether it holds an array with no length, however deep. */
  readonly flexible: boolean;
}

export interface RecordType {
  readonly kind: "struct" | "union";
  /** Absent if it is not defined, or has a member of unknown size. */
  readonly layout?: Layout;
}

export interface FunctionType {
  readonly kind: "function";
  readonly result: Type;
}

export type Type =
  | IntegerType
  | PointerType
  | RecordType
  | FunctionType
  | ArrayType
  | { readonly kind: "floating"; readonly bytes: number }
  | { readonly kind: "void" }
  | { readonly kind: "unknown"; readonly name: string };

export function integerType(bits: number, signed: boolean): IntegerType {
  return { kind: "integer", bits, signed };
}

export function pointerTo(target: Type): PointerType {
  return { kind: "pointer", target };
}

export const VOID: Type = { kind: "void" };
export const BOOL = integerType(1, false);
export const CHAR = integerType(8, true);
export const INT = integerType(32, true);
export const DOUBLE: Type = { kind: "floating", bytes: 8 };
export const REALIGNED: Type = { kind: "unknown", name: "that is aligned anew" };

export function wordBits(model: DataModel): number {
  return model === "LP64" ? 64 : 32;
}

/** The type that keywords such as `unsigned long int` name. */
export function basicType(text: string, model: DataModel): Type {
  const words = text.split(" ");
  const has = (word: string) => words.includes(word);
  const longs = words.filter((word) => word === "long").length;
  if (has("_Complex") || has("__int128")) return { kind: "unknown", name: text };
  if (has("void")) return VOID;
  if (has("_Bool")) return BOOL;
  if (has("float")) return { kind: "floating", bytes: 4 };
  if (has("double")) return longs === 0 ? DOUBLE : { kind: "floating", bytes: model === "LP64" ? 16 : 12 };
  const bits = has("char") ? 8 : has("short") ? 16 : ([32, wordBits(model)][longs] ?? 64);
  return integerType(bits, !has("unsigned"));
}

/** The values that the type holds on a machine. */
export function limitsOf({ bits, signed }: IntegerType): { min: bigint; max: bigint } {
  const count = 1n << BigInt(bits);
  return signed ? { min: -count / 2n, max: count / 2n - 1n } : { min: 0n, max: count - 1n };
}

export function isAggregate(type: Type): boolean {
  return type.kind === "array" || type.kind === "struct" || type.kind === "union";
}

export function sameInteger(a: Type, b: Type): boolean {
  return a.kind === "integer" && b.kind === "integer" && a.bits === b.bits && a.signed === b.signed;
}

export function promoted(type: IntegerType): IntegerType {
  return type.bits < INT.bits ? INT : type;
}

/** The usual arithmetic conversions. */
export function commonType(left: IntegerType, right: IntegerType): IntegerType {
  const [a, b] = [promoted(left), promoted(right)];
  return a.bits === b.bits ? integerType(a.bits, a.signed && b.signed) : a.bits > b.bits ? a : b;
}

/** In bytes, or undefined if the type is incomplete. As in GNU C, `void` has size 1. */
export function sizeOf(type: Type, model: DataModel): Term | undefined {
  switch (type.kind) {
    case "integer":
      return constant(Math.ceil(type.bits / 8));
    case "pointer":
      return constant(wordBits(model) / 8);
    case "floating":
      return constant(type.bytes);
    case "void":
      return constant(1);
    case "array": {
      const element = sizeOf(type.element, model);
      return element && type.length && multiply(element, type.length);
    }
    case "struct":
    case "union":
      return type.layout && constant(type.layout.size);
    default:
      return undefined;
  }
}

export function lacksLength(type: Type): type is ArrayType & { length: undefined } {
  return type.kind === "array" && type.length === undefined;
}

/** Whether it is an array of variable length. */
export function isVariable(type: Type): boolean {
  return type.kind === "array" && (type.variable === true || isVariable(type.element));
}

export function isVariablyModified(type: Type): boolean {
  if (type.kind === "array") return type.variable === true || isVariablyModified(type.element);
  return type.kind === "pointer"
    ? isVariablyModified(type.target)
    : type.kind === "function" && isVariablyModified(type.result);
}

/** Looks inside anonymous members too. */
export function memberOf(type: Type, name: string): Member | undefined {
  for (const member of ("layout" in type && type.layout?.members) || []) {
    if (member.name === name) return member;
    const inner = member.name === undefined ? memberOf(member.type, name) : undefined;
    if (inner) return { ...inner, offset: member.offset + inner.offset };
  }
  return undefined;
}
