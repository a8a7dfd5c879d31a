import type { Run, RunStep, Value } from "@proofspace/api";
import { nameOfThread, nameOfValue, outcomeOf, showStep, showValues } from "../text/words.ts";
import { type Html, html, prose } from "./html.ts";

function changesOf(values: readonly Value[]): string {
  return JSON.stringify(values.map((value) => [nameOfValue(value), value.value]));
}

function showRow(step: RunStep, lanes: readonly number[]): Html {
  const text =
    step.kind === "step"
      ? html`<span class="number">${step.line}</span> <code>${showStep(step)}</code>`
      : html`<em>${step.text}</em>`;
  return html`<tr data-lines="${step.line}" data-changes="${changesOf(step.changes)}" data-thread="${step.thread}">
    ${lanes.map((thread) => html`<td>${thread === step.thread && text}</td>`)}
    <td class="changes"><code>${showValues(step.changes)}</code></td>
  </tr>`;
}

/** A run with one lane for each thread that moves. The page's script steps through its rows. */
export function showRun(run: Run): Html {
  const { threads, initial, stem, loop, remarks = [] } = run;
  const lanes = [...new Set([...stem, ...(loop?.steps ?? [])].map(({ thread }) => thread))].sort((a, b) => a - b);
  const span = lanes.length + 1;
  const first = new Map(initial.map((value) => [nameOfValue(value), value.value]));
  const changed = [...stem, ...(loop?.steps ?? [])].flatMap(({ changes }) => changes.map(nameOfValue));
  const values = [...new Set([...first.keys(), ...changed])].map(
    (name) => html`<div data-name="${name}"><dt>${name}</dt><dd>${first.get(name) ?? ""}</dd></div>`,
  );
  return html`<div class="stepper" tabindex="0" role="group" aria-label="The run. The arrow keys, Home and End step through it.">
    ${remarks.map((remark) => html`<p class="remark">${prose(remark)}</p>`)}
    <div class="controls">
      <button type="button" data-move="Home">Start</button>
      <button type="button" data-move="ArrowLeft">← Back</button>
      <button type="button" data-move="ArrowRight">Next →</button>
      <button type="button" data-move="End">End</button>
      <output aria-live="polite"></output>
    </div>
    <dl class="state" aria-label="Values">${values}</dl>
    <div class="lanes"><table>
      <thead><tr>${lanes.map((thread) => html`<th scope="col">${threads === 1 ? "Step" : `Thread ${nameOfThread(run, thread)}`}</th>`)}<th scope="col">Changes</th></tr></thead>
      <tbody>
        <tr data-lines="" data-changes="${changesOf(initial)}"><td colspan="${span}"><em>Start</em></td></tr>
        ${stem.map((step) => showRow(step, lanes))}
      </tbody>
      ${loop && html`<tbody class="loop"><tr><th scope="rowgroup" colspan="${span}">↻ Then for ever</th></tr>${loop.steps.map((step) => showRow(step, lanes))}</tbody>`}
    </table></div>
    <p>${prose(loop?.because ?? outcomeOf(run))}</p>
  </div>`;
}
