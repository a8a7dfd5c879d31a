// The report's script. The page can be read without it.

/** Scrolls a box, and never the page, until an element in it can be seen. */
function reveal(element, box) {
  const [inner, outer] = [element.getBoundingClientRect(), box.getBoundingClientRect()];
  const margin = 2 * inner.height;
  if (inner.top < outer.top + margin) box.scrollTop -= outer.top + margin - inner.top;
  else if (inner.bottom > outer.bottom - margin) box.scrollTop += inner.bottom - outer.bottom + margin;
}

/** Marks the lines that a step is about, in its section's source and in the graph. */
function markLines(step, scroll) {
  for (const element of document.querySelectorAll(".marked")) element.classList.remove("marked");
  const source = step.closest(".property").querySelector(".source");
  for (const line of step.dataset.lines.split(" ").filter(Boolean)) {
    source.querySelector(`[data-line="${line}"]`)?.classList.add("marked");
    for (const edge of document.querySelectorAll(`.graph .line-${line}`)) edge.classList.add("marked");
  }
  const first = source.querySelector(".marked");
  if (first && scroll) reveal(first, source);
}

function animate(stepper) {
  const rows = [...stepper.querySelectorAll("tr[data-changes]")];
  const changes = rows.map((row) => JSON.parse(row.dataset.changes));
  let current = 0;

  function goTo(index) {
    rows[current].removeAttribute("aria-current");
    current = Math.max(0, Math.min(rows.length - 1, index));
    const row = rows[current];
    row.setAttribute("aria-current", "step");
    const state = new Map(changes.slice(0, current + 1).flat());
    const changed = new Map(current === 0 ? [] : changes[current]);
    for (const entry of stepper.querySelectorAll("[data-name]")) {
      const { name } = entry.dataset;
      entry.lastElementChild.textContent = state.get(name) ?? state.get(name.replace(/\[.*/, "[*]"));
      entry.classList.toggle("changed", changed.has(name));
    }
    const where = row.closest(".loop") ? ", in the loop" : "";
    stepper.querySelector("output").textContent = `Step ${current} of ${rows.length - 1}${where}`;
    markLines(row, true);
    reveal(row, stepper.querySelector(".lanes"));
  }

  function move(key) {
    const targets = { ArrowLeft: current - 1, ArrowUp: current - 1, ArrowRight: current + 1, ArrowDown: current + 1 };
    const target = { ...targets, Home: 0, End: rows.length - 1 }[key];
    if (target !== undefined) goTo(target);
    return target !== undefined;
  }

  stepper.addEventListener("click", ({ target }) => {
    const index = rows.indexOf(target.closest("tr"));
    if (index >= 0) goTo(index);
    else move(target.dataset.move);
  });
  goTo(0);
  return move;
}

/** How much of an element's height is in the window. It is negative for one that is outside. */
function overlap(element) {
  const { top, bottom } = element.getBoundingClientRect();
  return Math.min(bottom, innerHeight) - Math.max(top, 0);
}

const moves = new Map([...document.querySelectorAll(".stepper")].map((stepper) => [stepper, animate(stepper)]));

// Left and right need no focus: they step the run that is most in view. The keys that scroll the page do need it.
document.addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  const [nearest] = /^Arrow(Left|Right)$/.test(event.key)
    ? [...moves.keys()].sort((a, b) => overlap(b) - overlap(a))
    : [];
  const stepper = event.target.closest(".stepper") ?? nearest;
  if (!moves.get(stepper)?.(event.key)) return;
  event.preventDefault();
  if (overlap(stepper) < 0) stepper.scrollIntoView();
});
document.querySelector(".property:first-child .stepper")?.focus({ preventScroll: true });

for (const step of document.querySelectorAll(".step")) {
  step.addEventListener("focus", () => markLines(step, true));
  step.addEventListener("pointerenter", () => markLines(step, false));
}
