// The functions that mean something else in a program with threads than one with no body does.
import { isConstant, isTrue, not } from "@proofspace/logic";
import type { Value } from "../../lower/context.ts";
import { truthOf } from "../../lower/conversions.ts";
import { pointerAt } from "../../lower/places.ts";
import { sizeOf, VOID } from "../../lower/types.ts";
import { literal } from "../../lower/values.ts";
import { clearObject, copyObject } from "../copies.ts";
import { ATOMICS } from "./atomics.ts";
import { CREATION } from "./creation.ts";
import { LOCKS } from "./locks.ts";
import { act, type Call, leave, type Meaning } from "./sections.ts";

function byName(table: Readonly<Record<string, Meaning>>): Map<string, Meaning> {
  return new Map(Object.entries(table).flatMap(([names, meaning]) => names.split(" ").map((name) => [name, meaning])));
}

const THREADED = byName({ ...CREATION, ...LOCKS, ...ATOMICS });

const fail: Meaning = ({ c }) => {
  leave(c, { kind: "fail" });
  return literal(0);
};

/** The elements that the first argument points to, if they are as many bytes as the last says. */
function objectOf(call: Call) {
  const [pointer, bytes] = [call.pointer(0), call.argument(2)];
  const size = sizeOf(pointer.type.target, call.c.dialect.model);
  const isWhole =
    bytes.kind === "integer" &&
    size &&
    isConstant(bytes.term) &&
    isConstant(size) &&
    size.constant > 0n &&
    bytes.term.constant % size.constant === 0n;
  if (!isWhole || pointer.type.target.kind === "void") return undefined;
  return {
    kind: "array",
    element: pointer.type.target,
    length: literal(bytes.term.constant / size.constant).term,
  } as const;
}

function unmodelled({ c, name }: Call): Value {
  leave(c, { kind: "unmodelled", construct: `this call of ${name}` });
  return literal(0);
}

const OTHERS = byName({
  "__assert_fail __VERIFIER_error reach_error": fail,
  "assert __VERIFIER_assert"(call) {
    const { flow } = call.c;
    const { yes, no } = flow.branch(truthOf(call.c, call.argument(0)));
    flow.resume(no);
    fail(call);
    flow.resume(yes);
    return literal(0);
  },
  __VERIFIER_atomic_begin({ c }) {
    act(c, { kind: "begin" });
    return literal(0);
  },
  __VERIFIER_atomic_end({ c }) {
    act(c, { kind: "end" });
    return literal(0);
  },
  "sched_yield pthread_yield thrd_yield sleep usleep nanosleep thrd_sleep __builtin_ia32_pause": () => literal(0),
  memset(call) {
    const [type, byte] = [objectOf(call), call.argument(1)];
    if (!type || !isTrue(not(truthOf(call.c, byte)))) return unmodelled(call);
    clearObject(call.c, type, call.pointer(0));
    return pointerAt(call.pointer(0), VOID);
  },
  memcpy(call) {
    const type = objectOf(call);
    if (!type) return unmodelled(call);
    copyObject(call.c, type, call.pointer(0), call.pointer(1));
    return pointerAt(call.pointer(0), VOID);
  },
});

/** The rest of these headers is never read as functions with no body. */
const UNMODELLED = /^(?:__atomic_|__c11_atomic_|__sync_|atomic_|sem_|tss_|sched_)/;

export function meaningOf(name: string): Meaning | undefined {
  return (
    THREADED.get(name) ??
    OTHERS.get(name.replace(/^__builtin_(?=mem)/, "")) ??
    (UNMODELLED.test(name) ? unmodelled : undefined)
  );
}
