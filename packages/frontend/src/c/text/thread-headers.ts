import type { DataModel } from "../lower/types.ts";

/** Only its size shows, which is glibc's on x86. */
function opaque(name: string, model: DataModel, bytes: { ILP32: number; LP64: number }, alignment = "long"): string {
  return `typedef union { char __size[${bytes[model]}]; ${alignment} __align; } ${name};\n`;
}

const SMALL = { ILP32: 4, LP64: 4 };
const MUTEX = { ILP32: 24, LP64: 40 };
const CONDITION = { ILP32: 48, LP64: 48 };

function pthread(model: DataModel): string {
  return [
    "#include <stddef.h>\ntypedef unsigned long pthread_t; typedef unsigned pthread_key_t; typedef volatile int pthread_spinlock_t;\n",
    opaque("pthread_attr_t", model, { ILP32: 36, LP64: 56 }),
    opaque("pthread_mutex_t", model, MUTEX),
    opaque("pthread_mutexattr_t", model, SMALL, "int"),
    opaque("pthread_cond_t", model, CONDITION, "long long"),
    opaque("pthread_condattr_t", model, SMALL, "int"),
    opaque("pthread_rwlock_t", model, { ILP32: 32, LP64: 56 }),
    opaque("pthread_barrier_t", model, { ILP32: 20, LP64: 32 }),
    ...["MUTEX", "COND", "RWLOCK"].map((name) => `#define PTHREAD_${name}_INITIALIZER { { 0 } }\n`),
    "#define PTHREAD_BARRIER_SERIAL_THREAD (-1)\n#define PTHREAD_PROCESS_PRIVATE 0\n",
    "#define PTHREAD_CREATE_JOINABLE 0\n#define PTHREAD_CREATE_DETACHED 1\n",
  ].join("");
}

const ATOMIC_TYPES = {
  bool: "_Bool",
  char: "char",
  schar: "signed char",
  uchar: "unsigned char",
  short: "short",
  ushort: "unsigned short",
  int: "int",
  uint: "unsigned",
  long: "long",
  ulong: "unsigned long",
  llong: "long long",
  ullong: "unsigned long long",
  intptr_t: "long",
  uintptr_t: "unsigned long",
  size_t: "unsigned long",
};

/** Each operation's parameters, its built-in, and what stands between those and the orders. */
const OPERATIONS: readonly (readonly [
  name: string,
  parameters: string,
  builtIn: string,
  orders?: string,
  more?: string,
])[] = [
  ["load", "object", "load_n"],
  ["store", "object, value", "store_n"],
  ["exchange", "object, value", "exchange_n"],
  ...["add", "sub", "or", "xor", "and"].map((word) => [`fetch_${word}`, "object, value", `fetch_${word}`] as const),
  ["compare_exchange_strong", "object, expected, value", "compare_exchange_n", "order, failure", "0, "],
  ["compare_exchange_weak", "object, expected, value", "compare_exchange_n", "order, failure", "1, "],
  ["flag_test_and_set", "object", "test_and_set"],
  ["flag_clear", "object", "clear"],
];

const STDATOMIC = [
  "typedef enum { memory_order_relaxed, memory_order_consume, memory_order_acquire, memory_order_release, ",
  "memory_order_acq_rel, memory_order_seq_cst } memory_order;\ntypedef struct { _Bool __value; } atomic_flag;\n",
  ...Object.entries(ATOMIC_TYPES).map(([name, type]) => `typedef _Atomic ${type} atomic_${name};\n`),
  "#define ATOMIC_FLAG_INIT { 0 }\n#define ATOMIC_VAR_INIT(value) (value)\n",
  "#define atomic_init(object, value) __c11_atomic_init(object, value)\n",
  ...["thread", "signal"].map((word) => `#define atomic_${word}_fence(order) __atomic_${word}_fence(order)\n`),
  ...OPERATIONS.flatMap(([name, parameters, builtIn, orders = "order", more = ""]) => [
    `#define atomic_${name}_explicit(${parameters}, ${orders}) __atomic_${builtIn}(${parameters}, ${more}${orders})\n`,
    `#define atomic_${name}(${parameters}) __atomic_${builtIn}(${parameters}, ${more}${orders.replace(/\w+/g, "5")})\n`,
  ]),
].join("");

/** The headers of threads, locks and atomics. */
export function threadHeader(name: string, model: DataModel): string | undefined {
  switch (name) {
    case "pthread.h":
      return pthread(model);
    case "sched.h":
      return "#include <stddef.h>\n";
    case "semaphore.h":
      return opaque("sem_t", model, { ILP32: 16, LP64: 32 });
    case "stdatomic.h":
      return STDATOMIC;
    case "threads.h":
      return [
        "#include <stddef.h>\ntypedef unsigned long thrd_t; typedef unsigned tss_t;\n#define thread_local _Thread_local\n",
        opaque("mtx_t", model, MUTEX),
        opaque("cnd_t", model, CONDITION, "long long"),
        "enum { thrd_success, thrd_busy, thrd_error, thrd_nomem, thrd_timedout };\nenum { mtx_plain, mtx_recursive, mtx_timed };\n",
      ].join("");
    default:
      return undefined;
  }
}
