import { type Setting, variablesOfProperty } from "@proofspace/certificate";
import { at, termVariables, variablesOf } from "@proofspace/logic";
import { countVariables, liveVariables, readsOf } from "@proofspace/program";
import { FEW_LOCALS } from "../budgets.ts";

/** The integer variables that facts are guessed about. */
export interface Names {
  readonly globals: readonly string[];
  readonly locals: readonly string[];
  /** For each place, the locals that can still matter there. */
  readonly localsAt: readonly (readonly string[])[];
}

export function namesOf({ question, graph, indexer, preparation, kinds }: Setting): Names {
  const { program } = question;
  const ofProperty = variablesOfProperty(question);
  const mentioned = kinds.map(() => new Set(ofProperty));
  for (const arc of graph.arcs) {
    const names = readsOf(arc, at(mentioned, at(graph.places, arc.source).kind));
    for (const name of arc.updates.keys()) names.add(name);
  }
  const used = new Set(mentioned.flatMap((names) => [...names]));
  const self = program.identities?.self;
  // An identity is below N, and an initial value may be given by a count.
  if (self !== undefined && used.has(self)) for (const name of countVariables(program)) used.add(name);
  // The counters say all there is to say of a count that only the initial condition reads.
  const unread = countVariables(program).filter((name) => !used.has(name) && program.kinds);
  for (const { initial } of [program, ...kinds]) variablesOf(initial, used);
  const hidden = new Set([
    ...(preparation.forgotten ?? []),
    ...unread,
    ...program.variables.flatMap((v) => (v.array ? v.name : [])),
  ]);
  const isShown = (name: string) => !hidden.has(name) && (used.has(name) || !program.identities);
  const locals = indexer.locals.filter(isShown);
  const live = liveVariables(graph.places.length, graph.arcs);
  // A used ticket still says who holds the lock.
  const tickets = graph.arcs.flatMap(({ updates }) =>
    [...updates].flatMap(([name, value]) =>
      [...termVariables(value)].some((read) => indexer.globals.includes(read) && updates.has(read)) ? name : [],
    ),
  );
  const localsAt = graph.places.map(({ kind }, place) => {
    const own = locals.filter((name) => !program.kinds || at(mentioned, kind).has(name));
    const matters = (name: string) =>
      at(live, place).has(name) || ofProperty.has(name) || tickets.includes(name) || name === self;
    return own.length <= FEW_LOCALS ? own : own.filter(matters);
  });
  return { globals: indexer.globals.filter(isShown), locals, localsAt };
}
