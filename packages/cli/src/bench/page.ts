import { framed } from "../report/frame.ts";
import { type Html, html } from "../report/html.ts";
import { ALONE_COLUMNS, byPlugin, scoresAlone } from "./alone.ts";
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

function aloneTable(results: Results): Html | undefined {
  const rows = scoresAlone(results).map(
    ([plugin, ...counts]) => html`<tr><th>${plugin}</th>${counts.map((each) => html`<td>${each}</td>`)}</tr>`,
  );
  if (rows.length === 0) return undefined;
  return html`<h2>Each plug-in alone</h2><table class="scores"><tr>${ALONE_COLUMNS.map((column) => html`<th>${column}</th>`)}</tr>${rows}</table>`;
}

/** A self-contained page on one run, or on two side by side. Each plug-in that ran alone counts as a run. */
export function showBenchPage(results: readonly Results[]): string {
  const runs = results.flatMap(byPlugin);
  const body = html`<h1>Benchmark results</h1>
${scoreTable(runs)}
${results.map(aloneTable)}
<h2>Cactus plot</h2>
${cactusPlot(runs)}
<h2>Problems</h2>
${problemTable(runs)}`;
  return framed("Benchmark results", body, { styles });
}
