import { enginesFor } from "@proofspace/core";
import { at } from "@proofspace/logic";
import type { Engine, Strategy } from "@proofspace/pool";
import type { Question } from "@proofspace/program";
import { runInline, withBench } from "../../packages/core/test/inline.ts";
import { questionOf } from "../../packages/core/test/questions.ts";
import { probe } from "../../packages/refute/src/explicit/probe.ts";
import { type Case, caseOf, type Version } from "./cases.ts";
import { Dice } from "./dice.ts";

export interface Comparison {
  readonly answer: "YES" | "NO" | "MAYBE";
  /** Whether the oracle, by itself, bears the answer out: for a YES, at each thread count that it tried. */
  readonly confirmed: boolean;
  readonly faults: readonly string[];
}

/** That the property holds, or fails, with so many threads. A claim with no count is of all. */
interface Claim {
  readonly by: string;
  readonly holds: boolean;
  readonly threads?: number;
}

export interface Effort {
  /** What each engine may spend on a question. */
  readonly work: number;
  /** If not, the first engine runs, and one other that the seed picks. */
  readonly allEngines: boolean;
}

/** The engine, with any task that would pass the budget lost. */
function capped(engine: Engine, work: number): Engine {
  return (search) =>
    engine({
      ...search,
      run: (task, input) =>
        search.run({ ...task, run: (_, bench) => bench.solver.within(work, () => task.run(input, bench)) }, undefined),
    });
}

/** Each engine runs by itself, so that a quick right answer cannot hide a slow wrong one. */
async function claimsOf(
  question: Question,
  strategy: Strategy,
  { work, allEngines }: Effort,
  dice: Dice,
): Promise<Claim[]> {
  const engines = enginesFor({ question, strategy });
  const claims: Claim[] = [];
  for (const engine of allEngines || engines.length < 2 ? engines : [at(engines, 0), dice.pick(engines.slice(1))]) {
    const { evidence } = await runInline(capped(engine, work), question, { work, strategy });
    if (evidence?.kind === "counterexample") claims.push({ by: engine.name, holds: false, threads: evidence.threads });
    else if (evidence) claims.push({ by: engine.name, holds: true });
  }
  return claims;
}

/** The explicit search says when it has seen every run. No checker stands behind that, so it is tested here. */
function exhaustiveClaims(question: Question, { verdicts }: Case): Claim[] {
  const failing = [...verdicts].filter(([, verdict]) => verdict === "fails").map(([threads]) => threads);
  const seenAll = (threads: number) => withBench((bench) => probe({ question, threads, effort: 0 }, bench)) === "all";
  return failing.filter(seenAll).map((threads) => ({ by: "an exhaustive search", holds: true, threads }));
}

const show = ({ by, holds, threads }: Claim) =>
  `${by} says that it ${holds ? "holds" : "fails"} with N = ${threads ?? "any"}`;

/** Tries the case of a seed. A third of the cases are asked again in disguise, under either strategy. */
export async function compare(seed: number, effort: Effort, draw = caseOf): Promise<Comparison> {
  const example = draw(seed);
  const dice = new Dice(seed);
  const known = [...example.verdicts].flatMap(([threads, verdict]) =>
    verdict === "unknown" ? [] : [{ by: "the oracle", holds: verdict === "holds", threads }],
  );
  const claims: Claim[] = [];
  const faults: string[] = [];
  const ask = async ({ format, text, property }: Version, strategy: Strategy) => {
    try {
      const question = await questionOf(text, { format, property });
      claims.push(...(await claimsOf(question, strategy, effort, dice)), ...exhaustiveClaims(question, example));
    } catch (error) {
      faults.push(`${error instanceof Error ? error.stack : error}\n${text}`);
    }
  };
  await ask(example.versions[0], "auto");
  if (seed % 3 === 0) await ask(example.versions[1], dice.pick(["auto", "lassos"]));
  const everything: Claim[] = [...known, ...claims];
  for (const no of everything.filter(({ holds }) => !holds)) {
    const yes = everything.find(({ holds, threads }) => holds && (threads ?? no.threads) === no.threads);
    if (yes) faults.push(`${show(yes)}, but ${show(no)}\n${example.versions.map(({ text }) => text).join("\n")}`);
  }
  const answer = claims.some(({ holds }) => !holds) ? "NO" : claims.length > 0 ? "YES" : "MAYBE";
  const confirmed =
    answer === "NO" ? known.some(({ holds }) => !holds) : answer === "YES" && known.length === example.verdicts.size;
  return { answer, confirmed, faults };
}
