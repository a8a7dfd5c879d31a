import {
  add,
  all,
  and,
  at,
  conjuncts,
  constant,
  eq,
  type Formula,
  ge,
  implies,
  memo,
  range,
  substitute,
  sum,
  type Term,
  TRUE,
  termVariables,
  variable,
  variablesOf,
} from "@proofspace/logic";
import {
  domainOf,
  Indexer,
  type Question,
  renamingThreads,
  splitName,
  type ThreadName,
  type Transition,
} from "@proofspace/program";
import { type Arc, counterName, isCounter, type Named, type Split, type ThreadGraph, threadGraph } from "./places.ts";
import { Reckoning, type Tally, tallyName } from "./tallies.ts";

/**
 * A fact of every reachable state: it holds of any distinct threads 1, 2 … that stand in the sets of places `at`.
 * It reads the globals, the counters, the tallies and those threads' locals.
 */
export interface Invariant {
  readonly at: readonly (readonly number[])[];
  readonly fact: Formula;
}

/** What is found once for a question, before any step is ruled out. */
export interface Preparation {
  /** `all` tracks each of a fixed number of threads. `witnesses` tracks those of the property beside an environment. */
  readonly tracking: "all" | "witnesses";
  readonly splits: readonly Split[];
  readonly tallies?: readonly Tally[];
  readonly invariants: readonly Invariant[];
}

/** The name of a thread of the environment: the one that moves, or the one that a settled fact is about. */
export const ENVIRONMENT = 0;

/** Every way to give distinct named threads to the sets of places. */
export function assignments(sets: Invariant["at"], named: readonly Named[]): Named[][] {
  return sets.reduce<Named[][]>(
    (sofar, places) =>
      sofar.flatMap((chosen) =>
        named.filter((one) => places.includes(one.place) && !chosen.includes(one)).map((one) => [...chosen, one]),
      ),
    [[]],
  );
}

export function instantiate(fact: Formula, threads: readonly Named[]): Formula {
  return substitute(
    fact,
    renamingThreads((thread) => threads[Number(thread) - 1]?.thread),
  );
}

/** A fact of the environment's thread, said of another. */
export function ofThread(fact: Formula, name: ThreadName): Formula {
  return substitute(
    fact,
    renamingThreads((thread) => (thread === `${ENVIRONMENT}` ? name : undefined)),
  );
}

function counts({ tallies = [], invariants }: Preparation): boolean {
  return tallies.length > 0 || invariants.some(({ fact }) => [...variablesOf(fact)].some(isCounter));
}

/** A question with its preparation: the thread graph, and what a query may assume of the threads that it names. */
export class Setting {
  readonly graph: ThreadGraph;
  readonly indexer: Indexer;
  readonly counters: readonly string[];
  readonly tallies: readonly Tally[];
  private readonly domain: Formula;
  private readonly known = new Map<readonly Formula[] | undefined, Map<string, Formula>>();

  constructor(
    readonly question: Question,
    readonly preparation: Preparation,
    graph = threadGraph(question, preparation.splits),
    /** Whether anything ties the counters to the rest of the state. If not, queries leave them out. */
    readonly counting = counts(preparation),
  ) {
    this.graph = graph;
    this.indexer = new Indexer(question.program);
    this.counters = range(graph.places.length).map(counterName);
    this.tallies = preparation.tallies ?? [];
    this.domain = domainOf(question.program.variables);
  }

  /** An arc as the given thread takes it. */
  transition(arc: Arc, thread: ThreadName, counted = this.counting): Transition {
    const own = this.indexer.transition(arc, thread);
    if (!counted || arc.source === arc.target) return own;
    const change = (place: number, by: number) => [counterName(place), add(variable(counterName(place)), by)] as const;
    return { ...own, updates: new Map([...own.updates, change(arc.source, -1), change(arc.target, 1)]) };
  }

  /** The number of threads at these places. */
  count(places: readonly number[]): Term {
    return sum(places.map((place) => variable(counterName(place))));
  }

  /** The bounds of the globals and of a thread's locals. */
  typed(thread: ThreadName): Formula {
    return this.indexer.formula(this.domain, thread);
  }

  /** What a thread's place and its variables' types say of it. */
  standing({ thread, place }: Named): Formula {
    return and(this.typed(thread), this.indexer.formula(at(this.graph.places, place).when, thread));
  }

  /** The invariants' instances on the named threads; only those that involve `including`, if given. */
  private instances(named: readonly Named[], including?: Named): Formula {
    return all(
      this.preparation.invariants.flatMap((invariant) =>
        assignments(invariant.at, named)
          .filter((threads) => !including || threads.includes(including))
          .map((threads) => instantiate(invariant.fact, threads)),
      ),
    );
  }

