// The JSON lines that a plug-in in another language reads and writes. docs/plugin-protocol.schema.json describes them.
import { demand, type Formula, Rejection, type Term } from "@proofspace/logic";
import type { Transition } from "@proofspace/program";
import { type Call, type Profile, profileFault, type Response } from "./calls.ts";
import { rebuildFinding } from "./rebuild.ts";
import { toSmtlib } from "./scripts.ts";

export const PROTOCOL = 1;
const QUOTED_LENGTH = 60;

/** Numbers are strings, for most readers of JSON round a large one. */
function termToJson({ constant, summands }: Term): object {
  return {
    constant: `${constant}`,
    summands: summands.map(({ coefficient, key, operation }) => ({
      coefficient: `${coefficient}`,
      ...(operation
        ? { operator: operation.operator, operands: operation.operands.map(termToJson) }
        : { variable: key }),
    })),
  };
}

function formulaToJson(formula: Formula): object {
  if ("operands" in formula) return { kind: formula.kind, operands: formula.operands.map(formulaToJson) };
  if (formula.kind === "proposition") throw new RangeError("a problem has no Boolean unknowns");
  return { kind: formula.kind, term: termToJson(formula.term) };
}

function stepToJson(step: Transition): object {
  const updates = Object.fromEntries([...step.updates].map(([name, value]) => [name, termToJson(value)]));
  return { ...step, guard: formulaToJson(step.guard), updates };
}

export function requestLine(id: number, { problem }: Call, seconds: number): string {
  const { variables, facts, entries, edges } = problem;
  const json = {
    variables,
    facts: facts.map(formulaToJson),
    entries: entries.map(stepToJson),
    edges: edges.map(stepToJson),
  };
  return `${JSON.stringify({ id, seconds, problem: json, smtlib: toSmtlib(problem) })}\n`;
}

function objectIn(line: string): Readonly<Record<string, unknown>> {
  try {
    const value: unknown = JSON.parse(line);
    if (typeof value === "object" && value !== null && !Array.isArray(value)) return value as Record<string, unknown>;
  } catch {
    // It is refused below.
  }
  throw new Rejection(`it printed ${JSON.stringify(line.slice(0, QUOTED_LENGTH))}, which is no JSON object`);
}

/** Reads a plug-in's first line. Throws a `Rejection` if it is not as the protocol has it. */
export function readGreeting(line: string): Profile {
  const fields = objectIn(line);
  demand(fields.protocol === PROTOCOL, `its first line must say "protocol": ${PROTOCOL}`);
  const fault = profileFault(fields);
  demand(fault === undefined, `in its first line, ${fault}`);
  const { name, proves, effort } = fields as unknown as Profile;
  return { name, proves, effort };
}

/** Reads the answer to a request. Throws a `Rejection` if the line is none, as the two sides are then out of step. */
export function readResponse(line: string, id: number, { problem }: Call, proves: Profile["proves"]): Response {
  const fields = objectIn(line);
  demand(fields.id === id, `its answer must repeat the request's "id": ${id}`);
  if (typeof fields.error === "string")
    return { fault: `it reported an error: ${fields.error.slice(0, 5 * QUOTED_LENGTH)}` };
  if (fields.finding === undefined) return { fault: 'its answer has no "finding", which may be null' };
  try {
    return fields.finding === null ? {} : { finding: rebuildFinding(fields.finding, proves, problem, "json") };
  } catch (error) {
    if (error instanceof Rejection) return { fault: error.message };
    throw error;
  }
}
