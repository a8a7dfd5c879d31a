import {
  all,
  at,
  comparison,
  constant,
  demand,
  divide,
  type Formula,
  multiply,
  parseFormula,
  parseTerm,
  Rejection,
  remainder,
  scale,
  some,
  sum,
  type Term,
  variable,
} from "@proofspace/logic";
import type { Finding, Nontermination, Rank, RankingProblem } from "@proofspace/ranking";

/** Bounds on the data of a finding, which also end the reading of one that contains itself. */
const MAX_DEPTH = 100;
const MAX_PARTS = 1_000_000;

type Fields = Readonly<Record<string, unknown>>;

/** Reads a finding field by field, and builds it anew in normal form. */
class Rebuilder {
  private readonly variables: ReadonlySet<string>;
  private depth = 0;
  private parts = 0;

  constructor(
    private readonly problem: RankingProblem,
    private readonly json: boolean,
  ) {
    this.variables = new Set(problem.variables);
  }

  private object<T>(value: unknown, what: string, read: (fields: Fields) => T): T {
    demand(typeof value === "object" && value !== null, `${what} is not an object`);
    demand(++this.depth <= MAX_DEPTH && ++this.parts <= MAX_PARTS, "the finding is too deep or too large");
    const result = read(value as Fields);
    this.depth--;
    return result;
  }

  private list<T>(value: unknown, what: string, read: (item: unknown) => T, length?: number): T[] {
    demand(Array.isArray(value) && value.length <= MAX_PARTS, `\`${what}\` is not an array`);
    demand(value.length === (length ?? value.length), `\`${what}\` has ${value.length} items, not ${length}`);
    return Array.from(value, read);
  }

  private perLocation<T>(value: unknown, what: string, read: (item: unknown) => T): T[] {
    return this.list(value, what, read, this.problem.facts.length);
  }

  private integer(value: unknown, what: string): bigint {
    const isWhole = Number.isSafeInteger(value) || (typeof value === "string" && /^-?\d+$/.test(value));
    demand(this.json ? isWhole : typeof value === "bigint", `${what} is not ${this.json ? "an integer" : "a bigint"}`);
    return BigInt(value as bigint | number | string);
  }

  /** In JSON a term or a formula may be text. What that is parsed to is read like a module's finding. */
  private parsed<T>(text: string, parse: (text: string) => T, read: (reader: Rebuilder) => (value: unknown) => T): T {
    try {
      return read(new Rebuilder(this.problem, false))(parse(text));
    } catch (error) {
      throw error instanceof SyntaxError ? new Rejection(error.message) : error;
    }
  }

  private readonly term = (value: unknown): Term =>
    this.json && typeof value === "string"
      ? this.parsed(value, parseTerm, ({ term }) => term)
      : this.object(value, "a term", (term) =>
          sum([
            this.integer(term.constant, "a term's constant"),
            ...this.list(term.summands, "summands", this.summand),
          ]),
        );

  private readonly summand = (value: unknown): Term =>
    this.object(value, "a summand", (summand) => {
      const coefficient = this.integer(summand.coefficient, "a coefficient");
      const [key, operation] = this.json
        ? [summand.variable, summand.operator && summand]
        : [summand.key, summand.operation];
      if (operation !== undefined) return scale(coefficient, this.operation(operation));
      demand(typeof key === "string" && this.variables.has(key), `${String(key)} is not a variable of the problem`);
      return scale(coefficient, variable(key));
    });

  private operation(value: unknown): Term {
    return this.object(value, "an operation", ({ operator, operands }) => {
      if (operator === "*") return this.list(operands, "operands", this.term).reduce<Term>(multiply, constant(1));
      demand(operator === "/" || operator === "%", "an operator is not *, / or %");
      const pair = this.list(operands, "operands", this.term, 2);
      return (operator === "/" ? divide : remainder)(at(pair, 0), at(pair, 1));
    });
  }

  private readonly formula = (value: unknown): Formula =>
    this.json && typeof value === "string"
      ? this.parsed(value, parseFormula, ({ formula }) => formula)
      : this.object(value, "a formula", ({ kind, term, operands }) => {
          if (kind === ">=" || kind === "==" || kind === "!=") return comparison(kind, this.term(term));
          demand(kind === "and" || kind === "or", "a formula is of no known kind");
          return (kind === "and" ? all : some)(this.list(operands, "operands", this.formula));
        });

  private readonly rank = (value: unknown): Rank =>
    this.object(value, "a rank", ({ kind, terms, phases, ranks, cases }): Rank => {
      const measure = (each: unknown) => this.perLocation(each, "terms", this.term);
      if (kind === "linear") return { kind, terms: measure(terms) };
      if (kind === "lexicographic") return { kind, ranks: this.list(ranks, "ranks", this.rank) };
      if (kind === "multiphase") {
        demand(!Array.isArray(phases) || phases.length > 0, "a multiphase rank has no phase");
        return { kind, phases: this.list(phases, "phases", measure) };
      }
      demand(kind === "cases", "a rank is of no known kind");
      const oneCase = (each: unknown) =>
        this.object(each, "a case", ({ when, rank }) => ({ when: this.formula(when), rank: this.rank(rank) }));
      return { kind, cases: this.list(cases, "cases", oneCase) };
    });

  private readonly move = (value: unknown): Nontermination["moves"][number] =>
    this.object(value, "a move", (move) => {
      const edges = this.list(move.edges, "edges", (edge) => {
        demand(typeof edge === "number" && edge in this.problem.edges, "a move names no edge of the problem");
        return edge;
      });
      demand(edges.length > 0, "a move has no edge");
      const choices = edges.reduce((total, edge) => total + at(this.problem.edges, edge).choices, 0);
      return { edges, choices: this.list(move.choices, "choices", this.term, choices) };
    });

  finding(value: unknown, kind: Finding["kind"]): Finding {
    return this.object(value, "the finding", (finding): Finding => {
      demand(finding.kind === kind, `the finding's kind is not "${kind}"`);
      if (kind === "nontermination") {
        const sets = this.perLocation(finding.sets, "sets", this.formula);
        return { kind, sets, moves: this.list(finding.moves, "moves", this.move) };
      }
      const rank = this.rank(finding.rank);
      if (finding.invariants === undefined || finding.invariants === null) return { kind, rank };
      return { kind, rank, invariants: this.perLocation(finding.invariants, "invariants", this.formula) };
    });
  }
}

/** A finding that shares nothing with `value` and is well formed for the problem. It may still be false. */
export function rebuildFinding(value: unknown, kind: Finding["kind"], problem: RankingProblem, form?: "json"): Finding {
  try {
    return new Rebuilder(problem, form === "json").finding(value, kind);
  } catch (error) {
    throw error instanceof Rejection ? new Rejection(`its finding is malformed: ${error.message}`) : error;
  }
}
