import { all, type Formula, range, substitute, substituteTerm, type Term, variable } from "@proofspace/logic";
import type { Program } from "./program.ts";
import { rewrite, type Transition } from "./transition.ts";

/** Threads of a run are numbered from 1. A proof may give a thread any other name. */
export type ThreadName = number | string;

/** The paper's indexed local variable `m(i)`. */
export function localName(name: string, thread: ThreadName): string {
  return `${name}@${thread}`;
}

/** The variable and the thread of an indexed local; no thread for any other name. */
export function splitName(name: string): { readonly base: string; readonly thread?: string } {
  const mark = name.indexOf("@");
  return mark < 0 ? { base: name } : { base: name.slice(0, mark), thread: name.slice(mark + 1) };
}

/** A substitution that hands each thread's locals to the thread that `rename` gives, if it gives one. */
export function renamingThreads(rename: (thread: string) => ThreadName | undefined) {
  return (name: string): Term | undefined => {
    const { base, thread } = splitName(name);
    const renamed = thread === undefined ? undefined : rename(thread);
    return renamed === undefined ? undefined : variable(localName(base, renamed));
  };
}

/** Gives a program's formulas and steps to particular threads. */
export class Indexer {
  readonly globals: readonly string[];
  readonly locals: readonly string[];
  private readonly isLocal: ReadonlySet<string>;

  constructor(private readonly program: Program) {
    const named = (scope: string) => program.variables.filter((v) => v.scope === scope).map((v) => v.name);
    this.globals = named("global");
    this.locals = named("local");
    this.isLocal = new Set(this.locals);
  }

  private substitution(thread: ThreadName) {
    return (name: string) => (this.isLocal.has(name) ? variable(localName(name, thread)) : undefined);
  }

  formula(formula: Formula, thread: ThreadName): Formula {
    return this.locals.length === 0 ? formula : substitute(formula, this.substitution(thread));
  }

  term(term: Term, thread: ThreadName): Term {
    return substituteTerm(term, this.substitution(thread));
  }

  /** The paper's indexed command. */
  transition({ guard, updates, choices }: Transition, thread: ThreadName): Transition {
    if (this.locals.length === 0) return { guard, updates, choices };
    const assigned = (name: string) => (this.isLocal.has(name) ? localName(name, thread) : name);
    return rewrite({ guard, updates, choices }, this.substitution(thread), assigned);
  }

  /** The paper's Var(N): the globals, and the locals of threads 1 to N. */
  variables(threads: number): string[] {
    const locals = range(threads, 1).flatMap((thread) => this.locals.map((name) => localName(name, thread)));
    return [...this.globals, ...locals];
  }

  /** `Program.initial` of threads 1 to n, among any number of others. For exactly n threads, see `Instance`. */
  initial(threads: number): Formula {
    return all(range(threads, 1).map((thread) => this.formula(this.program.initial, thread)));
  }
}
