import { createHash, randomUUID } from "node:crypto";
import type { LoopHead } from "@proofspace/api";
import { stringify } from "yaml";
import manifest from "../../../../package.json" with { type: "json" };
import { readBytes } from "../files.ts";
import { type Html, html as xml } from "../report/html.ts";
import { printable } from "../text/style.ts";
import { type Task, TERMINATION } from "./task.ts";

/** A run of a task's program that returns to `head` for ever. */
export interface Witness extends Task {
  readonly head: LoopHead;
  readonly hash: string;
  readonly time: string;
}

export function witnessFor(task: Task, head: LoopHead): Witness {
  const hash = createHash("sha256").update(readBytes(task.file)).digest("hex");
  return { ...task, head, hash, time: new Date().toISOString().replace(/\.\d+/, "") };
}

function conjunction(parts: readonly string[]): string {
  return parts.join(" && ") || "1";
}

type Spot = Pick<LoopHead, "line" | "column">;
type Data = Readonly<Record<string, string | number | boolean>>;

/** Declares each key that some node, edge or graph has. */
function keysOf(owner: string, list: readonly Data[]): Html[] {
  return Object.entries(Object.assign({}, ...list)).map(([id, value]) => {
    const type = typeof value === "number" ? "int" : typeof value;
    const fallback = type === "boolean" && xml`<default>false</default>`;
    return xml`<key id="${id}" for="${owner}" attr.name="${id}" attr.type="${type}">${fallback}</key>`;
  });
}

function dataOf(values: Data): Html[] {
  return Object.entries(values).map(([key, value]) => xml`<data key="${key}">${`${value}`}</data>`);
}

function graphml(graph: Data, nodes: Readonly<Record<string, Data>>, edges: readonly [string, string, Data][]): string {
  const edgeData = edges.map(([, , values]) => values);
  const keys = [...keysOf("graph", [graph]), ...keysOf("node", Object.values(nodes)), ...keysOf("edge", edgeData)];
  const elements = [
    ...dataOf(graph),
    ...Object.entries(nodes).map(([id, values]) => xml`<node id="${id}">${dataOf(values)}</node>`),
    ...edges.map(([from, to, values]) => xml`<edge source="${from}" target="${to}">${dataOf(values)}</edge>`),
  ];
  return xml`<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
${keys.map((key) => xml`  ${key}\n`)}  <graph edgedefault="directed">
${elements.map((element) => xml`    ${element}\n`)}  </graph>
</graphml>
`.markup;
}

/** GraphML 1.0. The stem may pass any loop heads before it settles in the cycle head. */
export function toGraphml({ file, dataModel, head, hash, time }: Witness): string {
  const graph: Data = {
    "witness-type": "violation_witness",
    sourcecodelang: "C",
    producer: `${manifest.name} ${manifest.version}`,
    specification: TERMINATION,
    programfile: printable(file),
    programhash: hash,
    architecture: dataModel === "LP64" ? "64bit" : "32bit",
    creationtime: time,
  };
  const nodes = { stem: { entry: true }, head: { cyclehead: true, invariant: conjunction(head.invariant) }, body: {} };
  return graphml(graph, nodes, [
    ["stem", "stem", { enterLoopHead: true }],
    ["stem", "head", { enterLoopHead: true }],
    ["head", "body", { startline: head.line }],
    ["body", "body", { enterLoopHead: true }],
    ["body", "head", { enterLoopHead: true }],
  ]);
}

/** YAML 2.1: the state on arrival at the loop, and then a cycle that passes its head. */
export function toYaml({ file, dataModel, head, hash, time }: Witness): string {
  const segment = (action: string, type: string, constraint: Data, { line, column }: Spot) => ({
    segment: [{ waypoint: { type, action, constraint, location: { file_name: file, line, column } } }],
  });
  const assuming = (action: string, parts: readonly string[], spot: Spot) =>
    segment(action, "assumption", { value: conjunction(parts), format: "c_expression" }, spot);
  const metadata = {
    format_version: "2.1",
    uuid: randomUUID(),
    creation_time: time,
    producer: { name: manifest.name, version: manifest.version },
    task: {
      input_files: [file],
      input_file_hashes: { [file]: hash },
      specification: TERMINATION,
      data_model: dataModel,
      language: "C",
    },
  };
  const content = [
    ...(head.arrivalAt && head.arrival.length > 0 ? [assuming("follow", head.arrival, head.arrivalAt)] : []),
    // A waypoint must hold at every visit, and the recurrent set may hold only at some.
    head.round ? assuming("cycle", [], head.round) : segment("cycle", "branching", { value: "true" }, head),
  ];
  return stringify([{ entry_type: "violation_sequence", metadata, content }], {
    defaultStringType: "QUOTE_DOUBLE",
    defaultKeyType: "PLAIN",
    lineWidth: 0,
  });
}
