import type { Fact, ProofStep } from "@proofspace/api";
import { type Html, html } from "./html.ts";

/** More notes than this on one line are folded. */
const OPEN_NOTES = 3;
/** The page is made after the search, in the second that the time limit leaves. */
const MAX_LINES = 20_000;

interface Note extends Fact {
  /** The number of the proof's step that states it. */
  readonly step: string;
}

function notesOf(steps: readonly ProofStep[], prefix = ""): Note[] {
  return steps.flatMap((step, index) => {
    const number = `${prefix}${index + 1}`;
    const own = step.facts.filter(({ kind }) => kind !== "condition").map((fact) => ({ ...fact, step: number }));
    return [...own, ...notesOf(step.steps, `${number}.`)];
  });
}

/** An invariant stands at each of its lines and a rank at its first. What has no line stands at 0, above the source. */
function notesByLine(proof: readonly ProofStep[]): Map<number, Note[]> {
  const byLine = new Map<number, Note[]>();
  for (const note of notesOf(proof).sort((a, b) => Number(b.kind === "rank") - Number(a.kind === "rank"))) {
    const lines = note.lines.length === 0 ? [0] : note.kind === "rank" ? note.lines.slice(0, 1) : note.lines;
    for (const line of lines) byLine.get(line)?.push(note) ?? byLine.set(line, [note]);
  }
  return byLine;
}

function showNotes(notes: readonly Note[], section: string): Html | undefined {
  if (notes.length === 0) return undefined;
  const rows = notes.map(
    ({ kind, text, where, step }) =>
      html`<div class="note ${kind}"><a href="#${section}-${step}" tabindex="-1">${kind} (step ${step})</a> <span class="where">${where && `${where}:`}</span> <code>${text}</code></div>`,
  );
  const folded = rows.length > OPEN_NOTES + 1 ? rows.splice(OPEN_NOTES) : [];
  return html`<div class="notes">${rows}${folded.length > 0 && html`<details><summary>${folded.length} more</summary>${folded}</details>`}</div>`;
}

/** The source, with the invariants and ranks of a proof under their lines. */
export function showSource(source: readonly string[], proof: readonly ProofStep[], section: string): Html {
  const notes = notesByLine(proof);
  const count = source.length - Number(source.at(-1) === "");
  const cut = count > MAX_LINES && html`<p class="aside">${count - MAX_LINES} more lines are left out.</p>`;
  const lines = source
    .slice(0, Math.min(count, MAX_LINES))
    .map(
      (text, index) =>
        html`<div class="line" data-line="${index + 1}"><span class="number">${index + 1}</span><code>${text}</code></div>${showNotes(notes.get(index + 1) ?? [], section)}`,
    );
  return html`<div class="source" tabindex="0" role="region" aria-label="Source">${showNotes(notes.get(0) ?? [], section)}${lines}${cut}</div>`;
}
