import { framed } from "../report/frame.ts";
import { type Html, html } from "../report/html.ts";
import { cactusPlot } from "./cactus.ts";
import styles from "./page.css" with { type: "text" };
import { nameOf } from "./problems.ts";
import { count, mergeRows, OUTCOMES, type Results, type Row } from "./results.ts";
import { medianTime, showOutcome, showSeconds } from "./text.ts";

function scoreTable(runs: readonly Results[]): Html {
  const rows = runs.map(
    (run, index) =>
      html`<tr><th class="run${index}">${run.label}</th>${OUTCOMES.map((outcome) => html`<td>${count(run, outcome)}</td>`)}<td>${medianTime(run)}</td></tr>`,
  );
  return html`<table class="scores"><tr><th>run</th>${OUTCOMES.map((outcome) => html`<th>${outcome}</th>`)}<th>median when solved</th></tr>${rows}</table>`;
}

function cellsOf(row: Row | undefined): Html {
  if (!row) return html`<td></td><td></td>`;
  return html`<td class="${row.outcome}" title="${row.detail}">${showOutcome(row)}</td><td>${showSeconds(row.seconds)}</td>`;
}

function problemTable(runs: readonly Results[]): Html {
  const indexes = runs.map(({ rows }) => new Map(rows.map((row) => [nameOf(row), row])));
  const rows = mergeRows(runs.flatMap((run) => run.rows)).map(
    (row) =>
      html`<tr><td>${nameOf(row)}</td><td>${row.expected}</td>${indexes.map((index) => cellsOf(index.get(nameOf(row))))}</tr>\n`,
  );
  const labels = runs.map(({ label }, index) => html`<th colspan="2" class="run${index}">${label}</th>`);
  return html`<table class="scores"><tr><th>problem</th><th>expected</th>${labels}</tr>\n${rows}</table>`;
}

/** A self-contained page on one run, or on two side by side. */
export function showBenchPage(runs: readonly Results[]): string {
  const body = html`<h1>Benchmark results</h1>
${scoreTable(runs)}
<h2>Cactus plot</h2>
${cactusPlot(runs)}
<h2>Problems</h2>
${problemTable(runs)}`;
  return framed("Benchmark results", body, { styles });
}
