import type { Caveat, ProgramView, PropertyResult, Result } from "@proofspace/api";
import { toDot } from "../graph.ts";
import { sentence, showAssumptions, showChecked, showReason, verdictOf } from "../text/words.ts";
import { scripted } from "./frame.ts";
import { type Content, Html, html, prose } from "./html.ts";
import script from "./page.browser.js" with { type: "text" };
import { showProof } from "./proof.ts";
import { showRun } from "./run.ts";
import { showSource } from "./source.ts";

/** Graphviz takes seconds over a larger graph, and nobody could read it. */
const MAX_DRAWN_STEPS = 200;

/** A statement that does not hold must not read as a finding. */
const CAPTIONS = { YES: "", NO: "This claim is false: ", MAYBE: "This claim was neither proved nor refuted: " };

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
    <p class="statement">${CAPTIONS[property.answer]}<code>${property.statement}</code></p>
    <div class="columns">
      ${showSource(view.source, property.answer === "YES" ? property.proof : [], section)}
      <div class="grounds">${showGrounds(property, result, section)}</div>
    </div>
  </section>`;
}

function showCaveat({ text, run }: Caveat, view: ProgramView): Html {
  return html`<section class="property caveat">
    <h2><span class="answer MAYBE">Warning</span></h2>
    <p>${prose(sentence(text))}</p>
    <div class="columns">${showSource(view.source, [], "")}<div class="grounds">${showRun(run)}</div></div>
  </section>`;
}

function showGraph(view: ProgramView, svg: string | undefined): Html {
  const why =
    view.steps.length > MAX_DRAWN_STEPS
      ? `It has ${view.steps.length} steps, too many to draw here.`
      : "The run ended before it was drawn.";
  const picture = svg
    ? html`<div class="graph" tabindex="0" role="img" aria-label="The locations and steps of one thread">${new Html(svg.slice(svg.indexOf("<svg")))}</div>`
    : html`<p>${why} <code>proofspace show --format svg</code> draws it.</p>`;
  return html`<section><h2>The graph of one thread</h2>${picture}</section>`;
}

function showPage(result: Result, body: Content): Promise<string> {
  const name = result.file.replace(/^.*\//s, "");
  const page = html`<header>
  <h1><span class="answer ${result.answer}">${result.answer}</span> ${name}</h1>
  <p class="aside">proofspace · ${result.file} · ${result.seconds.toFixed(1)} s</p>
  ${result.reason && html`<p>${prose(showReason(result.reason))}</p>`}
  ${showAssumptions(result).map((text) => html`<p>${text}</p>`)}
  ${list("Warnings", result.warnings.map(sentence))}
</header>
<main>${body}</main>`;
  return scripted(`${result.answer}: ${name}`, page, script);
}

/** The graph that the page shows, in Graphviz's language. */
export function graphOf(view: ProgramView): string | undefined {
  return view.steps.length <= MAX_DRAWN_STEPS ? toDot(view) : undefined;
}

/** The page of one run. `svg` is the drawing of `graphOf(view)`. */
export function showReport(result: Result, view: ProgramView | undefined, svg: string | undefined): Promise<string> {
  if (!view) return showPage(result, html`<p>The run ended before the program was read.</p>`);
  const sections = result.properties.map((property, index) => showProperty(property, index, result, view));
  // A run that ends before its search has no property to show the source under.
  return showPage(result, [
    sections.length > 0 ? sections : showSource(view.source, [], ""),
    result.caveats?.map((caveat) => showCaveat(caveat, view)),
    showGraph(view, svg),
  ]);
}
