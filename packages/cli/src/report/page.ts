import { basename } from "node:path";
import {
  type ClaimOptions,
  type ProgramView,
  type PropertyResult,
  type Result,
  show,
  UnsupportedInput,
} from "@proofspace/api";
import { toSvg } from "../graph.ts";
import { sentence, showChecked, showReason, verdictOf } from "../text/words.ts";
import { framed } from "./frame.ts";
import { type Content, Html, html, prose } from "./html.ts";
import script from "./page.browser.js" with { type: "text" };
import { showProof } from "./proof.ts";
import { showRun } from "./run.ts";
import { showSource } from "./source.ts";

/** Graphviz takes seconds over a larger graph, and nobody could read it. */
const MAX_DRAWN_STEPS = 200;

function list(heading: string, items: readonly string[]): Content {
  return items.length > 0 && html`<h3>${heading}</h3><ul>${items.map((item) => html`<li>${prose(item)}</li>`)}</ul>`;
}

function showGrounds(property: PropertyResult, result: Result, section: string): Content {
  if (property.answer === "MAYBE") {
    const { reason, established, left } = property;
    return html`<p>${prose(showReason(reason))}</p>${list("Established", established)}${list("Left", left)}`;
  }
  const grounds =
    property.answer === "YES" ? showProof(property.proof, result.plugins, section) : showRun(property.run);
  return html`${grounds}<p class="aside">${showChecked(property)}</p>`;
}

function showProperty(property: PropertyResult, index: number, result: Result, view: ProgramView): Html {
  const section = `p${index + 1}`;
  return html`<section class="property" aria-labelledby="${section}">
    <h2 id="${section}"><span class="answer ${property.answer}">${property.answer}</span> ${property.name} ${verdictOf(property, result.threads)}</h2>
    <p class="statement"><code>${property.statement}</code></p>
    <div class="columns">
      ${showSource(view.source, property.answer === "YES" ? property.proof : [], section)}
      <div class="grounds">${showGrounds(property, result, section)}</div>
    </div>
  </section>`;
}

async function showGraph(view: ProgramView): Promise<Html> {
  const svg = view.steps.length <= MAX_DRAWN_STEPS ? await toSvg(view) : undefined;
  const picture = svg
    ? html`<div class="graph" tabindex="0" role="img" aria-label="The locations and steps of one thread">${new Html(svg.slice(svg.indexOf("<svg")))}</div>`
    : html`<p>It has ${view.steps.length} steps, too many to draw here. <code>proofspace show --format svg</code> draws it.</p>`;
  return html`<section><h2>The graph of one thread</h2>${picture}</section>`;
}

function showPage(result: Result, body: Content): string {
  const assumed = result.answer === "YES" && result.assumes.length > 0;
  const page = html`<header>
  <h1><span class="answer ${result.answer}">${result.answer}</span> ${basename(result.file)}</h1>
  <p class="aside">proofspace · ${result.file} · ${result.seconds.toFixed(1)} s</p>
  ${result.reason && html`<p>${prose(showReason(result.reason))}</p>`}
  ${assumed && html`<p>This assumes ${result.assumes.join(" and ")}.</p>`}
  ${list("Warnings", result.warnings.map(sentence))}
</header>
<main>${body}</main>`;
  return framed(`${result.answer}: ${basename(result.file)}`, page, { script });
}

/** Does the slow part before the search, so that the page is quickly made once the time limit is reached. */
export async function preparePage(file: string, options: ClaimOptions): Promise<(result: Result) => string> {
  const view = await show(file, options).catch((error) => {
    if (!(error instanceof UnsupportedInput)) throw error;
  });
  if (!view) return (result) => showPage(result, []);
  const graph = await showGraph(view);
  return (result) => {
    const sections = result.properties.map((property, index) => showProperty(property, index, result, view));
    // A run that ends before it has read the file has no property to show the source under.
    return showPage(result, [sections.length > 0 ? sections : showSource(view.source, [], ""), graph]);
  };
}
