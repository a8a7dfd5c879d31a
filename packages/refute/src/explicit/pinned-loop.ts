// A loop over arrays whose values grow. If each round touches the same cells and takes the same branches, it is a loop
// over integers: one variable for each cell, and a test for each index and branch. The plug-ins can refute that.
import { type Action, actionsOf, type Counterexample, checkEvidence, OLD } from "@proofspace/certificate";
import {
  all,
  at,
  cellName,
  cellValue,
  comparison,
  conditionOf,
  constant,
  eq,
  evaluate,
  evaluateTerm,
  type Formula,
  mapAtoms,
  memo,
  nameOf,
  not,
  OPERATORS,
  type Operation,
  operationOf,
  range,
  scale,
  select,
  substitute,
  substituteTerm,
  sum,
  type Term,
  type Values,
  variable,
} from "@proofspace/logic";
import type { Workbench } from "@proofspace/pool";
import { isChoice, type Program, type Question, type Step, type Transition } from "@proofspace/program";
import { refuteLasso } from "../nontermination/lasso.ts";
import { type Position, transitionAt, valuesAt } from "./positions.ts";
import type { Run } from "./runs.ts";

/** The loop does something that has no such counterpart. */
class Unpinnable extends Error {}

/** The variables of the loop over integers: what each stands for, and its value when the loop begins. */
class Scalars {
  readonly all = new Map<string, { readonly name: string; readonly meaning: Term; readonly first: bigint }>();

  constructor(private readonly first: Values) {}

  integer(name: string): string {
    const make = () => ({ name: `v${this.all.size}`, meaning: variable(name), first: this.first.get(name) ?? 0n });
    return isChoice(name) ? name : memo(this.all, name, make).name;
  }

  cell(array: string, index: bigint): string {
    const [meaning, first] = [select(variable(array), index), cellValue(this.first, array, index)];
    return memo(this.all, cellName(array, index), () => ({ name: `v${this.all.size}`, meaning, first })).name;
  }
}

/** One step over the scalars, where its indices and conditions have the values that they had in the first round. */
class PinnedStep {
  private readonly tests: Formula[] = [];
  private readonly updates = new Map<string, Term>();

  constructor(
    private readonly scalars: Scalars,
    private readonly values: Values,
  ) {}

  private index(term: Term): bigint {
    const value = evaluateTerm(term, this.values);
    this.tests.push(eq(this.term(term), value));
    return value;
  }

  private outcome(term: Term): boolean {
    const condition = conditionOf(term);
    const holds = evaluate(condition, this.values);
    this.tests.push(this.formula(holds ? condition : not(condition)));
    return holds;
  }

  private operation({ operator, operands }: Operation): Term {
    const row = OPERATORS[operator];
    if (["*", "/", "%"].includes(operator)) return row.build(operands.map((operand) => this.term(operand)));
    if (operator === "ite") return this.term(at(operands, this.outcome(at(operands, 0)) ? 1 : 2));
    if (operator === "select")
      return variable(this.scalars.cell(nameOf(at(operands, 0)) ?? "", this.index(at(operands, 1))));
    if (row.isIndicator && !row.binds) return constant(this.outcome(row.build(operands)) ? 1 : 0);
    throw new Unpinnable();
  }

  private term({ constant, summands }: Term): Term {
    const parts = summands.map(({ coefficient, key, operation }) =>
      scale(coefficient, operation ? this.operation(operation) : variable(this.scalars.integer(key))),
    );
    return sum([constant, ...parts]);
  }

  private formula(formula: Formula): Formula {
    return mapAtoms(formula, (atom) =>
      atom.kind === "proposition" ? atom : comparison(atom.kind, this.term(atom.term)),
    );
  }

  private write(array: string, value: Term): void {
    if (nameOf(value) === array) return;
    const { operator, operands = [] } = operationOf(value) ?? {};
    if (operator !== "store" && operator !== "ite") throw new Unpinnable();
    this.write(array, at(operands, operator === "store" ? 0 : this.outcome(at(operands, 0)) ? 1 : 2));
    if (operator === "store")
      this.updates.set(this.scalars.cell(array, this.index(at(operands, 1))), this.term(at(operands, 2)));
  }

  pin({ guard, updates, choices }: Transition, arrays: ReadonlySet<string>): Transition {
    this.tests.push(this.formula(guard));
    for (const [name, value] of updates) {
      if (arrays.has(name)) this.write(name, value);
      else this.updates.set(this.scalars.integer(name), this.term(value));
    }
    return { guard: all(this.tests), updates: this.updates, choices };
  }
}

/** The question whether one thread that does nothing but go round the pinned loop terminates. */
function pinnedQuestion({ space }: Run, round: readonly Position[], scalars: Scalars): Question {
  const steps = round.map((position, id): Step => {
    const transition = new PinnedStep(scalars, valuesAt(position)).pin(
      transitionAt(space, position),
      space.machine.arrays,
    );
    return { ...position.move.step, ...transition, kind: "command", id, source: id, target: (id + 1) % round.length };
  });
  const variables = [...scalars.all.values()];
  const property = { name: "termination", kind: "termination", sentence: { kind: "constant", value: false } } as const;
  const program: Program = {
    threads: 1,
    variables: variables.map(({ name }) => ({ name, scope: "global", type: "int" })),
    locations: round.map(() => ({})),
    entry: 0,
    steps,
    initial: all(variables.map(({ name, first }) => eq(variable(name), first))),
    properties: [property],
    assumes: [],
  };
  return { program, property };
}

/** A checked counterexample that follows the run, if the plug-ins find that its pinned loop can go on for ever. */
export function refutePinned(
  question: Question,
  run: Run,
  bench: Workbench,
  effort: number,
): Counterexample | undefined {
  const round = run.rounds(1);
  if (!round) return undefined;
  const scalars = new Scalars(valuesAt(at(round, 0)));
  let found: Counterexample | undefined;
  try {
    const loop = range(round.length).map((step) => ({ thread: 1, step }));
    found = refuteLasso(pinnedQuestion(run, round, scalars), { threads: 1, stem: [], loop }, bench, effort);
  } catch (error) {
    if (!(error instanceof Unpinnable)) throw error;
  }
  if (found?.ending.kind !== "loop") return undefined;
  const meanings = new Map(
    [...scalars.all].flatMap(([own, { name, meaning }]) => [
      [name, meaning],
      [OLD + name, variable(OLD + own)],
    ]),
  );
  const restored = ({ step, choices }: Action): Action => ({
    thread: at(round, step).thread,
    step: at(round, step).move.step.id,
    choices: choices.map((choice) => substituteTerm(choice, (name) => meanings.get(name))),
  });
  const opening = run.opening();
  const set = substitute(found.ending.set, (name) => meanings.get(name));
  const counterexample: Counterexample = {
    ...opening,
    stem: [...opening.stem, ...actionsOf(found.stem).map(restored)],
    ending: { kind: "loop", set, actions: actionsOf(found.ending.actions).map(restored) },
  };
  return checkEvidence(question, counterexample, bench.solver).kind === "valid" ? counterexample : undefined;
}
