import type { ProgramView } from "@proofspace/api";
import { locationName } from "./text/program.ts";
import { printable } from "./text/style.ts";

const MAX_LABEL = 48;
const EDGE_STYLES = { command: "solid", idle: "dotted", failure: "dashed" } as const;

/** A user's text as a DOT string. Graphviz gives a meaning to backslashes and to HTML entities. */
function label(text: string): string {
  const characters = [...printable(text)];
  const short = characters.length > MAX_LABEL ? [...characters.slice(0, MAX_LABEL - 1), "…"] : characters;
  return `"${short.join("").replace(/["\\]/g, "\\$&").replace(/&/g, "&amp;")}"`;
}

/** One thread's graph in Graphviz's language. An edge's class gives its source line. */
export function toDot(view: ProgramView): string {
  const nodes = view.locations.map(({ line }, location) => {
    const outline = line === undefined ? ", peripheries=2" : "";
    return `${location} [label=${label(locationName(view, location))}${outline}]`;
  });
  const edges = view.steps.map(
    ({ source, target, kind, line, text }) =>
      `${source} -> ${target} [label=${label(` ${line}: ${text} `)}, style=${EDGE_STYLES[kind]}, class="line-${line}"]`,
  );
  const statements = [
    "graph [nodesep=0.4, ranksep=0.3]",
    'node [shape=box, style=rounded, fontname="Courier", fontsize=11, width=0.4, height=0.3]',
    'edge [fontname="Courier", fontsize=11, arrowsize=0.7]',
    "start [shape=point, width=0.08]",
    ...nodes,
    `start -> ${view.entry}`,
    ...edges,
  ];
  return `digraph thread {\n${statements.map((statement) => `  ${statement};\n`).join("")}}\n`;
}
