// GCC's and clang's atomic built-ins, in which <stdatomic.h> is written. Each is one step, at every memory order.
import { isConstant, not, TRUE } from "@proofspace/logic";
import { unaryArithmetic } from "../../lower/arithmetic.ts";
import type { Integer, Place, Value } from "../../lower/context.ts";
import { convert, truthOf } from "../../lower/conversions.ts";
import { compare, operate } from "../../lower/operators.ts";
import { load, store } from "../../lower/places.ts";
import { BOOL, type Type, VOID } from "../../lower/types.ts";
import { literal, saved } from "../../lower/values.ts";
import { unsupported } from "../../text/syntax.ts";
import { act, atomically, type Call, type Meaning, oneOf } from "./sections.ts";

const ORDERS = ["relaxed", "consume", "acquire", "release", "acq_rel"];
const OPERATORS = { add: "+", sub: "-", and: "&", or: "|", xor: "^", nand: "&" };
const NOTHING: Value = { kind: "opaque", type: VOID };

/** A flag is a structure round one byte. */
function scalarOf(type: Type): Type {
  const [only, ...others] = ("layout" in type && type.layout?.members) || [];
  return only && others.length === 0 ? only.type : type;
}

function placeAt(call: Call, index: number): Place {
  const address = call.pointer(index);
  const type = scalarOf(address.type.target);
  if (type.kind !== "integer" && type.kind !== "pointer") unsupported(call.node, `${call.name} on this type`);
  return { kind: "memory", type: { ...type, atomic: false }, address };
}

/** Notes the orders from this argument on. */
function ordered(from: number, meaning: Meaning): Meaning {
  return (call) => {
    const { threads, c } = call;
    for (const order of call.values.slice(from)) {
      const name =
        order.kind === "integer" && isConstant(order.term) ? ORDERS[Number(order.term.constant)] : "that is computed";
      const { position } = c.flow;
      if (name && position.line < (threads.weakOrder?.position.line ?? Infinity))
        threads.weakOrder = { name, position };
    }
    return meaning(call);
  };
}

function exchange(call: Call, value: Value): Value {
  const place = placeAt(call, 0);
  return atomically(call.c, () => {
    const old = load(call.c, place);
    store(call.c, place, value);
    return old;
  });
}

function modify(word: keyof typeof OPERATORS, gives: "old" | "new"): Meaning {
  return (call) => {
    const [{ c }, place] = [call, placeAt(call, 0)];
    if (place.type.kind !== "integer") unsupported(call.node, `${call.name} on a pointer`);
    const operand = saved(c, convert(c, call.argument(1), place.type));
    return atomically(c, () => {
      const old = load(c, place);
      const result = operate(c, OPERATORS[word], old, operand);
      const stored = store(c, place, word === "nand" ? unaryArithmetic(c, "~", result as Integer) : result);
      return gives === "old" ? old : stored;
    });
  };
}

/** Gives whether it has swapped, and what it found. A spurious failure finds what was expected. */
function swap(call: Call, expected: Value, desired: Value, isWeak = not(TRUE)): { swapped: Integer; found: Value } {
  const [{ c }, place] = [call, placeAt(call, 0)];
  const wanted = convert(c, expected, place.type);
  return atomically(c, () => {
    const found = load(c, place);
    const same = compare(c, "==", found, wanted);
    const succeed = () => {
      store(c, place, desired);
      return 1;
    };
    const failSpuriously = () => {
      c.flow.step({ guard: isWeak });
      act(c, { kind: "spurious" });
      return 0;
    };
    const { term } = oneOf(c, [same, succeed], [not(same), () => 0], [same, failSpuriously]);
    return { swapped: { kind: "integer", type: BOOL, term, range: { min: 0n, max: 1n } }, found };
  });
}

/** `weak` says whether it may fail spuriously, or is the argument that does. */
function compareExchange(weak: boolean | number, byAddress = false): Meaning {
  return (call) => {
    const [{ c }, expected] = [call, placeAt(call, 1)];
    const desired = byAddress ? load(c, placeAt(call, 2)) : call.argument(2);
    const isWeak = truthOf(c, typeof weak === "number" ? call.argument(weak) : literal(Number(weak)));
    const { swapped, found } = swap(call, load(c, expected), desired, isWeak);
    const { yes, no } = c.flow.branch(truthOf(c, swapped));
    c.flow.resume(no);
    store(c, expected, found);
    c.flow.resume([c.flow.here, ...yes]);
    return swapped;
  };
}

function assign(call: Call, index: number, value: Value): Value {
  store(call.c, placeAt(call, index), value);
  return NOTHING;
}

const read: Meaning = (call) => load(call.c, placeAt(call, 0));
const write: Meaning = (call) => assign(call, 0, call.argument(1));
const clear: Meaning = (call) => assign(call, 0, literal(0));

const MODIFYING = (Object.keys(OPERATORS) as (keyof typeof OPERATORS)[]).flatMap((word): [string, Meaning][] => [
  [`__atomic_fetch_${word} __c11_atomic_fetch_${word}`, ordered(2, modify(word, "old"))],
  [`__atomic_${word}_fetch`, ordered(2, modify(word, "new"))],
  [`__sync_fetch_and_${word}`, modify(word, "old")],
  [`__sync_${word}_and_fetch`, modify(word, "new")],
]);

export const ATOMICS: Readonly<Record<string, Meaning>> = {
  ...Object.fromEntries(MODIFYING),
  "__atomic_load_n __c11_atomic_load": ordered(1, read),
  __atomic_load: ordered(2, (call) => assign(call, 1, read(call))),
  "__atomic_store_n __c11_atomic_store __c11_atomic_init": ordered(2, write),
  __atomic_store: ordered(2, (call) => assign(call, 0, load(call.c, placeAt(call, 1)))),
  "__atomic_exchange_n __c11_atomic_exchange __sync_lock_test_and_set": ordered(2, (call) =>
    exchange(call, call.argument(1)),
  ),
  __atomic_exchange: ordered(3, (call) => assign(call, 2, exchange(call, load(call.c, placeAt(call, 1))))),
  __atomic_compare_exchange_n: ordered(4, compareExchange(3)),
  __atomic_compare_exchange: ordered(4, compareExchange(3, true)),
  __c11_atomic_compare_exchange_strong: ordered(3, compareExchange(false)),
  __c11_atomic_compare_exchange_weak: ordered(3, compareExchange(true)),
  __sync_bool_compare_and_swap: (call) => swap(call, call.argument(1), call.argument(2)).swapped,
  __sync_val_compare_and_swap: (call) => swap(call, call.argument(1), call.argument(2)).found,
  __atomic_test_and_set: ordered(1, (call) => convert(call.c, exchange(call, literal(1)), BOOL)),
  __atomic_clear: ordered(1, clear),
  __sync_lock_release: clear,
  "__atomic_thread_fence __atomic_signal_fence __c11_atomic_thread_fence __c11_atomic_signal_fence __sync_synchronize":
    () => NOTHING,
};
