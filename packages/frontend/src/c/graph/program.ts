import { at, isTrue, memo, showFormula, showTerm, termKey, termVariables, truth, variable } from "@proofspace/logic";
import {
  choiceName,
  domainOf,
  isChoice,
  type Program,
  readsOf,
  rewrite,
  type Step,
  type Transition,
} from "@proofspace/program";
import type { Graph, Variables } from "./edges.ts";

/** Numbers from 0 the choices that are still used, and drops assignments of a variable to itself. */
export function tidied({ guard, updates, choices }: Transition): Transition {
  const changes = new Map([...updates].filter(([name, term]) => termKey(term) !== termKey(variable(name))));
  const transition = { guard, updates: changes, choices };
  const used = [...readsOf(transition)].filter(isChoice).sort((a, b) => Number(a.slice(1)) - Number(b.slice(1)));
  const renamed = new Map(used.map((name, index) => [name, variable(choiceName(index))]));
  return { ...rewrite(transition, (name) => renamed.get(name)), choices: used.length };
}

function textOf({ guard, updates }: Transition): string {
  const assignments = [...updates].map(([name, term]) => `${name} = ${showTerm(term)}`).join(", ");
  return [isTrue(guard) ? "" : `[${showFormula(guard)}]`, assignments].join(" ").trim() || "skip";
}

/** The program of one thread that runs the graph, with only the locations and variables in use. */
export function toProgram(graph: Graph, declared: Variables, assumes: Iterable<string>): Program {
  const numbers = new Map([[graph.entry, 0]]);
  const numberOf = (location: number) => memo(numbers, location, () => numbers.size);
  const used = new Set<string>();
  const steps = graph.edges.map((edge, id): Step => {
    const { position, approximates } = edge;
    const transition = tidied(edge);
    for (const name of [...readsOf(transition), ...transition.updates.keys()]) used.add(name);
    const [source, target] = [numberOf(edge.source), numberOf(edge.target)];
    const step = { id, source, target, kind: "command", text: textOf(transition), position, ...transition } as const;
    if (edge.effect?.kind === "relation") {
      const relation = edge.effect.use;
      for (const term of relation.arguments) termVariables(term, used);
      return { ...step, guard: truth(relation.role === "assumes"), relation };
    }
    return approximates === undefined ? step : { ...step, approximates };
  });
  const variables = [...declared.all.values()].filter(({ name }) => used.has(name));
  return {
    threads: 1,
    variables,
    locations: [...numbers.keys()].map((location) => at(graph.locations, location)),
    entry: 0,
    steps,
    initial: domainOf(variables),
    properties: [{ name: "termination", kind: "termination", sentence: { kind: "constant", value: false } }],
    assumes: [...assumes],
  };
}
