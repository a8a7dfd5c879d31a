// What the search reads off a program's text: its sorts, its terms and where its locals matter.
import { type Arc, type Setting, withIdentities } from "@proofspace/certificate";
import {
  and,
  at,
  comparisonsOf,
  conditionOf,
  conjuncts,
  type Formula,
  factorOf,
  hasQuantifiedAtom,
  indicator,
  nameOf,
  ne,
  operationOf,
  operationsIn,
  range,
  type Term,
  termKey,
  termVariables,
  uniqueBy,
  variable,
  variablesOf,
} from "@proofspace/logic";
import { isChoice, kindsOf, liveVariables, type Program, type Sentence, splitName } from "@proofspace/program";
import { Sorts } from "./sorts.ts";

/** A write to an integer global, or to one cell. */
export interface Write {
  readonly arc: Arc;
  readonly name: string;
  readonly index?: Term;
  readonly value: Term;
}

function conditionsOf(sentence: Sentence): Formula[] {
  if (sentence.kind === "state") return [sentence.condition];
  if ("body" in sentence) return conditionsOf(sentence.body);
  return "left" in sentence && sentence.kind !== "same" ? [sentence.left, sentence.right].flatMap(conditionsOf) : [];
}

function cellWrites(arc: Arc, name: string, value: Term): Write[] {
  const { operator, operands = [] } = operationOf(value) ?? {};
  if (operator !== "store") return [];
  return [...cellWrites(arc, name, at(operands, 0)), { arc, name, index: at(operands, 1), value: at(operands, 2) }];
}

export class Outline {
  readonly program: Program;
  readonly self: string;
  readonly counts: ReadonlySet<string>;
  readonly locals: ReadonlySet<string>;
  readonly arrays: ReadonlySet<string>;
  /** The arcs, but for those that fail. */
  readonly arcs: readonly Arc[];
  /** The state conditions of the property. */
  readonly conditions: readonly Formula[];
  readonly writes: readonly Write[];
  /** Each operation in a guard or an update that reads no choice. */
  readonly operations: readonly Term[];

  constructor(readonly setting: Setting) {
    const { graph, question } = setting;
    this.program = withIdentities(question.program);
    const { variables, identities, steps } = this.program;
    this.self = identities?.self ?? "";
    this.counts = new Set([identities?.count ?? "", ...kindsOf(this.program).map(({ variable }) => variable)]);
    this.locals = new Set(variables.filter(({ scope }) => scope === "local").map(({ name }) => name));
    this.arrays = new Set(variables.filter(({ array }) => array).map(({ name }) => name));
    this.arcs = graph.arcs.filter(({ step }) => at(steps, step).kind !== "failure");
    this.conditions = conditionsOf(question.property.sentence);
    this.writes = this.arcs.flatMap((arc) =>
      [...arc.updates].flatMap(([name, value]) => {
        if (this.locals.has(name)) return [];
        return this.arrays.has(name) ? cellWrites(arc, name, value) : [{ arc, name, value }];
      }),
    );
    const terms = graph.arcs.flatMap(({ guard, updates }) => [indicator(guard), ...updates.values()]);
    const operations = terms.flatMap((term) => [...operationsIn(term).values()].map(factorOf));
    this.operations = uniqueBy(operations, termKey).filter((term) => ![...termVariables(term)].some(isChoice));
  }

  /** New sorts, which have seen the program and the property. */
  sorts(): Sorts {
    const sorts = new Sorts(this.self, this.counts, (name) => !this.locals.has(name));
    for (const { guard, updates } of this.setting.graph.arcs) {
      sorts.scope++;
      sorts.test(guard);
      for (const [name, value] of updates) sorts.assign(name, value);
    }
    for (const condition of this.conditions) sorts.test(condition);
    // That a local starts as `self` does not make it name a thread.
    const initial = [this.program.initial, ...kindsOf(this.program).map((kind) => kind.initial)].flatMap(conjuncts);
    for (const part of initial) if (!variablesOf(part).has(this.self)) sorts.test(part);
    return sorts;
  }

  /** For each local, the places where its value can come to decide a guard or the property. */
  liveness(): Map<string, Set<number>> {
    const { places, arcs } = this.setting.graph;
    const watched = new Set(
      this.conditions.flatMap((each) => [...variablesOf(each)].map((name) => splitName(name).base)),
    );
    const stored = arcs.map((arc) => {
      const shared = [...arc.updates].filter(([name]) => !this.locals.has(name) || watched.has(name));
      const reads = shared.flatMap(([, value]) => [...termVariables(value)]);
      return { arc, reads };
    });
    const reading = stored.map(({ arc, reads }) => ({ ...arc, guard: withReads(arc.guard, reads) }));
    const live = liveVariables(places.length, reading);
    const isLive = (name: string, place: number) =>
      name === this.self || watched.has(name) || at(live, place).has(name);
    return new Map(
      [...this.locals].map((name) => [name, new Set(range(places.length).filter((place) => isLive(name, place)))]),
    );
  }

  /** The comparisons that the program and the property make of the globals and of one thread. */
  tests(): Formula[] {
    const own = this.operations
      .filter((term) => [">=", "==", "!="].includes(operationOf(term)?.operator ?? ""))
      .map(conditionOf);
    const isPlain = (test: Formula) =>
      !hasQuantifiedAtom(test) && [...variablesOf(test)].every((name) => !name.includes("@"));
    return [...own, ...this.conditions.flatMap((condition) => comparisonsOf(condition))].filter(isPlain);
  }

  /** Whether the term is a local that steps through a range, as the index of a scan does. */
  isScanning(term: Term): boolean {
    const name = nameOf(term) ?? "";
    return (
      this.locals.has(name) &&
      this.arcs.some(({ updates }) => termVariables(updates.get(name) ?? term).has(name) && updates.has(name))
    );
  }
}

function withReads(guard: Formula, names: readonly string[]): Formula {
  return and(guard, ...names.map((name) => ne(variable(name), 0)));
}
