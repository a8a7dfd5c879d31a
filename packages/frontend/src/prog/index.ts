import { at, termVariables, variablesOf } from "@proofspace/logic";
import { type Program, readsOf, splitName, stateConditions, toNnf, totalOf } from "@proofspace/program";
import { declare } from "./declarations.ts";
import { graphOf } from "./graph.ts";
import type { Identities } from "./identities.ts";
import { parse } from "./parser.ts";
import { propertiesOf } from "./properties.ts";
import { startOf } from "./start.ts";

/** Whether anything depends on `N` or on an identity. If not, the program is one of the paper's. */
function needsIdentities({ initial, steps, variables, properties }: Program, { names, kinds }: Identities): boolean {
  const read = variablesOf(initial);
  for (const step of steps) readsOf(step, read);
  for (const { array } of variables) {
    if (array?.size) termVariables(array.size, read);
    if (array?.initial) variablesOf(array.initial, read);
  }
  for (const { sentence } of properties) for (const each of stateConditions(toNnf(sentence))) variablesOf(each, read);
  return (
    kinds.length > 0 || [...read].some((name) => name === names.count || name === names.self || splitName(name).thread)
  );
}

/** Reads the language of docs/language.md. */
export function readProg(text: string): Program {
  const source = parse(text);
  const declared = declare(source);
  const { variables, initial, kinds: starts } = startOf(declared, source.inits);
  const graph = graphOf(declared);
  const { locations, entries, steps } = graph;
  const locals = new Set(variables.flatMap(({ name, scope }) => (scope === "local" ? name : [])));
  const threads = { graph, locals, scopes: declared.threads.map(({ scope }) => scope) };
  const properties = propertiesOf(source, declared.scope, threads);
  const program = {
    threads: declared.count,
    variables,
    initial,
    locations,
    entry: at(entries, 0),
    steps,
    properties,
    assumes: [],
  };
  const { identities } = declared.scope;
  if (!needsIdentities(program, identities)) return program;
  const kinds = identities.kinds.map((kind, index) => ({
    ...kind,
    entry: at(entries, index),
    initial: at(starts, index),
  }));
  return {
    ...program,
    variables: [...variables, ...identities.variables()],
    identities: identities.names,
    ...(kinds.length > 0 && { kinds, threads: totalOf(kinds) }),
  };
}
