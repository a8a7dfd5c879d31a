import { outgoing, type Program } from "@proofspace/program";

/** The line at which a thread stands in each location: that of the step that it takes next. None at the end. */
export function locationLines({ locations, steps }: Program): (number | undefined)[] {
  const moving = steps.filter(({ kind }) => kind !== "idle");
  return outgoing(locations.length, moving).map(([next]) => next?.position.line);
}

/** The locations of a transition system go by their names. Elsewhere few have one, and lines say more. */
export function locationNames({ locations }: Program): (string | undefined)[] {
  const allNamed = locations.every(({ name }) => name !== undefined && name !== "exit");
  return locations.map(({ name }) => (allNamed ? name : undefined));
}
