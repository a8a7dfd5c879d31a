import { type Counterexample, isRepetition, type Stretch } from "@proofspace/certificate";
import {
  at,
  comparisonsOf,
  conjuncts,
  type Formula,
  isLinear,
  showFormula,
  type Valuation,
  variablesOf,
} from "@proofspace/logic";
import { liveVariables, type Program, type Step } from "@proofspace/program";
import type { LoopHead } from "../result.ts";

function stepsIn(program: Program, stretches: readonly Stretch[]): Step[] {
  return stretches.flatMap((each) =>
    isRepetition(each) ? stepsIn(program, each.body) : [at(program.steps, each.step)],
  );
}

/** The conjuncts that C can say. Its `/` and `%` are not the logic's. */
function inSource(set: Formula, names: ReadonlyMap<string, string>): string[] {
  return conjuncts(set)
    .filter((part) => comparisonsOf(part).every(({ term }) => isLinear(term)))
    .filter((part) => [...variablesOf(part)].every((name) => names.has(name)))
    .map((part) => `(${showFormula(part, { name: (name) => names.get(name) ?? name })})`);
}

/** The outermost loop of the source that a run of one thread stays in. `state` is the state after its stem. */
export function loopHead(program: Program, { stem, ending }: Counterexample, state: Valuation): LoopHead | undefined {
  if (ending.kind === "failure") return undefined;
  const before = stepsIn(program, stem);
  const start = before.at(-1)?.target ?? program.entry;
  const regions =
    ending.kind === "loop" ? [{ location: start, set: ending.set, moves: [ending.actions] }] : ending.regions;
  const visited = regions.flatMap(({ moves }) => stepsIn(program, moves.flat())).map(({ source }) => source);
  // The reader numbers an outer loop's head before an inner one's.
  const [head] = visited.filter((location) => at(program.locations, location).sourceNames).sort((a, b) => a - b);
  if (head === undefined) return undefined;
  const { position = { line: 1, column: 1 }, name, sourceNames = [], waypoints } = at(program.locations, head);
  // The reader drops dead assignments, so a dead variable may differ from the source's.
  const live = at(liveVariables(program.locations.length, program.steps), head);
  const names = new Map([...sourceNames].filter(([variable]) => live.has(variable)));
  const [region, ...others] = regions.filter(({ location }) => location === head);
  // Each inlined call has its own copy of a loop, and a witness cannot tell them apart.
  const isCopy = ({ source }: Step) => {
    const other = at(program.locations, source);
    return other.sourceNames && other.position?.line === position.line && other.position.column === position.column;
  };
  const isNew = !before.some(isCopy);
  const arrives = start === head && isNew && waypoints?.arrival !== undefined;
  return {
    kind: name === undefined ? "loop" : "label",
    ...position,
    arrival: arrives ? [...names].map(([variable, spelt]) => `${spelt} == ${state.get(variable) ?? 0n}`) : [],
    ...(arrives && { arrivalAt: waypoints.arrival }),
    ...(!(waypoints?.branches && isNew) && { round: waypoints?.round ?? position }),
    invariant: region && others.length === 0 ? inSource(region.set, names) : [],
  };
}
