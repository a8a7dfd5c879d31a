// Guesses the relations of a reading: the least ones that hold wherever a step establishes them, given that they hold
// wherever one assumes them. It is an analysis by polyhedra, with a case of a relation for each step that leads to it.
import {
  boundsIn,
  Cube,
  cover,
  describe,
  hull,
  image,
  includes,
  type Meter,
  type Polyhedron,
  polyhedron,
  widen,
} from "@proofspace/analysis";
import {
  add,
  all,
  at,
  comparisonsOf,
  type Formula,
  ge,
  groupBy,
  isLinear,
  memo,
  negate,
  some,
  subtract,
  type Term,
  termKey,
  termVariables,
  uniqueBy,
  variable,
} from "@proofspace/logic";
import type { Task } from "@proofspace/pool";
import {
  argumentName,
  domainOf,
  flowOrder,
  instanceOf,
  liveVariables,
  outgoing,
  type Program,
  type Relation,
  type Step,
} from "@proofspace/program";
import { MAX_RELATION_CASES, RELATION_DELAY, RELATION_PAIRS, RELATIONS_WORK } from "./budgets.ts";

/** A set of states that only grows. */
class Growing {
  private growths = 0;

  constructor(
    public states: Polyhedron,
    private readonly hints: readonly Term[],
    private readonly meter: Meter,
  ) {}

  /** Whether it had to grow. */
  take(states: Polyhedron, mayWiden: boolean): boolean {
    if (includes(this.states, states)) return false;
    const widens = mayWiden && ++this.growths > RELATION_DELAY;
    const bounds = widens ? widen(this.states, states, this.hints) : hull(this.states, states, this.hints, true);
    this.states = polyhedron(bounds, this.meter) ?? { bounds: [], cube: Cube.everything(this.meter) };
    return true;
  }
}

function directions(names: ReadonlySet<string>, tests: readonly Term[]): Term[] {
  const signed = [...names].flatMap((name) => [variable(name), negate(variable(name))]);
  const pairs =
    names.size > RELATION_PAIRS
      ? []
      : signed.flatMap((one, index) => signed.slice(0, index - (index % 2)).map((other) => subtract(one, other)));
  return [...signed, ...tests.filter((test) => [...termVariables(test)].every((name) => names.has(name))), ...pairs];
}

class Inference {
  private readonly leaving: Step[][];
  private readonly live: Set<string>[];
  private readonly order: number[];
  private readonly tests: Term[];
  private readonly users: Map<string | undefined, Step[]>;
  private readonly states = new Map<number, Growing>();
  private readonly cases = new Map<string, Map<number, Growing>>();
  private readonly pending = new Set<number>();

  constructor(
    private readonly program: Program,
    private readonly meter: Meter,
  ) {
    const { locations, steps, entry } = program;
    const reading = (step: Step) =>
      step.relation ? { ...step, guard: all(step.relation.arguments.map((term) => ge(term, 0))) } : step;
    this.leaving = outgoing(locations.length, steps);
    this.live = liveVariables(locations.length, steps.map(reading));
    this.order = flowOrder(locations.length, steps, [entry]);
    this.users = groupBy(steps, ({ relation }) => (relation?.role === "assumes" ? relation.name : undefined));
    const sides = boundsIn(steps.flatMap(({ guard }) => comparisonsOf(guard)).filter(({ term }) => isLinear(term)));
    this.tests = uniqueBy(
      sides.flatMap((side) => [side, add(side, 1), negate(side), add(negate(side), -1)]),
      termKey,
    );
  }

  private formulaOf(name: string): Formula {
    const found = [...(this.cases.get(name)?.values() ?? [])].map(({ states }) => states);
    const needed = found.filter(
      (one, index) =>
        !found.some((other, at) => at !== index && includes(other, one) && (at < index || !includes(one, other))),
    );
    const merged = (a: Polyhedron, b: Polyhedron) => polyhedron(hull(a, b, [], true), this.meter) as Polyhedron;
    const cases = needed.length > MAX_RELATION_CASES ? [needed.reduce(merged)] : needed;
    return some(cases.map(({ bounds }) => describe(bounds, Cube.everything(this.meter))));
  }

  private imageOf(cube: Cube, updates: ReadonlyMap<string, Term>, kept: ReadonlySet<string>): Polyhedron | undefined {
    return polyhedron(boundsIn(image(cube.constraints, updates, kept, this.meter)), this.meter);
  }

  private establish({ name, arguments: values }: NonNullable<Step["relation"]>, way: number, states: Polyhedron): void {
    const updates = new Map(values.map((term, index) => [argumentName(index), term]));
    const names = new Set(updates.keys());
    const next = this.imageOf(states.cube, updates, names);
    const cases = memo(this.cases, name, () => new Map<number, Growing>());
    const old = cases.get(way);
    if (!next || (old && !old.take(next, true))) return;
    if (!old) cases.set(way, new Growing(next, directions(names, []), this.meter));
    for (const { source } of this.users.get(name) ?? []) if (this.states.has(source)) this.pending.add(source);
  }

  private arrive({ id, source, target }: Pick<Step, "id" | "source" | "target">, states: Polyhedron): void {
    for (const { relation } of at(this.leaving, target))
      if (relation?.role === "establishes") this.establish(relation, id, states);
    const old = this.states.get(target);
    if (!old) this.states.set(target, new Growing(states, directions(at(this.live, target), this.tests), this.meter));
    if (!old || old.take(states, at(this.order, target) <= at(this.order, source))) this.pending.add(target);
  }

  private visit(location: number): void {
    const live = at(this.live, location);
    const domain = domainOf(this.program.variables.filter(({ name }) => live.has(name)));
    const { cube } = (this.states.get(location) as Growing).states;
    for (const step of at(this.leaving, location)) {
      const { relation, updates, target } = step;
      if (relation?.role === "establishes" || !this.matters(target)) continue;
      const guard = relation ? instanceOf(this.formulaOf(relation.name), relation.arguments) : step.guard;
      for (const each of cover(cube, all([guard, domain]), [...updates.values()])) {
        const states = this.imageOf(each, updates, at(this.live, target));
        if (states) this.arrive(step, states);
      }
    }
  }

  private matters(location: number): boolean {
    return at(this.leaving, location).some(({ target }) => target !== location);
  }

  relations(): Relation[] {
    const { entry } = this.program;
    this.arrive({ id: -1, source: entry, target: entry }, { bounds: [], cube: Cube.everything(this.meter) });
    while (this.pending.size > 0) {
      const next = [...this.pending].reduce((a, b) => (at(this.order, b) < at(this.order, a) ? b : a));
      this.pending.delete(next);
      this.visit(next);
    }
    return [...this.users.keys()].flatMap((name) =>
      name === undefined ? [] : [{ name, holds: this.formulaOf(name) }],
    );
  }
}

export const relationsTask: Task<Program, Relation[]> = {
  name: "guess relations",
  run: (program, { solver }) => solver.within(RELATIONS_WORK, () => new Inference(program, solver).relations()) ?? [],
};
