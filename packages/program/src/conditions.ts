// How a state condition speaks of threads. A thread is its identity, and the locations and each local of all threads
// are arrays by identity. So a quantifier inside a condition is an ordinary one, over integers.
import {
  type Formula,
  isBound,
  memo,
  select,
  store,
  substitute,
  type Term,
  type TermLike,
  variable,
} from "@proofspace/logic";
import { localName, renamingThreads, splitName, type ThreadName } from "./threads.ts";

const IDENTITY = "#identity";
/** In place of a thread's name: the array that holds a local, or the location, of every thread. */
export const EVERY_THREAD = "#all";
/** In place of a local's name: where the thread stands. */
export const LOCATION = "#at";

/** The identity of a sentence's thread variable, or of the thread with this name. */
export function identityOf(thread: ThreadName): Term {
  return variable(localName(IDENTITY, thread));
}

/** Whether a variable of a state condition stands for a thread. */
export function isIdentity(name: string): boolean {
  return isBound(name) || splitName(name).base === IDENTITY;
}

export function localOf(name: string, identity: TermLike): Term {
  return select(variable(localName(name, EVERY_THREAD)), identity);
}

export function locationOf(identity: TermLike): Term {
  return localOf(LOCATION, identity);
}

/** The condition with each thread variable replaced by the thread that it stands for. */
export function bindThreads(condition: Formula, binding: ReadonlyMap<string, ThreadName>): Formula {
  return substitute(
    condition,
    renamingThreads((thread) => binding.get(thread)),
  );
}

export interface KnownThread {
  readonly name: ThreadName;
  readonly identity: Term;
  readonly location: Term;
}

/**
 * A condition whose thread variables are bound, over the indexed locals of these threads, which are distinct.
 * What it reads of any other thread stays a cell of an `EVERY_THREAD` array.
 */
export function ofThreads(condition: Formula, threads: readonly KnownThread[]): Formula {
  const arrays = new Map<string, Term>();
  return substitute(condition, (name) => {
    const { base, thread } = splitName(name);
    if (base === IDENTITY) return threads.find((each) => `${each.name}` === thread)?.identity;
    if (thread !== EVERY_THREAD) return undefined;
    const own = (each: KnownThread) => (base === LOCATION ? each.location : variable(localName(base, each.name)));
    return memo(arrays, name, () =>
      threads.reduce((array, each) => store(array, each.identity, own(each)), variable(name)),
    );
  });
}
