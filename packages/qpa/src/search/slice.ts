import { at, groupBy, memo, uniqueBy } from "@proofspace/logic";
import { negated } from "../automaton.ts";
import { ANY_THREAD, type Basis, type Fact, type RankingFormula, type Triple } from "../basis.ts";
import { assertionName } from "../basis-automaton.ts";
import { anyOf, atom, type Positive } from "../positive.ts";
import { DOLLAR } from "../program-automaton.ts";
import { type Bits, bit, includes, membersOf } from "./bits.ts";
import { renamed } from "./facts.ts";
import type { Space } from "./space.ts";
import type { Inference, Table, View } from "./table.ts";

function standIn(view: View): View {
  return view.weaker ? standIn(view.weaker) : view;
}

/** The inferences of a table that still count. The view that replaced a source has inferences of its own. */
function inferencesOf(table: Table): Inference[] {
  return table.inferences.filter(({ sources }) => sources.every(({ view }) => !view.weaker));
}

/** These tables, and all to which their inferences refer. */
export function tablesBehind(roots: readonly Table[]): Set<Table> {
  const tables = new Set(roots);
  for (const table of tables) {
    for (const { sources, target } of inferencesOf(table)) {
      for (const { view } of target ? [...sources, target] : sources) tables.add(view.table);
    }
  }
  return tables;
}

/** Works back from what a proof needs of some views, to the facts that it needs of the others, and to its basis. */
export class Slice {
  private readonly incoming: Map<View | undefined, Inference[]>;
  private readonly needs = new Map<View, Bits>();
  private readonly waiting: { readonly view: View; readonly facts: Bits }[] = [];
  private readonly triples = new Map<string, Triple>();
  private readonly rankings = new Set<RankingFormula>();
  /** The number in the sliced basis of each assertion that is kept. */
  private readonly kept = new Map<number, number>();

  constructor(
    private readonly space: Space,
    tables: Iterable<Table>,
  ) {
    this.incoming = groupBy([...tables].flatMap(inferencesOf), ({ target }) => target && standIn(target.view));
    this.keepRanking(space.facts.setOf([space.facts.absurdity]), 0);
    const absurdity = space.facts.numberOf(space.facts.absurdity);
    for (const inference of this.incoming.get(undefined) ?? []) this.justify(inference, absurdity);
  }

  need(view: View, facts: Bits): void {
    const more = facts & ~this.needed(view);
    if (more === 0n) return;
    this.needs.set(view, this.needed(view) | more);
    this.waiting.push({ view, facts: more });
  }

  /** Needs of the view the facts of a ranking formula that it has. */
  cover(view: View, width: number): void {
    this.need(view, this.keepRanking(view.facts, width));
  }

  /** Keeps a ranking formula that is among the facts, if there is one, and gives its facts. */
  private keepRanking(facts: Bits, width: number): Bits {
    const cover = this.space.facts.cover(facts, width);
    if (cover) this.rankings.add(cover.ranking);
    return cover?.facts ?? 0n;
  }

  /** To be called once all that is needed at the ends has been said. */
  propagate(): void {
    for (const { view, facts } of this.waiting) {
      for (const inference of this.incoming.get(view) ?? []) {
        const goals = this.space.facts.embed(facts, inference.target?.threads ?? []);
        for (const fact of membersOf(goals)) this.justify(inference, fact);
      }
    }
  }

  private needed(view: View): Bits {
    return this.needs.get(view) ?? 0n;
  }

  private justify({ sources, move }: Inference, fact: number): void {
    const { facts } = this.space;
    this.space.solver.charge(5);
    const post = this.space.post(move);
    const had = sources.reduce((set, { view, threads }) => set | facts.embed(this.needed(view), threads), 0n);
    const pre = post.support(fact, this.space.factsOf(sources), had);
    let missing = pre & ~had;
    for (const { view, threads } of missing === 0n ? [] : sources) {
      const share = missing & facts.embed(view.facts, threads);
      this.need(view, facts.project(share, threads));
      missing &= ~share;
    }
    if (pre === bit(fact) && includes(post.kept, pre)) return;
    const premises = membersOf(pre).map((premise) => facts.fact(premise));
    this.keepTriple({ pre: premises, command: move.command, thread: move.mover, post: facts.fact(fact) });
  }

  private keepTriple({ pre, command, thread, post }: Triple): void {
    const names = new Map<number, number>();
    const rename = (old: number) => memo(names, old, () => names.size + 1);
    const triple = {
      post: renamed(post, rename),
      command,
      thread: command === DOLLAR ? ANY_THREAD : rename(thread),
      pre: pre.map((fact) => renamed(fact, rename)),
    };
    this.triples.set(JSON.stringify(triple), triple);
  }

  private keep({ assertion, threads }: Fact): Fact {
    return { assertion: memo(this.kept, assertion, () => this.kept.size), threads };
  }

  /** The complement's predicate for a fact: the proof space does not derive it. */
  underived(fact: Fact): Positive {
    return atom(negated(assertionName(this.keep(fact).assertion)), ...fact.threads);
  }

  /** For each view, that some fact which is needed of it is not derived. A view that needs more than another is left out. */
  misfits(views: readonly View[]): Positive[] {
    const needs = uniqueBy(
      views.map((view) => this.needed(view)),
      (facts) => facts,
    ).sort((a, b) => (a < b ? -1 : 1));
    return needs
      .filter((facts) => !needs.some((fewer) => fewer !== facts && includes(facts, fewer)))
      .map((facts) => anyOf(membersOf(facts).map((fact) => this.underived(this.space.facts.fact(fact)))));
  }

  /** To be called last. */
  basis(): Basis {
    const { assertions, initial } = this.space.facts.basis;
    const keepAll = (facts: readonly Fact[]) => facts.map((fact) => this.keep(fact));
    const rankings = [...this.rankings].map((ranking) => ({ ...ranking, facts: keepAll(ranking.facts) }));
    const triples = [...this.triples.values()].map((triple) => ({
      ...triple,
      pre: keepAll(triple.pre),
      post: this.keep(triple.post),
    }));
    return {
      assertions: [...this.kept.keys()].map((assertion) => at(assertions, assertion)),
      initial: initial.flatMap((assertion) => this.kept.get(assertion) ?? []),
      triples,
      rankings,
    };
  }
}
