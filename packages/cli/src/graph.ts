import type { ProgramView } from "@proofspace/api";
import { locationName } from "./text/program.ts";
import { printable } from "./text/style.ts";

const MAX_LABEL = 48;
const EDGE_STYLES = { command: "solid", idle: "dotted", failure: "dashed" } as const;

/** A user's text as the inside of a DOT string. Graphviz gives a meaning to backslashes and to HTML entities. */
function escaped(text: string): string {
  const characters = [...printable(text)];
  const short = characters.length > MAX_LABEL ? [...characters.slice(0, MAX_LABEL - 1), "…"] : characters;
  return short.join("").replace(/["\\]/g, "\\$&").replace(/&/g, "&amp;");
}

type Steps = ProgramView["steps"];

/** Graphviz prints the labels of a node's loops over each other, so those loops become one edge. */
function edgesOf(steps: Steps): Steps[] {
  const edges = new Map<string, Steps>();
  for (const [index, step] of steps.entries()) {
    const key = step.source === step.target ? `loop ${step.source}` : `${index}`;
    edges.set(key, [...(edges.get(key) ?? []), step]);
  }
  return [...edges.values()];
}

function showEdge(steps: Steps): string[] {
  const label = steps.map(({ line, text }) => escaped(` ${line}: ${text} `)).join("\\n");
  const classes = [...new Set(steps.map(({ line }) => `line-${line}`))].join(" ");
  const main = steps.find(({ kind }) => kind === "command") ?? steps[0];
  if (!main) return [];
  return [`${main.source} -> ${main.target} [label="${label}", style=${EDGE_STYLES[main.kind]}, class="${classes}"]`];
}

/** One thread's graph in Graphviz's language. An edge's classes give its source lines. */
export function toDot(view: ProgramView): string {
  const nodes = view.locations.map(({ line }, location) => {
    const outline = line === undefined ? ", peripheries=2" : "";
    return `${location} [label="${escaped(locationName(view, location))}"${outline}]`;
  });
  const edges = edgesOf(view.steps).flatMap(showEdge);
  const starts = view.kinds?.map(({ name, entry }, kind) => ({
    node: `start${kind}`,
    arrow: `${entry} [label=" ${escaped(name)} "]`,
  })) ?? [{ node: "start", arrow: `${view.entry}` }];
  const statements = [
    "graph [nodesep=0.4, ranksep=0.3]",
    'node [shape=box, style=rounded, fontname="Courier", fontsize=11, width=0.4, height=0.3]',
    'edge [fontname="Courier", fontsize=11, arrowsize=0.7]',
    ...starts.map(({ node }) => `${node} [shape=point, width=0.08]`),
    ...nodes,
    ...starts.map(({ node, arrow }) => `${node} -> ${arrow}`),
    ...edges,
  ];
  return `digraph thread {\n${statements.map((statement) => `  ${statement};\n`).join("")}}\n`;
}
