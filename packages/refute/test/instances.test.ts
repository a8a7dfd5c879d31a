import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { runInline } from "../../core/test/inline.ts";
import { benchmark, questionOf } from "../../core/test/questions.ts";
import { explicitSearch } from "../src/explicit/engine.ts";

const traps = readFileSync(new URL("../../../benchmarks/array-traps/expected.tsv", import.meta.url), "utf8");
const failing = [...traps.matchAll(/^(\S+)\tNO\t.*?N = (\d+)(.*)/gm)].map(
  ([, file, least, rest]) => [file, Number(least), rest.includes("Only bounds") ? { property: "bounds" } : {}] as const,
);

test.each(failing)("%s fails first with %i threads", async (file, least, options) => {
  const { evidence } = await runInline(explicitSearch, await benchmark(`array-traps/${file}`, options), { work: 3e6 });
  expect(evidence).toMatchObject({ kind: "counterexample", threads: least });
});

test.each<[string, number, string]>([
  ["cells that start at any value", 2, "global int a[N]\nassert a[0] <= a[self]"],
  ["a size that is itself arbitrary", 1, "global nat n\nglobal bool a[n]\ninit n == 3\nassert a[0] || !a[2]"],
  ["an invariant that a rare input breaks", 1, "global int x, y = 0\ny = 3 * x + 1\ninvariant p: y != 1000003"],
  [
    "a loop behind a narrow test",
    1,
    "global int a[N], x\nx = nondet()\nif (7 * x + a[0] == 5005 && a[0] == x - 3):\n  while (true): skip",
  ],
  ["a far cell of an unbounded array", 1, "global int a[]\nassert a[1000] == 0"],
  ["a choice that is bounded by a cell", 1, "global int a[1] = 777\nlocal int v\nv = nondet()\nassert v != a[0]"],
  [
    "a witness that only the property tells apart",
    3,
    "while (true): @go skip\nproperty p: fair -> forall i. F {i < 2}",
  ],
  [
    "a thread that an array of the property tells apart",
    2,
    "global int a[N] = 0\nlocal int m = 0\na[0] = 1\nm = 1\ninvariant p: forall i. m(i) <= a[i]",
  ],
  ["a loop over cells whose values grow", 1, "global int a[N] = 1\nwhile (a[self] > 0): a[(self + 1) % N] += N"],
  [
    "tickets that grow while a thread starves",
    2,
    "global nat number[N] = 0\nglobal nat next = 0\nwhile (true):\n  number[self] = next++\n  await self == 0\n  @enter skip\nproperty p: fair -> forall i. G F {at(i, enter) && number[i] < next}",
  ],
  [
    "two kinds whose counter grows",
    3,
    "global int x = 1\nthread up:\n  while (x > 0): x += count(down) - count(up) - 1\nthread down:\n  skip",
  ],
])("%s", async (_, least, text) => {
  const { evidence } = await runInline(explicitSearch, await questionOf(text), { work: 2e6 });
  expect(evidence).toMatchObject({ kind: "counterexample", threads: least });
});
