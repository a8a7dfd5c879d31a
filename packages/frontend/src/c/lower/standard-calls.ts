// What is known of the C library's functions for input and for memory, in a program with one thread.
import {
  add,
  and,
  at,
  constant,
  type Formula,
  ge,
  isConstant,
  le,
  lt,
  ne,
  or,
  range,
  type Term,
  TRUE,
  variable,
} from "@proofspace/logic";
import { part, type Syntax } from "../text/syntax.ts";
import type { Context, Integer, Pointer, Value } from "./context.ts";
import { convert, toInteger } from "./conversions.ts";
import { sizeType } from "./expressions.ts";
import { stringBytes } from "./lvalues.ts";
import { load, pointerAt, store } from "./places.ts";
import type { Range } from "./ranges.ts";
import { CHAR, INT, type IntegerType, integerType, pointerTo, sizeOf, type Type, VOID, wordBits } from "./types.ts";
import { arbitrary, CHOICE, inRange, integer, literal, register, resultOf, saved, termsOf } from "./values.ts";

const BYTE = integerType(8, false);
const RAND_MAX = 2n ** 31n - 1n;
/** A `memset` of more bytes than this is not written out. */
const MAX_CLEARED = 256n;

/** Any integer in a range that passes a test of `CHOICE`: an input, unless it `approximates` something. */
function within(c: Context, type: IntegerType, bounds: Range, approximates?: string, test = TRUE): Integer {
  const name = at(register(c, type).names, 0);
  c.flow.step({
    guard: and(inRange(CHOICE, bounds), test),
    updates: new Map([[name, CHOICE]]),
    choices: 1,
    total: true,
    approximates,
  });
  return integer(type, variable(name), bounds);
}

function bitsOf(c: Context, conversion: string): number | undefined {
  if (conversion === "c") return 8;
  const word = wordBits(c.dialect.model);
  return /[diux]$/.test(conversion) ? { "": 32, h: 16, l: word, z: word, ll: 64 }[conversion.slice(0, -1)] : undefined;
}

/** A format of integers alone. The result says how many were read, and each of those is an input. */
function scan(c: Context, format: Syntax | undefined, targets: readonly Value[]): Value | undefined {
  const bytes = format && stringBytes(format);
  const text = bytes && String.fromCharCode(...bytes.slice(0, -1));
  // Only numbers can fail to match, and two conversions must be apart for any two values to be read.
  if (!text || !/^\s*(?:%c|%[hlz]*[diux](?:[\s,:;/]+%[hlz]*[diux])*)\s*$/.test(text)) return undefined;
  const widths = [...text.matchAll(/%(\w+)/g)].map(([, conversion = ""]) => bitsOf(c, conversion));
  const fits = (target: Value, index: number): target is Pointer =>
    target.kind === "pointer" && target.type.target.kind === "integer" && target.type.target.bits === widths[index];
  if (widths.length !== targets.length || !targets.every(fits)) return undefined;
  const count = within(c, INT, { min: -1n, max: BigInt(targets.length) });
  if (text.includes("%c")) c.flow.step({ guard: ne(count.term, 0) });
  const ends = targets
    .map((target) => saved(c, target) as Pointer)
    .flatMap((address, index) => {
      const { yes, no } = c.flow.branch(ge(count.term, index + 1));
      c.flow.resume(yes);
      store(c, { kind: "memory", type: address.type.target, address }, arbitrary(c, address.type.target));
      return no;
    });
  c.flow.resume([...ends, c.flow.here]);
  return count;
}

/** The integers and pointers of a type, with their offsets. Nothing if it has any other part. */
function scalarsOf(c: Context, type: Type, offset: bigint): { type: Type; offset: bigint }[] | undefined {
  if (type.kind === "pointer" || (type.kind === "integer" && !type.field)) return [{ type, offset }];
  const size = (type.kind === "array" && sizeOf(type.element, c.dialect.model)?.constant) || 0n;
  const parts =
    type.kind === "struct"
      ? type.layout?.members
      : type.kind === "array" && type.length && isConstant(type.length) && type.length.constant <= MAX_CLEARED
        ? range(Number(type.length.constant)).map((index) => ({ type: type.element, offset: BigInt(index) * size }))
        : undefined;
  const inner = parts?.map((each) => scalarsOf(c, each.type, offset + each.offset));
  return inner?.every((each) => each !== undefined) ? inner.flat() : undefined;
}

/** `memset(p, 0, n)` for a small constant n, as stores of the type that `p` points to. Padding is cleared by bytes. */
function clear(c: Context, target: Pointer, count: bigint): boolean {
  const bytes = (type: Type) => sizeOf(type, c.dialect.model)?.constant ?? 0n;
  const size = bytes(target.type.target);
  if (size === 0n || size > count || count > MAX_CLEARED || count % size !== 0n) return false;
  const scalars = scalarsOf(c, { kind: "array", element: target.type.target, length: constant(count / size) }, 0n);
  for (let offset = 0n; scalars && offset < count; ) {
    const type = scalars.find((scalar) => scalar.offset === offset)?.type ?? CHAR;
    store(c, { kind: "memory", type, address: { base: target.base, offset: add(target.offset, offset) } }, literal(0));
    offset += bytes(type);
  }
  return scalars !== undefined;
}

