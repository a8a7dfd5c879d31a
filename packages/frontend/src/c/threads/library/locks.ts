// Mutexes, condition variables, reader-writer locks, semaphores and barriers. None has a queue. Threads that a signal or
// a barrier has freed leave before another starts to wait there, which loses no run: nobody can tell when they leave.
import { add, and, eq, FALSE, type Formula, gt, ite, le, ne, not, or, type Term, TRUE } from "@proofspace/logic";
import type { Integer } from "../../lower/context.ts";
import { toInteger, truthOf } from "../../lower/conversions.ts";
import { store } from "../../lower/places.ts";
import { INT, integerType } from "../../lower/types.ts";
import { integer, literal } from "../../lower/values.ts";
import { ownHandle } from "./creation.ts";
import { act, atomically, type Call, idle, type Meaning, oneOf, only, type Parts, unmodelledIf } from "./sections.ts";

/** How a call ends that cannot go on: it waits, or it fails with a number, then or at any time. */
type Patience = "waits" | { readonly fails: number; readonly anyTime?: true };

const [EBUSY, ETIMEDOUT, THRD_BUSY, THRD_TIMEDOUT] = [16, 110, 1, 4];
const TIMES_OUT = { fails: ETIMEDOUT, anyTime: true } as const;

/** One step on an object that has not been destroyed. */
function using<T>({ c }: Call, object: Parts, body: () => T): T {
  return atomically(c, () => {
    only(c, eq(object.get("invalid"), 0));
    return body();
  });
}

function attempt({ c }: Call, patience: Patience, can: Formula, act: () => void, blocked = not(can)): Integer {
  const otherwise =
    patience === "waits"
      ? ([blocked, () => idle(c)] as const)
      : ([patience.anyTime ? TRUE : blocked, () => patience.fails] as const);
  return oneOf(c, [can, () => void act()], otherwise);
}

function lock(call: Call, mutex: Parts, patience: Patience): Integer {
  return using(call, mutex, () =>
    attempt(call, patience, eq(mutex.get("held"), 0), () => {
      mutex.set("held", 1);
      mutex.set("owner", ownHandle(call.threads));
    }),
  );
}

function unlock(call: Call, mutex: Parts): Integer {
  using(call, mutex, () => {
    only(call.c, eq(mutex.get("owner"), ownHandle(call.threads)));
    mutex.set("held", 0);
    mutex.set("owner", 0);
  });
  return literal(0);
}

/** Only fairness can tell a thread that waits from one that is slow to wake spuriously. */
function countsWaiters({ threads }: Call): boolean {
  return threads.property === "termination";
}

function wait(timeout?: number): Meaning {
  return (call) => {
    const { c } = call;
    const [condition, mutex] = [call.object(0), call.object(1)];
    const counts = countsWaiters(call);
    using(call, condition, () => {
      unlock(call, mutex);
      if (!counts) return;
      only(c, eq(condition.get("woken"), 0));
      condition.set("waiting", add(condition.get("waiting"), 1));
    });
    const result = atomically(c, () => {
      if (!counts) return oneOf(c, [TRUE, () => 0], [timeout === undefined ? FALSE : TRUE, () => timeout]);
      const [waiting, woken] = [condition.get("waiting"), condition.get("woken")];
      const unwoken = (result: number, isSpurious: boolean) => () => {
        if (isSpurious) act(c, { kind: "spurious" });
        condition.set("waiting", add(waiting, -1));
        return result;
      };
      return oneOf(
        c,
        [gt(woken, 0), () => void condition.set("woken", add(woken, -1))],
        [gt(waiting, 0), unwoken(0, true)],
        timeout === undefined ? [le(woken, 0), () => idle(c)] : [gt(waiting, 0), unwoken(timeout, false)],
      );
    });
    lock(call, mutex, "waits");
    return result;
  };
}

function signal(all: boolean): Meaning {
  return (call) => {
    const condition = call.object(0);
    using(call, condition, () => {
      if (!countsWaiters(call)) return;
      const waiting = condition.get("waiting");
      const wake = () => {
        condition.set("woken", add(condition.get("woken"), all ? waiting : 1));
        condition.set("waiting", all ? 0 : add(waiting, -1));
        return 0;
      };
      if (all) wake();
      else oneOf(call.c, [gt(waiting, 0), wake], [le(waiting, 0), () => 0]);
    });
    return literal(0);
  };
}

function readLock(patience: Patience): Meaning {
  return (call) => {
    const object = call.object(0);
    return using(call, object, () => {
      const [writer, readers] = [object.get("writer"), object.get("readers")];
      const blocked = or(ne(writer, 0), gt(object.get("writers"), 0));
      return attempt(call, patience, eq(writer, 0), () => object.set("readers", add(readers, 1)), blocked);
    });
  };
}

/** How many locks the thread holds for writing. */
function writing({ threads }: Call): Integer {
  return threads.ownVariable("writing", INT).value as Integer;
}

function countWriting(call: Call, by: number): void {
  store(call.c, call.threads.ownVariable("writing", INT), integer(INT, add(writing(call).term, by), {}));
}

function writeLock(patience: Patience): Meaning {
  return (call) => {
    const object = call.object(0);
    const queue = (by: number) => object.set("writers", add(object.get("writers"), by));
    const queues = patience === "waits" || patience.anyTime;
    if (queues) using(call, object, () => queue(1));
    return using(call, object, () => {
      const result = attempt(call, patience, and(eq(object.get("writer"), 0), eq(object.get("readers"), 0)), () => {
        object.set("writer", 1);
        countWriting(call, 1);
      });
      if (queues) queue(-1);
      return result;
    });
  };
}

