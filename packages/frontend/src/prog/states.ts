import { all, and, at, eq, type Formula, indicator, ite, some, substitute, type Term } from "@proofspace/logic";
import { localOf, locationOf } from "@proofspace/program";
import { InputError, Unsupported } from "../errors.ts";
import { quoted } from "../suggest.ts";
import { Checks } from "./checks.ts";
import { decided, type Outcomes, Translator } from "./expressions.ts";
import { type Graph, labelledLocations } from "./graph.ts";
import { type Scope, type Sort, type Stored, sortOfType } from "./scope.ts";
import { checkArity } from "./sorts.ts";
import type { Call, Expression } from "./syntax.ts";

/** For `init`. A read outside an array is no failure here: it makes the innermost comparison around it false. */
export class InitTranslator extends Translator {
  private comparisons = 0;

  protected override atom(expression: Expression): Outcomes {
    const compares = expression.kind === "infix";
    if (!compares && this.comparisons > 0) return super.atom(expression);
    const outer = this.checks;
    this.checks = new Checks();
    this.comparisons += Number(compares);
    const { yes, no } = super.atom(expression);
    this.comparisons -= Number(compares);
    const passed = decided(this.checks.passed());
    this.checks = outer;
    return { yes: and(passed.yes, yes), no: some([passed.no, no]) };
  }
}

/** The threads of a program, as a state condition sees them. */
export interface Threads {
  readonly graph: Graph;
  /** The scope of each kind's code, or of the file's. */
  readonly scopes: readonly Scope[];
  /** Every local of the program. */
  readonly locals: ReadonlySet<string>;
}

/** For an `invariant` or an atom in braces, which can read each thread's locals and where it stands. */
export class StateTranslator extends InitTranslator {
  constructor(
    scope: Scope,
    private readonly threads: Threads,
  ) {
    super(scope);
  }

  protected override choice({ position }: Expression): Term {
    throw new InputError("a state condition makes no choice", position);
  }

  /** The local that `m(i)` reads in each kind that has one. A quantifier over a kind rules out the others. */
  private localsOf({ text, operands: [thread, ...more] }: Call): { stored: Stored; kind?: number }[] {
    const { names, identities } = this.scope;
    const named = thread?.kind === "name" ? thread.text : "";
    if (
      more.length > 0 ||
      (text === "count" && !names.has(named) && identities.kinds.some(({ name }) => name === named))
    )
      return [];
    const found = this.threads.scopes.flatMap((scope) => {
      const stored = scope.names.get(text);
      return stored?.kind === "variable" && stored.scope === "local" ? [{ stored, kind: scope.kind }] : [];
    });
    const bound = names.get(named);
    const own = found.filter(({ kind }) => bound?.kind === "thread" && bound.of === kind);
    return own.length > 0 ? own : found;
  }

  protected override sortOfCall(call: Call): Sort | undefined {
    const [sort, other] = new Set(this.localsOf(call).map(({ stored }) => sortOfType(stored.type)));
    if (other) {
      const cause = "has different types in different kinds; name the kind, as in `forall i in kind.`";
      throw new InputError(`${quoted(call.text)} ${cause}`, call.position);
    }
    if (!sort && !/^(at|done|blocked)$/.test(call.text)) return super.sortOfCall(call);
    checkArity(call, !sort && call.text === "at" ? 2 : 1);
    return sort ?? "bool";
  }

  protected override call(call: Call, sort: Sort): Term {
    const locals = this.localsOf(call);
    if (locals.length === 0 && !/^(at|done|blocked)$/.test(call.text)) return super.call(call, sort);
    const thread = this.number(at(call.operands, 0));
    const isOf = (kind?: number) => {
      const { low, high } = this.scope.identities.span(kind);
      return this.inside(thread, low, high);
    };
    if (locals.length === 0) return indicator(and(isOf(), this.standing(call, thread)));
    const everywhere = locals.length === this.threads.scopes.length;
    this.checks.add("index", everywhere ? isOf() : some(locals.map(({ kind }) => isOf(kind))));
    const read = ({ stored }: { stored: Stored }) => localOf(stored.name, thread);
    return locals.slice(1).reduce((value, local) => ite(isOf(local.kind), read(local), value), read(at(locals, 0)));
  }

  private standing({ text, operands: [, label], position }: Call, thread: Term): Formula {
    const { graph, locals } = this.threads;
    const isAt = (location: number) => eq(locationOf(thread), location);
    if (text === "done") return some(graph.exits.map(isAt));
    if (label) {
      if (label.kind !== "name") throw new InputError("expected the name of a label, without `@`", label.position);
      return some(labelledLocations(graph, label).map(isAt));
    }
    const { self } = this.scope.identities.names;
    const own = (name: string) => (name === self ? thread : locals.has(name) ? localOf(name, thread) : undefined);
    return some(
      graph.waits.map(({ location, blocked }) => {
        if (!blocked) throw new Unsupported("`blocked` in a program whose `await` or `when` chooses a value", position);
        return all([isAt(location), substitute(blocked, own)]);
      }),
    );
  }
}