function byteAt(c: Context, { base, offset }: Pointer, index: Term): Integer {
  return load(c, { kind: "memory", type: BYTE, address: { base, offset: add(offset, index) } }) as Integer;
}

/** Runs `body` for the indices 0, 1 … while the test that it gives holds. The result is the last index. */
function scanning(c: Context, name: string, body: (index: Term) => Formula): Term {
  const counter = c.variables.fresh(`${name}.index`);
  c.flow.assign([[counter, constant(0)]]);
  const head = c.flow.location();
  c.flow.enter(head);
  c.markHead(head, c.flow.position, name);
  const { yes, no } = c.flow.branch(body(variable(counter)));
  c.flow.resume(yes);
  c.flow.assign([[counter, add(variable(counter), 1)]]);
  c.flow.link(c.flow.here, head, { effect: { kind: "loop" } });
  c.flow.resume(no);
  return variable(counter);
}

/** Where objects are followed, the functions of `string.h` do what their definitions would. */
function onObjects(c: Context, name: string, [first, second, third]: readonly Value[]): Value | undefined {
  if (first?.kind !== "pointer") return undefined;
  const pointer = (value: Value) => saved(c, convert(c, value, pointerTo(VOID))) as Pointer;
  const size = (value: Value) => toInteger(c, value, sizeType(c)).term;
  if (name === "strlen") {
    const text = pointer(first);
    return integer(
      sizeType(c),
      scanning(c, name, (index) => ne(byteAt(c, text, index).term, 0)),
      { min: 0n },
    );
  }
  if (name === "strcpy" && second?.kind === "pointer") {
    const [to, from] = [pointer(first), pointer(second)];
    scanning(c, name, (index) => {
      const address = { base: to.base, offset: add(to.offset, index) };
      return ne((store(c, { kind: "memory", type: BYTE, address }, byteAt(c, from, index)) as Integer).term, 0);
    });
    return pointerAt(to, CHAR);
  }
  if (name === "memset" && second && third) {
    const [address, operands] = [pointer(first), [toInteger(c, second, BYTE).term]];
    const bytes = size(third);
    c.flow.perform({ kind: "fill", address, bytes, type: { kind: "array", element: BYTE, length: bytes }, operands });
    return address;
  }
  if ((name === "memcpy" || name === "memmove") && second?.kind === "pointer" && third) {
    const [address, from, bytes] = [pointer(first), pointer(second), size(saved(c, third))];
    const type: Type = { kind: "array", element: BYTE, length: bytes };
    const copy = resultOf(c, { kind: "read", address: from, bytes, type, operands: [] });
    c.flow.perform({ kind: "write", address, bytes, type, operands: termsOf(copy) });
    return address;
  }
  return undefined;
}

/** A call that is modelled as a whole, if this is one. */
export function standardCall(c: Context, node: Syntax, name: string, values: readonly Value[]): Value | undefined {
  const texts = part(node, "arguments").children;
  const [first, second, third] = values;
  if (name === "getchar" || (/^f?getc$/.test(name) && texts[0]?.token.text === "stdin"))
    return within(c, INT, { min: -1n, max: 255n });
  if (name === "scanf") return scan(c, texts[0], values.slice(1));
  if (c.dialect.objects) return onObjects(c, name, values);
  if (name !== "memset" || first?.kind !== "pointer" || second?.kind !== "integer" || third?.kind !== "integer")
    return undefined;
  const isZero = isConstant(second.term) && second.term.constant === 0n && isConstant(third.term);
  const target = isZero && (saved(c, first) as Pointer);
  return target && clear(c, target, third.term.constant) ? pointerAt(target, VOID) : undefined;
}

/** Notes what the standard promises of a result that is otherwise unknown. It must be called before the call is lowered. */
export function promisedOf(c: Context, name: string, values: readonly Value[]): (result: Value) => Value {
  const counted = /^(?:p?read|p?write|send|fread|fwrite)$/.test(name) && values[2]?.kind === "integer";
  const most = counted && values[2] ? (saved(c, toInteger(c, values[2], sizeType(c))) as Integer).term : undefined;
  const bounds = most
    ? { min: name.startsWith("f") ? 0n : -1n }
    : /^rand(?:om)?$/.test(name)
      ? { min: 0n, max: RAND_MAX }
      : /^f?getc$/.test(name)
        ? { min: -1n, max: 255n }
        : undefined;
  return (result) => {
    if (!bounds || result.kind !== "integer" || (bounds.min < 0n && !result.type.signed)) return result;
    // A negative count, where nothing wraps, stands for a very large one.
    const test = most ? or(le(CHOICE, most), lt(most, 0)) : TRUE;
    return within(c, result.type, bounds, `the function ${name}, which has no body`, test);
  };
}