const unlockEither: Meaning = (call) => {
  const object = call.object(0);
  return using(call, object, () => {
    const [writer, readers] = [object.get("writer"), object.get("readers")];
    const isOwn = and(ne(writer, 0), gt(writing(call).term, 0));
    const release = () => {
      object.set("writer", 0);
      countWriting(call, -1);
      return 0;
    };
    return oneOf(
      call.c,
      [isOwn, release],
      [and(eq(writer, 0), gt(readers, 0)), () => void object.set("readers", add(readers, -1))],
    );
  });
};

function take(patience: Patience): Meaning {
  return (call) => {
    const semaphore = call.object(0);
    return using(call, semaphore, () => {
      const count = semaphore.get("count");
      return attempt(call, patience, gt(count, 0), () => semaphore.set("count", add(count, -1)));
    });
  };
}

/** The last thread to leave is the serial one, and any can be the last. */
const barrier: Meaning = (call) => {
  const [{ c }, object] = [call, call.object(0)];
  using(call, object, () => {
    only(c, eq(object.get("released"), 0));
    const arrived = add(object.get("arrived"), 1);
    const isFull = eq(arrived, object.get("parties"));
    const release = () => {
      object.set("released", arrived);
      object.set("arrived", 0);
      return 0;
    };
    oneOf(c, [isFull, release], [not(isFull), () => void object.set("arrived", arrived)]);
  });
  return atomically(c, () => {
    const released = object.get("released");
    const leave = () => {
      object.set("released", add(released, -1));
      return ite(eq(released, 1), -1, 0);
    };
    return oneOf(c, [gt(released, 0), leave], [le(released, 0), () => idle(c)]);
  });
};

/** `attributes` is the argument that must be null or 0. `start` sets the parts that do not start at 0. */
function initialise(attributes?: number, start?: (call: Call, object: Parts) => void): Meaning {
  return (call) => {
    const object = call.object(0);
    if (attributes !== undefined)
      unmodelledIf(call.c, truthOf(call.c, call.argument(attributes)), `the attributes of ${call.name}`);
    atomically(call.c, () => {
      object.set("invalid", 0);
      start?.(call, object);
    });
    return literal(0);
  };
}

function countIn(call: Call, index: number): Term {
  return toInteger(call.c, call.argument(index), integerType(32, false)).term;
}

const destroy: Meaning = (call) => {
  const object = call.object(0);
  using(call, object, () => object.set("invalid", 1));
  return literal(0);
};

const locking =
  (patience: Patience): Meaning =>
  (call) =>
    lock(call, call.object(0), patience);

export const LOCKS: Readonly<Record<string, Meaning>> = {
  "pthread_mutex_init pthread_cond_init pthread_rwlock_init mtx_init": initialise(1),
  "pthread_spin_init cnd_init": initialise(),
  "pthread_mutex_destroy pthread_cond_destroy pthread_rwlock_destroy pthread_spin_destroy": destroy,
  "pthread_barrier_destroy sem_destroy mtx_destroy cnd_destroy": destroy,
  "pthread_mutex_lock pthread_spin_lock mtx_lock": locking("waits"),
  "pthread_mutex_trylock pthread_spin_trylock": locking({ fails: EBUSY }),
  pthread_mutex_timedlock: locking(TIMES_OUT),
  mtx_trylock: locking({ fails: THRD_BUSY }),
  mtx_timedlock: locking({ fails: THRD_TIMEDOUT, anyTime: true }),
  "pthread_mutex_unlock pthread_spin_unlock mtx_unlock": (call) => unlock(call, call.object(0)),
  "pthread_cond_wait cnd_wait": wait(),
  pthread_cond_timedwait: wait(ETIMEDOUT),
  cnd_timedwait: wait(THRD_TIMEDOUT),
  "pthread_cond_signal cnd_signal": signal(false),
  "pthread_cond_broadcast cnd_broadcast": signal(true),
  pthread_rwlock_rdlock: readLock("waits"),
  pthread_rwlock_tryrdlock: readLock({ fails: EBUSY }),
  pthread_rwlock_timedrdlock: readLock(TIMES_OUT),
  pthread_rwlock_wrlock: writeLock("waits"),
  pthread_rwlock_trywrlock: writeLock({ fails: EBUSY }),
  pthread_rwlock_timedwrlock: writeLock(TIMES_OUT),
  pthread_rwlock_unlock: unlockEither,
  sem_init: initialise(undefined, (call, semaphore) => semaphore.set("count", countIn(call, 2))),
  sem_wait: take("waits"),
  sem_trywait: take({ fails: -1 }),
  sem_timedwait: take({ fails: -1, anyTime: true }),
  sem_post(call) {
    const semaphore = call.object(0);
    using(call, semaphore, () => semaphore.set("count", add(semaphore.get("count"), 1)));
    return literal(0);
  },
  sem_getvalue(call) {
    const semaphore = call.object(0);
    const count = using(call, semaphore, () => semaphore.get("count"));
    store(call.c, { kind: "memory", type: INT, address: call.pointer(1) }, integer(INT, count, {}));
    return literal(0);
  },
  pthread_barrier_init: initialise(1, (call, object) => {
    const parties = countIn(call, 2);
    unmodelledIf(call.c, eq(parties, 0), "a barrier for no threads");
    object.set("parties", parties);
  }),
  pthread_barrier_wait: barrier,
};
