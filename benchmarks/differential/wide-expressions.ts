import type { Dice } from "./dice.ts";

/** Which parts of the language one program may use, as weights of 0 or 1. */
export interface Features {
  readonly self: number;
  readonly count: number;
  readonly arrays: number;
  readonly enums: number;
  readonly kinds: readonly string[];
}

/** What an expression may read beside the globals `x`, `b`, `d` and `e`, and the arrays `a` and `f`. */
export interface View {
  /** Numbers, such as locals, that are spelt out in full. */
  readonly numbers: readonly string[];
  /** `self`, and the variables of quantifiers. */
  readonly threads: readonly string[];
  /** Whether it is a state condition, and which labels there are. */
  readonly labels?: readonly string[];
}

/** Draws the text of expressions with identities, cells and quantifiers. */
export class WideExpressions {
  constructor(
    private readonly dice: Dice,
    private readonly has: Features,
  ) {}

  /** `j`, or `j in kind`. */
  binder(name: string): string {
    return this.has.kinds.length > 0 && this.dice.chance(50) ? `${name} in ${this.dice.pick(this.has.kinds)}` : name;
  }

  index(view: View): string {
    const { dice, has } = this;
    const thread = () => dice.pick(view.threads);
    const threads = Math.sign(view.threads.length);
    return dice.weighted(
      [9 * threads, thread],
      [2 * threads * has.count, () => `(${thread()} + 1) % N`],
      [threads, () => `${thread()} ${dice.pick(["+", "-"])} 1`],
      [2, () => dice.pick(["0", "0", "1"])],
      [2, () => dice.pick(["x", ...view.numbers])],
      [1, () => `a[${threads ? thread() : 0}]`],
    );
  }

  private leaf(view: View): string {
    const { dice, has } = this;
    return dice.weighted(
      [4, () => dice.pick(["0", "1", "1", "2", "K"])],
      [5, () => dice.pick(["x", ...view.numbers])],
      [2 * Math.sign(view.threads.length), () => dice.pick(view.threads)],
      [has.count, () => dice.pick(["N", "N - 1", ...has.kinds.map((kind) => `count(${kind})`)])],
      [4 * has.arrays, () => `a[${this.index(view)}]`],
      [
        3 * Number(Boolean(view.labels && view.threads[0])),
        () => `${dice.pick(has.kinds[0] ? ["m", "k"] : ["m"])}(${dice.pick(view.threads)})`,
      ],
    );
  }

  number(view: View): string {
    const { dice, has } = this;
    const leaf = () => this.leaf(view);
    return dice.weighted(
      [10, leaf],
      [3, () => `(${leaf()} + 1) % ${dice.pick(["3", "K", "d", ...(has.count ? ["N"] : [])])}`],
      [1, () => `${leaf()} / ${dice.pick(["2", "d"])}`],
      [2, () => `${dice.pick(["min", "max"])}(${leaf()}, ${leaf()})`],
      [1, () => `max(${leaf()} - 1, 0)`],
      [1, () => `(${this.test(view, 0)} ? ${leaf()} : ${leaf()})`],
    );
  }

  test(view: View, depth = 1): string {
    const { dice, has } = this;
    const not = () => dice.pick(["", "!"]);
    const inner = () => this.test(view, depth - 1);
    const [deeper, sees] = [Math.sign(depth), Number(Boolean(view.labels && view.threads[0]))];
    const thread = () => (dice.chance(90) ? dice.pick(view.threads) : this.leaf(view));
    return dice.weighted(
      [
        7,
        () =>
          `${this.leaf(view)} ${dice.pick(["<", "<=", "==", "!=", ">", ">="])} ${dice.chance(85) ? this.leaf(view) : this.number(view)}`,
      ],
      [2, () => `${not()}b`],
      [4 * has.arrays, () => `${not()}f[${this.index(view)}]`],
      [2 * has.enums, () => `e ${dice.pick(["==", "!="])} ${dice.pick(["red", "green", "blue"])}`],
      [
        4 * sees * Math.sign(view.labels?.length ?? 0),
        () => `${not()}at(${thread()}, ${dice.pick(view.labels ?? [])})`,
      ],
      [2 * sees, () => `${not()}${dice.pick(["done", "blocked"])}(${thread()})`],
      [4 * deeper, () => `(${inner()} ${dice.pick(["&&", "||", "->"])} ${inner()})`],
      [deeper, () => dice.pick([`(${inner()}) == (${inner()})`, `(${inner()} ? ${inner()} : ${inner()})`])],
      [deeper * Number(!view.labels), () => `(* ${dice.pick(["&&", "||"])} ${inner()})`],
      [3 * deeper * Math.max(has.arrays * has.count, Number(Boolean(view.labels))), () => this.quantified(view, depth)],
    );
  }

  private quantified(view: View, depth: number): string {
    const { dice } = this;
    const name = `q${view.threads.length}`;
    const [word, joint] = dice.pick([
      ["forall", "->"],
      ["exists", "&&"],
    ]);
    const among =
      view.threads[0] && dice.chance(50) ? `${name} ${dice.pick(["!=", "<"])} ${view.threads[0]} ${joint} ` : "";
    const body = this.test({ ...view, threads: [...view.threads, name, name] }, depth - 1);
    // A choice under a quantifier is not read.
    return `(${word} ${this.binder(name)}. ${among}${body.replaceAll("(* ", "(b ")})`;
  }
}
