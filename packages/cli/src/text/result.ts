import type { CheckResult, PropertyResult, Result, Undecided } from "@proofspace/api";
import { showProof, WIDTH } from "./proof.ts";
import { showRun } from "./run.ts";
import { indent, paintAnswer, printable, type Style, wrap } from "./style.ts";
import { showAssumptions, showChecked, showReason, showThreads, verdictOf } from "./words.ts";

const MAX_PROOF_LINES = 200;

function bullets(heading: string, items: readonly string[]): string[] {
  const lines = items.flatMap((item) => wrap(item, WIDTH).map((line, index) => (index === 0 ? "- " : "  ") + line));
  return items.length === 0 ? [] : [heading, ...indent(lines)];
}

function showUndecided({ reason, established, left }: Undecided, result: Result): string[] {
  const why = reason.text === result.reason?.text ? [] : wrap(showReason(reason), WIDTH);
  return [...why, ...bullets("Established:", established), ...bullets("Left:", left)];
}

function showGrounds(property: PropertyResult, result: Result, style: Style): string[] {
  if (property.answer === "MAYBE") return showUndecided(property, result);
  const checked = ["", style.dim(showChecked(property))];
  if (property.answer === "NO") return [...showRun(property.run, style), ...checked];
  const lines = showProof(property.proof, result.plugins, style);
  const cut = `(${lines.length - MAX_PROOF_LINES} more lines; --report and --json give the whole proof)`;
  return [...lines.slice(0, MAX_PROOF_LINES), ...(lines.length > MAX_PROOF_LINES ? [cut] : []), ...checked];
}

/** What follows a verdict. A statement that does not hold must not read as a finding. */
function showStatement({ answer, statement }: Pick<PropertyResult, "answer" | "statement">): string {
  return `${answer === "YES" ? ":" : ". It claims:"} ${printable(statement)}`;
}

/** The answer alone on the first line, and then its explanation. */
export function showResult(result: Result, style: Style): string {
  const sections = result.properties.map((property) => {
    const heading = style.bold(`${printable(property.name)} ${verdictOf(property, result.threads)}`);
    const grounds = showGrounds(property, result, style);
    return [heading + showStatement(property), ...(grounds.length > 0 ? ["", ...indent(grounds)] : [])];
  });
  for (const { text, run } of result.caveats ?? []) {
    sections.push([...wrap(`Warning: ${text}.`, WIDTH).map(style.yellow), "", ...indent(showRun(run, style))]);
  }
  const lines = [
    paintAnswer(result.answer, style),
    ...(result.reason ? [printable(showReason(result.reason))] : []),
    ...showAssumptions(result),
    ...sections.flatMap((section, index) => (index === 0 ? section : ["", ...section])),
  ];
  return `${lines.join("\n")}\n`;
}

function showCheckGrounds(result: CheckResult): string[] {
  if (result.answer === "INVALID") return [printable(result.cause)];
  if (result.answer === "MAYBE") return [printable(result.reason.text)];
  const { answer, threads, properties } = result.claim;
  const claims = properties.map((property) => {
    const scope = property.answer === "NO" && threads === "any" ? "some number of threads" : showThreads(threads);
    return `${printable(property.name)} ${property.answer === "YES" ? "holds" : "fails"} for ${scope}${showStatement(property)}`;
  });
  return [
    `The claim is ${answer}.`,
    ...claims,
    ...showAssumptions(result.claim),
    `Obligations discharged: ${result.obligations}.`,
  ];
}

export function showCheck(result: CheckResult, style: Style): string {
  return `${[paintAnswer(result.answer, style), ...showCheckGrounds(result)].join("\n")}\n`;
}
