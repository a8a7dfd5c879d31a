import {
  conjuncts,
  ge,
  isComparison,
  isConstant,
  subtract,
  type Term,
  termKey,
  termVariables,
  uniqueBy,
} from "@proofspace/logic";
import { cycles, isChoice, type Transition, termAfter } from "@proofspace/program";
import type { Farkas } from "@proofspace/ranking";
import { MAX_TRANSIENT_TERMS } from "../budgets.ts";
import type { Edge } from "./path.ts";

// These quick arguments for termination only steer the search away from where no endless run can be.

/** The comparisons among the conjuncts of the guard that read no choice. */
function testsOf({ guard }: Transition) {
  return conjuncts(guard)
    .filter(isComparison)
    .filter(({ term }) => ![...termVariables(term)].some(isChoice));
}

function changeOf(transition: Transition, term: Term): Term {
  return subtract(termAfter(transition, term), term);
}

/** Whether a test of the cycle comes nearer to failing in every round, whatever the state and the choices. */
export function plainlyEnds(cycle: Transition): boolean {
  return testsOf(cycle).some(({ kind, term }) => {
    const change = changeOf(cycle, term);
    return isConstant(change) && (kind === ">=" ? change.constant < 0n : kind === "==" && change.constant !== 0n);
  });
}

/** For a tested term that no edge raises: the edges that lower it, and lie on no cycle on which it has no bound. */
function transient(locations: number, component: readonly Edge[], farkas: Farkas): Edge[] {
  const falls = (edge: Edge, term: Term, by: number) => {
    const change = changeOf(edge, term);
    return isConstant(change)
      ? change.constant <= -by
      : farkas.cubesOf(edge).every((cube) => cube.entails(ge(-by, change)));
  };
  const bounds = (edge: Edge, term: Term) => farkas.cubesOf(edge).every((cube) => cube.minimum(term) !== undefined);
  const tested = component
    .flatMap(testsOf)
    .flatMap(({ kind, term }) => (kind === ">=" ? [{ ...term, constant: 0n }] : []));
  for (const term of uniqueBy(tested, termKey).slice(0, MAX_TRANSIENT_TERMS)) {
    if (!component.every((edge) => falls(edge, term, 0))) continue;
    const unbounded = new Set(
      cycles(
        locations,
        component.filter((edge) => !bounds(edge, term)),
      ).flat(),
    );
    const lowering = component.filter((edge) => !unbounded.has(edge) && falls(edge, term, 1));
    if (lowering.length > 0) return lowering;
  }
  return [];
}

/** The edges that a run may take infinitely often, for all that is easy to see. */
export function lastingEdges(locations: number, edges: readonly Edge[], farkas: Farkas): Edge[] {
  const [open, left] = [cycles(locations, edges), [] as Edge[]];
  for (const component of open) {
    const ruledOut = new Set(transient(locations, component, farkas));
    if (ruledOut.size === 0) left.push(...component);
    else
      open.push(
        ...cycles(
          locations,
          component.filter((edge) => !ruledOut.has(edge)),
        ),
      );
  }
  return left;
}
