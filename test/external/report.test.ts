import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, expect, test } from "vitest";
import { COLLATZ, proofspace, scratch } from "../command.ts";

const { file } = scratch();
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
afterAll(() => browser.close());

/** Opens the report of a run. `troubles` gathers errors, and requests for anything but the page. */
async function report(...words: string[]) {
  const path = file("report.html");
  await proofspace(["prove", ...words, "--report", path]);
  const [page, url] = [await browser.newPage(), pathToFileURL(path).href];
  const troubles: string[] = [];
  page.on("request", (request) => request.url() === url || troubles.push(request.url()));
  page.on("pageerror", (error) => troubles.push(error.message));
  page.on("console", (message) => troubles.push(message.text()));
  await page.goto(url);
  return { page, troubles };
}

test("a YES shows facts at their lines, the steps and the graph, in light and dark", async () => {
  const { page, troubles } = await report("benchmarks/parameterized/ticket-lock.prog");
  expect(await page.textContent("h1")).toBe("YES ticket-lock.prog");
  expect(await page.textContent('[data-line="8"] + .notes')).toContain("m(i)");
  expect(await page.locator(".source .rank").count()).toBeGreaterThan(0);
  expect(await page.textContent(".graph svg")).toContain("7: m = t++");

  for (let presses = 0; (await page.locator(".line.marked").count()) === 0; presses++) {
    expect(presses).toBeLessThan(30);
    await page.keyboard.press("Tab");
  }
  expect(await page.locator(".step:focus").count()).toBe(1);
  expect(await page.locator(".graph .marked").count()).toBeGreaterThan(0);

  const background = () => page.evaluate("getComputedStyle(document.body).backgroundColor");
  const light = await background();
  await page.emulateMedia({ colorScheme: "dark" });
  expect(await background()).not.toBe(light);
  await page.setViewportSize({ width: 400, height: 800 });
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(400);
  expect(troubles).toEqual([]);
});

test("a NO can be stepped through by keyboard and by mouse", async () => {
  const { page, troubles } = await report("benchmarks/parameterized/ticket-read-then-write.prog");
  expect(await page.locator("thead th").allTextContents()).toEqual(["Thread 1", "Thread 2", "Changes"]);
  expect(await page.textContent(".statement")).toMatch(/^This claim is false: fair/);
  await page.click("h1");
  await page.keyboard.press("ArrowRight");
  expect(await page.textContent("output")).toMatch(/^Step 1 of/);
  await page.reload();
  while ((await page.locator(".state .changed").count()) === 0) await page.keyboard.press("ArrowRight");
  expect(await page.locator('.changed[data-name="t"] dd').textContent()).toBe("1");
  expect(await page.textContent(".line.marked")).toContain("t = m + 1");
  await page.keyboard.press("End");
  expect(await page.locator(".loop [aria-current]").count()).toBe(1);
  await page.click("text=Start >> nth=0");
  expect(await page.textContent("output")).toMatch(/^Step 0 of/);
  expect(await page.textContent('[data-name="t"] dd')).toBe("0");
  expect(troubles).toEqual([]);
});

test("the labels of several loops on one node keep apart", async () => {
  const text = "global int x = 0\nwhile (true):\n  atomic:\n    await x < 9\n    if (*): x++\n    else: x--\n";
  const { page } = await report(file("loops.prog", text));
  const boxes = await Promise.all((await page.locator(".graph .edge text").all()).map((label) => label.boundingBox()));
  const middles = boxes.map((box) => (box ? box.y + box.height / 2 : Number.NaN)).sort((a, b) => a - b);
  expect(middles).toHaveLength(3);
  for (const [index, middle] of middles.slice(1).entries()) expect(middle - (middles[index] ?? 0)).toBeGreaterThan(10);
});

test("a MAYBE says why, and markup in the source stays text", async () => {
  const markup = '</code></script><img src="x" onerror="console.log(1)">';
  const { page, troubles } = await report(file("<b>&amp;.prog", `// ${markup}\n${COLLATZ}`), "--timeout", "4");
  expect(await page.textContent("h1")).toBe("MAYBE <b>&amp;.prog");
  expect(await page.textContent("header")).toMatch(/limit|rank/);
  expect(await page.textContent(".source")).toContain(markup);
  expect(await page.locator("img, b").count()).toBe(0);
  expect(troubles).toEqual([]);
});
