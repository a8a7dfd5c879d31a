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
  inRange,
  isTrue,
  memo,
  ne,
  quantifierFacts,
  range,
  some,
  substitute,
  sum,
  type Term,
  TRUE,
  termVariables,
  variable,
  variablesOf,
} from "@proofspace/logic";
import {
  cellFacts,
  countFacts,
  domainOf,
  Indexer,
  Instance,
  identityFacts,
  type Kind,
  kindsOf,
  localName,
  type Question,
  splitName,
  type ThreadName,
  type Transition,
} from "@proofspace/program";
import { type Arc, counterName, isCounter, type Named, type ThreadGraph, threadGraph } from "./places.ts";
import { assignments, instantiate, ofThread, type Preparation, witnessAt } from "./preparation.ts";
import { Reckoning, type Tally, tallyName } from "./tallies.ts";

function counts({ tallies = [], owners = [], invariants }: Preparation): boolean {
  return tallies.length + owners.length > 0 || invariants.some(({ fact }) => [...variablesOf(fact)].some(isCounter));
}

/** What a query knows of a thread that it does not name. */
type Description = (witness: Named) => Formula;

/** A question with its preparation: the thread graph, and what a query may assume of the threads that it names. */
export class Setting {
  readonly graph: ThreadGraph;
  readonly indexer: Indexer;
  readonly kinds: readonly Kind[];
  readonly counters: readonly string[];
  readonly tallies: readonly Tally[];
  /** If all threads are tracked, thread t has the identity t - 1. Any other number of a thread is only a name. */
  readonly instance: Instance | undefined;
  private readonly domain: Formula;
  private readonly hasCells: boolean;
  private readonly known = new Map<readonly Formula[] | undefined, Map<string, Formula>>();
  private readonly standings = new Map<string, Formula>();

  constructor(
    readonly question: Question,
    readonly preparation: Preparation,
    graph = threadGraph(question, preparation.splits, preparation),
    /** Whether anything ties the counters to the rest of the state. If not, queries leave them out. */
    readonly counting = counts(preparation),
  ) {
    const { program } = question;
    this.graph = graph;
    this.indexer = new Indexer(program);
    this.kinds = kindsOf(program);
    this.counters = range(graph.places.length).map(counterName);
    this.tallies = preparation.tallies ?? [];
    this.domain = domainOf(program.variables);
    this.hasCells = program.identities !== undefined || program.variables.some(({ array }) => array);
    const fixed = this.kinds.flatMap(({ count }) => (count === "any" ? [] : count));
    const tracksAll = preparation.tracking === "all" && fixed.length === this.kinds.length;
    this.instance = tracksAll ? new Instance(program, fixed) : undefined;
  }

  kindAt(place: number): number {
    return at(this.graph.places, place).kind;
  }

  placesOf(kind: number): number[] {
    return range(this.graph.places.length).filter((place) => this.kindAt(place) === kind);
  }

  /** Whether distinct threads can stand at these places, as far as the fixed counts say. */
  fits(places: readonly number[]): boolean {
    const of = (kind: number) => places.filter((place) => this.kindAt(place) === kind).length;
    return this.kinds.every(({ count }, kind) => count === "any" || of(kind) <= count);
  }

