import { add, at, constant, sum, type Term, variable } from "@proofspace/logic";
import type { ThreadCount, Variable } from "@proofspace/program";
import { InputError } from "../errors.ts";
import { quoted, suggestion } from "../suggest.ts";
import type { Word } from "./syntax.ts";

/** The integers from `low` up to `high - 1`. */
export interface Span {
  readonly low: Term;
  readonly high: Term;
}

export interface DeclaredKind {
  readonly name: string;
  readonly count: ThreadCount;
  /** The global that holds the count. */
  readonly variable: string;
}

/** `N`, `self` and the kinds of thread. */
export class Identities {
  readonly count: Term;
  readonly self: Term;

  constructor(
    readonly names: { readonly count: string; readonly self: string },
    readonly kinds: readonly DeclaredKind[],
  ) {
    this.count = variable(names.count);
    this.self = variable(names.self);
  }

  kindOf({ text, position }: Word): number {
    const names = this.kinds.map(({ name }) => name);
    if (names.includes(text)) return names.indexOf(text);
    throw new InputError(`there is no kind of thread ${quoted(text)}${suggestion(text, names)}`, position);
  }

  countOf(kind: number): Term {
    const { count, variable: name } = at(this.kinds, kind);
    return count === "any" ? variable(name) : constant(count);
  }

  /** The identities of one kind, or of all threads. */
  span(kind?: number): Span {
    if (kind === undefined) return { low: constant(0), high: this.count };
    const low = sum(this.kinds.slice(0, kind).map((_, earlier) => this.countOf(earlier)));
    return { low, high: add(low, this.countOf(kind)) };
  }

  variables(): Variable[] {
    const counts = [this.names.count, ...this.kinds.map((kind) => kind.variable)];
    return [
      ...counts.map((name): Variable => ({ name, scope: "global", type: "nat", min: 1n })),
      { name: this.names.self, scope: "local", type: "nat", min: 0n },
    ];
  }
}