  /** Each tally is what the named threads add and, if `describe` says what is known of them, what the others do. */
  private tallied(named: readonly Named[], describe?: (witness: Named) => Formula): Formula {
    return all(
      this.tallies.map((tally, index) => {
        const reckoning = new Reckoning(this.indexer, tally, tallyName(index));
        const parts = [reckoning.ofNamed(named), ...(describe ? [reckoning.ofOthers(named, describe)] : [])];
        const total = eq(variable(tallyName(index)), sum(parts.map(({ term }) => term)));
        return and(total, ...parts.map(({ facts }) => facts));
      }),
    );
  }

  /** What the invariants say of a thread that is none of the named ones. */
  beside(named: readonly Named[], witness: Named): Formula {
    return and(this.standing(witness), this.instances([...named, witness], witness));
  }

  /**
   * The same with a settled fact, less what is said only of locals that neither that fact nor a tally reads. A witness
   * can nearly always meet those facts, and they would be most of every query.
   */
  private briefly(named: readonly Named[], witness: Named, settled: Formula): Formula {
    const fact = ofThread(settled, witness.thread);
    const read = variablesOf(fact);
    for (const { when, weight } of this.tallies.filter(({ place }) => place === witness.place)) {
      termVariables(
        this.indexer.term(weight, witness.thread),
        variablesOf(this.indexer.formula(when, witness.thread), read),
      );
    }
    const matters = (part: Formula) => {
      const own = [...variablesOf(part)].filter((name) => splitName(name).thread === witness.thread);
      return own.length === 0 || own.some((name) => read.has(name));
    };
    return and(...conjuncts(this.beside(named, witness)).filter(matters), fact);
  }

  /** Each counter is at least the number named at its place. If it is more, a witness is there, as `describe` says. */
  private census(named: readonly Named[], describe: (witness: Named) => Formula): Formula {
    const { threads } = this.question.program;
    const places = range(this.graph.places.length);
    const each = places.map((place) => {
      const [count, here] = [this.count([place]), named.filter((one) => one.place === place).length];
      return and(ge(count, here), implies(ge(count, here + 1), describe({ thread: `w${place}`, place })));
    });
    const total = threads === "any" ? ge(this.count(places), 1) : eq(this.count(places), threads);
    return and(...each, total, this.tallied(named, describe));
  }

  /**
   * What holds in every reachable state in which these distinct threads stand where they do, and others may exist.
   * `settled` is, for each place, a fact that every other thread there is known to satisfy.
   */
  amongOthers(named: readonly Named[], settled?: readonly Formula[]): Formula {
    const key = named.map(({ thread, place }) => `${thread}:${place}`).join();
    return memo(
      memo(this.known, settled, () => new Map()),
      key,
      () => this.among(named, (witness) => this.briefly(named, witness, settled?.[witness.place] ?? TRUE)),
    );
  }

  /** The same, with only what `describe` says of the others. */
  among(named: readonly Named[], describe: (witness: Named) => Formula): Formula {
    const standing = named.length > 0 ? named.map((one) => this.standing(one)) : [this.globalDomain()];
    return and(...standing, this.instances(named), this.counting ? this.census(named, describe) : TRUE);
  }

  private globalDomain(): Formula {
    return domainOf(this.question.program.variables.filter(({ scope }) => scope === "global"));
  }

  /** The same when the named threads are all that there are, so that each counter is a constant. */
  alone(named: readonly Named[]): Formula {
    const key = `alone ${named.map(({ place }) => place)}`;
    return memo(
      memo(this.known, undefined, () => new Map()),
      key,
      () => {
        const count = (name: string) => constant(named.filter(({ place }) => counterName(place) === name).length);
        const facts = substitute(this.instances(named), (name) => (isCounter(name) ? count(name) : undefined));
        return and(...named.map((one) => this.standing(one)), facts, this.tallied(named));
      },
    );
  }

  /** What holds at the start of these distinct threads, which stand at entry places. */
  atStart(named: readonly Named[], counted = this.counting): Formula {
    const started = (one: Named) =>
      and(this.standing(one), this.indexer.formula(this.question.program.initial, one.thread));
    // There is at least one thread, so the condition on the globals holds even if none is named.
    const threads = named.length > 0 ? named.map(started) : [this.indexer.formula(this.question.program.initial, "w")];
    if (!counted) return all(threads);
    const elsewhere = range(this.graph.places.length).filter((place) => !this.graph.entries.includes(place));
    const witness = (one: Named) => (this.graph.entries.includes(one.place) ? started(one) : TRUE);
    return and(...threads, ...elsewhere.map((place) => eq(this.count([place]), 0)), this.census(named, witness));
  }
}
