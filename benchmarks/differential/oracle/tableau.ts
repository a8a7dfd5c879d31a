import { part, type Tree, tree } from "./trees.ts";

/** What must hold from the next step on, and which eventualities have been put off. Both are lists of formulas' numbers. */
export interface Future {
  readonly next: readonly number[];
  readonly owed: readonly number[];
}

/** A formula of plain LTL with negations at the atoms. The parts of a connective are formulas' numbers. */
type Plain =
  | readonly ["is", boolean]
  | readonly ["atom", string, boolean]
  | readonly ["all" | "any" | "X" | "U" | "R", ...number[]];

type Threads = Readonly<Record<string, number>>;

/** A step atom or a state atom, with the threads that its variables stand for. */
export interface Atom {
  readonly tree: Tree;
  readonly bound: Threads;
}

const FAIR = tree("forall", "i", tree("G", "", tree("F", "", tree("call", "step", tree("name", "i")))));
const NOTHING: Future = { next: [], owed: [] };
const merged = (a: readonly number[], b: readonly number[]) => [...new Set([...a, ...b])].sort((x, y) => x - y);

/** The textbook tableau of a sentence over a fixed number of threads. A step is the numbers of the atoms that are true of it. */
export class Tableau {
  readonly atoms: Atom[] = [];
  private readonly formulas: Plain[] = [];
  private readonly known = new Map<string, Future[]>();

  constructor(private readonly threadsOf: (kind?: string) => readonly number[]) {}

  private intern(...formula: Plain): number {
    const index = this.formulas.findIndex((other) => `${other}` === `${formula}`);
    return index >= 0 ? index : this.formulas.push(formula) - 1;
  }

  /** The number of the formula, or of its negation. */
  add(formula: Tree, holds: boolean, bound: Threads = {}): number {
    const of = (inner: Tree) => this.add(inner, holds, bound);
    const [all, any, until, release] = holds
      ? (["all", "any", "U", "R"] as const)
      : (["any", "all", "R", "U"] as const);
    const [first, second] = [part(formula, 0), part(formula, 1)];
    switch (formula.op) {
      case "name":
        return of(FAIR);
      case "number":
        return this.intern("is", (formula.name === "1") === holds);
      case "chain":
        return this.intern("is", ((bound[first.name] === bound[second.name]) === (formula.name === "==")) === holds);
      case "call":
      case "{": {
        const known = this.atoms.findIndex(
          (atom) => atom.tree === formula && JSON.stringify(atom.bound) === JSON.stringify(bound),
        );
        return this.intern("atom", `${known >= 0 ? known : this.atoms.push({ tree: formula, bound }) - 1}`, holds);
      }
      case "forall":
      case "exists": {
        const instances = this.threadsOf(formula.of).map((thread) =>
          this.add(first, holds, { ...bound, [formula.name]: thread }),
        );
        return this.intern(formula.op === "forall" ? all : any, ...instances);
      }
      case "!":
        return this.add(first, !holds, bound);
      case "X":
        return this.intern("X", of(first));
      case "F":
        return this.intern(until, this.intern("is", holds), of(first));
      case "G":
        return this.intern(release, this.intern("is", !holds), of(first));
      case "->":
        return of(tree("||", "", tree("!", "", first), second));
      case "<->":
        return of(tree("&&", "", tree("->", "", first, second), tree("->", "", second, first)));
      case "W":
        return of(tree("||", "", tree("U", "", first, second), tree("G", "", first)));
      default:
        return this.intern({ "&&": all, "||": any, U: until }[formula.op] ?? release, of(first), of(second));
    }
  }

  private one(number: number, step: readonly string[]): Future[] {
    const formula = this.formulas[number] as Plain;
    if (formula[0] === "is") return formula[1] ? [NOTHING] : [];
    if (formula[0] === "atom") return step.includes(formula[1]) === formula[2] ? [NOTHING] : [];
    const [kind, ...parts] = formula;
    if (kind === "all") return this.futures(parts, step);
    if (kind === "X") return [{ next: parts, owed: [] }];
    const again = (futures: Future[], owed: number[]) =>
      futures.map((future) => ({ next: merged(future.next, [number]), owed: merged(future.owed, owed) }));
    const [left, right] = [parts.slice(0, 1), parts.slice(1)];
    const ways =
      kind === "any"
        ? parts.flatMap((each) => this.one(each, step))
        : kind === "U"
          ? [...this.futures(right, step), ...again(this.futures(left, step), [number])]
          : [...this.futures(parts, step), ...again(this.futures(right, step), [])];
    return ways.some(({ next }) => next.length === 0) ? [NOTHING] : ways;
  }

  /** The ways in which all these formulas can hold of a run that begins with this step. */
  futures(formulas: readonly number[], step: readonly string[]): Future[] {
    const [first, ...rest] = formulas;
    if (first === undefined) return [NOTHING];
    const key = `${formulas} ${step}`;
    if (!this.known.has(key)) {
      const ways = this.one(first, step).flatMap((a) =>
        this.futures(rest, step).map((b) => ({ next: merged(a.next, b.next), owed: merged(a.owed, b.owed) })),
      );
      this.known.set(key, [...new Map(ways.map((way) => [`${way.next} ${way.owed}`, way])).values()]);
    }
    return this.known.get(key) ?? [];
  }
}
