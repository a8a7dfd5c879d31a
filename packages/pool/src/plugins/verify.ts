import { type Edge, keepsDown, lowers } from "@proofspace/certificate";
import { and, at, demand, type Formula, not, Rejection, type Solver, some, substitute, TRUE } from "@proofspace/logic";
import { after, choiceName, compose, IDENTITY } from "@proofspace/program";
import type { Finding, Nontermination, Rank, RankingProblem, Termination } from "@proofspace/ranking";

/** An edge of the problem, with all that is known as it is taken in its guard. */
interface Known extends Edge {
  readonly index: number;
}

/** Looks for a flaw in a finding, to tell its author. Answers never rest on this: they have the checker. */
class Reviewer {
  constructor(
    private readonly problem: RankingProblem,
    private readonly solver: Solver,
  ) {}

  /** What the solver cannot decide is given the benefit of the doubt. */
  private follows(premise: Formula, conclusion: Formula): boolean {
    return this.solver.check(and(premise, not(conclusion))) !== "sat";
  }

  termination({ rank, invariants = this.problem.facts.map(() => TRUE) }: Termination): void {
    const { facts, entries, edges } = this.problem;
    const establishes = (way: (typeof entries)[number]) =>
      this.follows(and(way.guard, after(way, at(facts, way.target))), after(way, at(invariants, way.target)));
    for (const [index, entry] of entries.entries()) demand(establishes(entry), `entry ${index} breaks an invariant`);
    const known = edges.map((edge, index): Known => {
      const guard = and(edge.guard, at(facts, edge.source), at(invariants, edge.source));
      return { ...edge, guard, index, moves: [], marks: 0n, recurs: true };
    });
    for (const edge of known) demand(establishes(edge), `edge ${edge.index} breaks an invariant`);
    const possible = known.map((edge) => ({ ...edge, guard: and(edge.guard, after(edge, at(facts, edge.target))) }));
    this.left(rank, possible);
  }

  /** The edges that a rank does not rule out. */
  private left(rank: Rank, edges: readonly Known[]): readonly Known[] {
    if (rank.kind === "lexicographic") return rank.ranks.reduce((rest, one) => this.left(one, rest), edges);
    if (rank.kind === "cases") {
      const covered = some(rank.cases.map(({ when }) => when));
      for (const edge of edges) demand(this.follows(edge.guard, covered), `no case covers edge ${edge.index}`);
      const stays = rank.cases.flatMap(({ when, rank: own }) =>
        this.left(
          own,
          edges.map((edge) => ({ ...edge, guard: and(edge.guard, when, after(edge, when)) })),
        ),
      );
      return edges.filter((edge) => stays.some(({ index }) => index === edge.index));
    }
    const phases = rank.kind === "linear" ? [rank.terms] : rank.phases;
    const left = edges.filter((edge) => !this.follows(edge.guard, lowers(edge, phases)));
    for (const edge of left) {
      demand(this.follows(edge.guard, keepsDown(edge, phases)), `edge ${edge.index} can raise the rank`);
    }
    return left;
  }

  nontermination({ sets, moves }: Nontermination): void {
    const { facts, edges } = this.problem;
    const ways = moves.map((move) => {
      const path = move.edges.map((index) => at(edges, index));
      const connected = path.every(({ source }, index) => index === 0 || source === at(path, index - 1).target);
      demand(connected, "the edges of a move are not consecutive");
      const whole = path.reduce(compose, IDENTITY);
      const chosen = new Map(move.choices.map((term, index) => [choiceName(index), term]));
      const stays = and(whole.guard, after(whole, at(sets, at(path, path.length - 1).target)));
      return { source: at(path, 0).source, stays: substitute(stays, (name) => chosen.get(name)) };
    });
    const inhabited = sets.map((set, location) => and(set, at(facts, location)));
    demand(this.solver.check(some(inhabited)) !== "unsat", "every set is empty");
    for (const [location, set] of inhabited.entries()) {
      const onward = some(ways.filter(({ source }) => source === location).map(({ stays }) => stays));
      demand(
        this.follows(set, onward),
        `from some state of the set at location ${location}, no move stays in the sets`,
      );
    }
  }
}

/** Why a well-formed finding is false, or undefined if no flaw is found. */
export function flawOf(finding: Finding, problem: RankingProblem, solver: Solver): string | undefined {
  const reviewer = new Reviewer(problem, solver);
  try {
    if (finding.kind === "termination") reviewer.termination(finding);
    else reviewer.nontermination(finding);
    return undefined;
  } catch (error) {
    if (error instanceof Rejection) return `its finding is false: ${error.message}`;
    throw error;
  }
}
