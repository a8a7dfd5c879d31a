import type { Replay } from "@proofspace/certificate";
import { at, groupBy } from "@proofspace/logic";
import { type Instance, kindsOf, type Program } from "@proofspace/program";
import { stepsIn } from "./remarks.ts";
import { listed, showLines, sortedLines } from "./words.ts";

/** Says of an endless run of C whether it is a deadlock, a starvation or a livelock, and who waits for whom. */
export function hangs(program: Program, instance: Instance, { stem, rounds }: Replay): string[] {
  const loop = stepsIn(rounds.flat());
  const events = [...stepsIn(stem), ...loop];
  const named = (thread: number) => `${thread} (${at(kindsOf(program), at(instance.kinds, thread - 1)).name})`;
  const writers = (variable: string, among: typeof loop) => among.filter(({ step }) => step.updates.has(variable));
  const byThread = [...groupBy(loop, ({ thread }) => thread)].sort(([a], [b]) => a - b);
  const running = byThread.filter(([, own]) => own.some(({ step }) => step.kind !== "idle"));
  const waiting = byThread.flatMap(([thread, own]) => {
    const { awaits, position } = at(own, 0).step;
    if (!awaits || own.some(({ step }) => step.kind !== "idle")) return [];
    const takers = awaits.lock === undefined ? [] : writers(awaits.lock, loop).map((event) => event.thread);
    const holder = awaits.lock === undefined ? undefined : writers(awaits.lock, events).at(-1)?.thread;
    const others =
      takers.length > 0
        ? `, which thread ${listed([...new Set(takers)].map(named))} always takes first`
        : holder === undefined
          ? ""
          : `, which thread ${named(holder)} holds`;
    return [
      {
        isOvertaken: takers.length > 0,
        text: `Thread ${named(thread)} waits at line ${position.line} for ${awaits.text}${others}.`,
      },
    ];
  });
  const verdict =
    running.length === 0
      ? "This is a deadlock."
      : waiting.some(({ isOvertaken }) => isOvertaken)
        ? "This is starvation: a thread is overtaken for ever."
        : "This is a livelock.";
  const repeats = running.map(
    ([thread, own]) =>
      `Thread ${named(thread)} repeats ${showLines(sortedLines(own.map(({ step }) => step.position.line)))}.`,
  );
  return [verdict, ...waiting.map(({ text }) => text), ...repeats];
}
