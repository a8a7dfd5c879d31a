import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { basename, extname, join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, expect, test } from "vitest";
import { COLLATZ } from "../command.ts";

execFileSync("npm", ["run", "playground"]);

// It knows no special header, and no type for WebAssembly.
const TYPES: Record<string, string> = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
const served: string[] = [];
const server = createServer(async ({ url = "" }, response) => {
  served.push(url);
  const file = join("packages/playground/dist", basename(url));
  const body = url.startsWith("/some/folder/") && (await readFile(file).catch(() => undefined));
  response.writeHead(body ? 200 : 404, { "Content-Type": TYPES[extname(url)] ?? "application/octet-stream" });
  response.end(body || "");
}).listen(0, "127.0.0.1");
await once(server, "listening");
const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
const context = await browser.newContext();
context.setDefaultTimeout(100_000);
afterAll(async () => {
  await browser.close();
  server.close();
});

const troubles: string[] = [];
context.on("request", (request) => request.url().startsWith(origin) || troubles.push(request.url()));
context.on("weberror", (error) => troubles.push(error.error().message));

async function open(name: string, text = readFileSync(join("benchmarks", name), "utf8")) {
  for (const earlier of context.pages()) await earlier.close();
  const page = await context.newPage();
  const code = Buffer.from(text).toString("base64url");
  await page.goto(`${origin}/some/folder/index.html#name=${basename(name)}&code=${code}`);
  const answer = () => page.locator("#answer:not(:empty)").textContent();
  return { page, answer, report: page.frameLocator("#report") };
}

test("it proves the ticket lock and the bakery, and fetches Z3 once and nothing from elsewhere", async () => {
  const { page, answer, report } = await open("parameterized/ticket-lock.prog");
  expect(await answer()).toBe("YES");
  expect(await report.locator(".graph svg").textContent()).toContain("m = t++");
  await page.waitForSelector("#loading", { state: "detached" });
  expect(await (await open("classics/bakery-atomic-max.prog")).answer()).toBe("YES");
  expect(served.filter((url) => url.endsWith(".wasm"))).toHaveLength(1);
  expect(troubles).toEqual([]);
});

test("it refutes a deadlock in C, with a run to step through", async () => {
  const { page, answer, report } = await open("c-threads-own/lock-order.c");
  expect(await answer()).toBe("NO");
  await report.locator("h1").click();
  await page.keyboard.press("ArrowRight");
  expect(await report.locator("output").textContent()).toMatch(/^Step 1 of/);
  await page.setViewportSize({ width: 380, height: 800 });
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(380);
});

test("Stop gives MAYBE, an edit clears the answer, and a fault is underlined", async () => {
  const { page, answer } = await open("collatz.prog", COLLATZ);
  await page.locator("#stop:enabled").click();
  expect(await answer()).toBe("MAYBE");
  await page.click(".cm-content");
  await page.keyboard.press("Control+End");
  await page.keyboard.insertText("\nstranger = 1");
  expect(await page.locator(".cm-lintRange-error").textContent()).toBe("stranger");
  expect(await page.textContent("#answer")).toBe("");
});

test("a link holds any text, which stays text", async () => {
  const text = "# ∀ <img src=x onerror=alert(1)> ???>>>\nthreads 1\nglobal int x = 0\nx = 1\n";
  const { page, answer, report } = await open("x.prog", text);
  expect(await answer()).toBe("YES");
  expect(await report.locator(".source").textContent()).toContain("<img src=x");
  await page.click("#share");
  const code = new URLSearchParams(new URL(page.url()).hash.slice(1)).get("code") ?? "";
  expect(Buffer.from(code, "base64url").toString()).toBe(text);
  await page.evaluate('location.hash = "code=*"');
  await page.getByText("the link is damaged").waitFor();
});

test("a race can be played by hand", async () => {
  const { page } = await open("race.prog", "threads any\nglobal int x = 0\nlocal int t = 0\nt = x\nx = t + 1\n");
  await page.click("#show-steps");
  for (const [done, thread] of [1, 2, 1, 2].entries()) {
    await page.click(`.thread:nth-child(${thread}) button`);
    await page.waitForSelector(`#state li:nth-child(${done + 1})`);
  }
  expect(await page.textContent("#state > .values")).toBe("x = 1");
  expect(await page.getByText("It has finished.").count()).toBe(2);
  await page.click("#undo");
  expect(await page.textContent(".thread:nth-child(2) button")).toContain("x = t + 1");
  expect(troubles).toEqual([]);
});