  /** A thread's identity, in a program that has identities. */
  selfOf(thread: ThreadName): Term {
    return variable(localName(this.question.program.identities?.self ?? "", thread));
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

  /** That a thread which is none of the named stands at this place. */
  hasMore(named: readonly Named[], place: number): Formula {
    return ge(this.count([place]), named.filter((one) => one.place === place).length + 1);
  }

  /** The bounds of the globals and of a thread's locals. */
  typed(thread: ThreadName): Formula {
    return this.indexer.formula(this.domain, thread);
  }

  /** What a thread's place, its kind and its variables' types say of it. */
  standing({ thread, place }: Named): Formula {
    return memo(this.standings, `${thread} ${place}`, () => {
      const { when, kind } = at(this.graph.places, place);
      return this.indexer.formula(and(this.domain, when, identityFacts(this.question.program, kind)), thread);
    });
  }

  /** That a thread's identity is none of theirs. Those of different kinds lie in different ranges. */
  private differs(one: Named, others: readonly Named[]): Formula {
    if (!this.question.program.identities) return TRUE;
    const alike = others.filter(({ place }) => this.kindAt(place) === this.kindAt(one.place));
    return all(alike.map((other) => ne(this.selfOf(one.thread), this.selfOf(other.thread))));
  }

  private distinct(named: readonly Named[]): Formula {
    return all(named.map((one, index) => and(this.standing(one), this.differs(one, named.slice(0, index)))));
  }

  /** The query, with the instances of its quantifiers at the named threads and the bounds of the cells that it reads. */
  completed(query: Formula, named: readonly Named[], when: "always" | "start" = "always"): Formula {
    if (!this.hasCells) return query;
    const { program } = this.question;
    const selves = program.identities ? named.map(({ thread }) => this.selfOf(thread)) : [];
    const instantiated = and(query, quantifierFacts(query, selves));
    return and(instantiated, cellFacts(program, instantiated, when));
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
  private tallied(named: readonly Named[], describe?: Description): Formula {
    return all(
      this.tallies.map((tally, index) => {
        const reckoning = new Reckoning(this.indexer, tally, tallyName(index));
        const parts = [reckoning.ofNamed(named), ...(describe ? [reckoning.ofOthers(named, describe)] : [])];
        const total = eq(variable(tallyName(index)), sum(parts.map(({ term }) => term)));
        return and(total, ...parts.map(({ facts }) => facts));
      }),
    );
  }

  /** What the invariants say of a thread that is none of the named ones. It may be the same as another witness. */
  beside(named: readonly Named[], witness: Named): Formula {
    return and(this.standing(witness), this.differs(witness, named), this.instances([...named, witness], witness));
  }

  /**
   * The same with a settled fact, less what is said only of locals that neither that fact nor a tally reads. A witness
   * can nearly always meet those facts, and they would be most of every query.
   */
  private briefly(named: readonly Named[], witness: Named, settled: Formula): Formula {
    const fact = ofThread(settled, witness.thread);
    const read = variablesOf(fact);
    if (isOwner(witness)) termVariables(this.selfOf(witness.thread), read);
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

  /** Every identity has its thread: one of the named, or another at some place. */
  private owned(named: readonly Named[], describe: Description): Formula {
    const { identities } = this.question.program;
    if (!identities) return TRUE;
    const facts = (this.preparation.owners ?? []).map((identity, index) => {
      const owns = ({ thread }: Named) => eq(this.selfOf(thread), identity);
      const others = range(this.graph.places.length).map((place) => {
        const owner = { thread: `o${index}`, place };
        return and(this.hasMore(named, place), owns(owner), describe(owner));
      });
      return implies(inRange(identity, 0, variable(identities.count)), some([...named.map(owns), ...others]));
    });
    return all(facts);
  }

  /** Each counter is at least the number named at its place. If it is more, a witness is there, as `describe` says. */
  private census(named: readonly Named[], describe: Description): Formula {
    const each = range(this.graph.places.length).map((place) => {
      const here = named.filter((one) => one.place === place).length;
      const witness = this.fits([...named.map((one) => one.place), place]) ? describe(witnessAt(place)) : TRUE;
      return and(ge(this.count([place]), here), isTrue(witness) ? TRUE : implies(this.hasMore(named, place), witness));
    });
    const totals = this.kinds.map(({ count, variable: name }, kind) => {
      const total = this.count(this.placesOf(kind));
      return and(
        count === "any" ? ge(total, 1) : eq(total, count),
        this.question.program.identities ? eq(total, variable(name)) : TRUE,
      );
    });
    return and(...each, ...totals, this.tallied(named, describe), this.owned(named, describe));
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
  among(named: readonly Named[], describe: Description): Formula {
    const standing = named.length > 0 ? this.distinct(named) : this.ofGlobals();
    return and(standing, this.instances(named), this.counting ? this.census(named, describe) : TRUE);
  }

  private ofGlobals(): Formula {
    const { program } = this.question;
    return and(domainOf(program.variables.filter(({ scope }) => scope === "global")), countFacts(program));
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
        const known = and(...named.map((one) => this.standing(one)), facts, this.tallied(named));
        const constants = [...(this.instance?.constants ?? [])].map(([name, value]) => eq(variable(name), value));
        return and(this.instance?.formula(known) ?? known, ...constants);
      },
    );
  }

  /** What holds at the start of these distinct threads, which stand at entry places. It is not yet `completed`. */
  atStart(named: readonly Named[], counted = this.counting): Formula {
    const { initial } = this.question.program;
    const initialOf = (kind: number, thread: ThreadName) =>
      this.indexer.formula(and(initial, at(this.kinds, kind).initial), thread);
    // Each kind has a thread, so its condition on the globals holds even if none is named.
    const unnamed = range(this.kinds.length).filter((kind) => named.every(({ place }) => this.kindAt(place) !== kind));
    const threads = and(
      named.length > 0 ? this.distinct(named) : this.ofGlobals(),
      ...named.map(({ thread, place }) => initialOf(this.kindAt(place), thread)),
      ...unnamed.map((kind) => initialOf(kind, `k${kind}`)),
    );
    if (!counted) return threads;
    const elsewhere = range(this.graph.places.length).filter((place) => !this.graph.entries.includes(place));
    const witness = (one: Named) =>
      this.graph.entries.includes(one.place)
        ? and(this.standing(one), this.differs(one, named), initialOf(this.kindAt(one.place), one.thread))
        : TRUE;
    return and(threads, ...elsewhere.map((place) => eq(this.count([place]), 0)), this.census(named, witness));
  }
}

function isOwner({ thread }: Named): boolean {
  return `${thread}`.startsWith("o");
}
