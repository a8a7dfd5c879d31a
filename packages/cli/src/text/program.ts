import type { ProgramView } from "@proofspace/api";
import { indent, printable, table } from "./style.ts";

/** A location's name in the source, or else its number. */
export function locationName({ locations }: ProgramView, location: number): string {
  return locations[location]?.name ?? `L${location}`;
}

function showVariable({ scope, type, name, values, array }: ProgramView["variables"][number]): string {
  const notes = [
    ...(values ?? []).map((value, index) => `${index} is ${value}`),
    ...(array?.initial ? [`initially ${array.initial}`] : []),
  ];
  return [`${scope} ${type} ${name}${array ? `[${array.size ?? ""}]` : ""}`, ...notes].join(", ");
}

export function showProgram(view: ProgramView): string {
  const steps = view.steps.map(({ source, target, line, text, meaning, kind }) => [
    `${locationName(view, source)} -> ${locationName(view, target)}`,
    `line ${line}`,
    text,
    kind === "command" ? meaning : `${meaning} (${kind})`,
  ]);
  const lines = [
    `threads ${view.threads}`,
    ...view.variables.map(showVariable),
    `initially ${view.initial}`,
    ...(view.kinds ?? []).map(
      ({ name, threads, entry, initial }) =>
        `thread ${name}${threads === "any" ? "" : ` * ${threads}`} starts at ${locationName(view, entry)}${initial === "true" ? "" : ` with ${initial}`}`,
    ),
    ...view.assumes.map((assumption) => `assumes ${assumption}`),
    "",
    printable(
      `${view.kinds ? "The" : `Each thread starts at ${locationName(view, view.entry)}. Its`} steps, as written and as understood:`,
    ),
    ...indent(table(steps)),
    "",
    ...view.properties.map(({ name, statement }) => printable(`property ${name}: ${statement}`)),
  ];
  return `${lines.join("\n")}\n`;
}
