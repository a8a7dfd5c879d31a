// When may steps be deleted from a violating run? A formula is preserved "where kept" if its truth at a position that
// stays carries over, and "everywhere" if at a deleted position it also carries over to the next one that stays.
import {
  at,
  comparesToZero,
  constant,
  type Formula,
  indicator,
  nameOf,
  type Operation,
  variablesOf,
} from "@proofspace/logic";
import {
  alwaysOf,
  EVERY_THREAD,
  eventuallyOf,
  LOCATION,
  localName,
  type Nnf,
  nnfParts,
  type Question,
  type Step,
  splitName,
  stateConditions,
  toNnf,
} from "@proofspace/program";
import { rewriteTerm } from "./rewriting.ts";

/** The globals and the locals that the property's state atoms read. */
export function variablesOfProperty({ property }: Question): Set<string> {
  const names = stateConditions(toNnf(property.sentence)).flatMap((condition) => [...variablesOf(condition)]);
  return new Set(names.map((name) => splitName(name).base));
}

function isLocation(operation: Operation | undefined): boolean {
  return operation?.operator === "select" && nameOf(at(operation.operands, 0)) === localName(LOCATION, EVERY_THREAD);
}

/** Whether a step that writes no global leaves each comparison in a condition as it is. */
function keeps(step: Step, condition: Formula): boolean {
  const read = variablesOf(condition);
  let kept = [...step.updates.keys()].every((name) => !read.has(localName(name, EVERY_THREAD)));
  rewriteTerm(indicator(condition), (operation) => {
    const { operator, operands } = operation;
    kept &&= !isLocation(operation);
    if (operator !== ">=" && operator !== "==" && operator !== "!=") return undefined;
    const { constant: offset, summands } = at(operands, 0);
    const [only, ...more] = summands;
    if (!only || more.length > 0 || !isLocation(only.operation)) return undefined;
    const holdsAt = (location: number) => comparesToZero(operator, only.coefficient * BigInt(location) + offset);
    kept &&= holdsAt(step.source) === holdsAt(step.target);
    return constant(0);
  });
  return kept;
}

const [NOWHERE, WHERE_KEPT, EVERYWHERE] = [0, 1, 2];

/** Whether a violating run still violates the property once the `hidden` steps are joined into these paths. */
export function ignores(
  { property }: Question,
  hidden: readonly Step[],
  paths: readonly { readonly id: number; readonly joined: readonly number[] }[],
): boolean {
  const recurs = (formula: Nnf | undefined) => {
    const steps = new Set(formula?.kind === "takes" && formula.holds ? formula.steps : []);
    return steps.size > 0 && paths.every(({ id, joined }) => steps.has(id) || !joined.some((one) => steps.has(one)));
  };
  const preserved = (formula: Nnf): number => {
    if (recurs(eventuallyOf(alwaysOf(formula)))) return EVERYWHERE;
    const parts = nnfParts(formula).map(preserved);
    const [left = EVERYWHERE, right = EVERYWHERE] = parts;
    switch (formula.kind) {
      case "takes":
        return formula.holds && !hidden.some(({ id }) => formula.steps.includes(id)) ? EVERYWHERE : WHERE_KEPT;
      case "state":
        return hidden.every((step) => keeps(step, formula.condition)) ? EVERYWHERE : NOWHERE;
      case "X":
        return NOWHERE;
      case "U":
        return left !== NOWHERE && right === EVERYWHERE ? EVERYWHERE : NOWHERE;
      case "R":
        if (alwaysOf(formula)) return right === NOWHERE ? NOWHERE : EVERYWHERE;
        return left === EVERYWHERE && right === EVERYWHERE ? EVERYWHERE : NOWHERE;
      default:
        return Math.min(left, right);
    }
  };
  // No entry is bypassed, so a run's first step stays.
  return preserved(toNnf(property.sentence, false)) !== NOWHERE;
}
