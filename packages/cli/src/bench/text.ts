import { printable, table } from "../text/style.ts";
import { ALONE_COLUMNS, scoresAlone } from "./alone.ts";
import { nameOf } from "./problems.ts";
import { count, OUTCOMES, type Results, type Row, solvedTimes } from "./results.ts";

export function showSeconds(seconds: number): string {
  return `${seconds.toFixed(2)} s`;
}

/** Such as `YES, wrong`. */
export function showOutcome({ answer, outcome }: Row): string {
  return outcome === "solved" || outcome === "unsolved" ? `${answer}` : answer ? `${answer}, ${outcome}` : outcome;
}

export function showProgress(row: Row, done: number, total: number): string {
  return `${printable(`[${done}/${total}] ${showOutcome(row)} ${showSeconds(row.seconds)} ${nameOf(row)}`)}\n`;
}

export function medianTime(results: Results): string {
  const times = solvedTimes(results);
  const [low, high] = [times[(times.length - 1) >> 1], times[times.length >> 1]];
  return low === undefined || high === undefined ? "none" : showSeconds((low + high) / 2);
}

/** Such as `20 solved, 3 unsolved, 0 wrong, of 23; …`. */
export function showScore(results: Results): string {
  const shown = OUTCOMES.filter(
    (outcome) => outcome === "solved" || outcome === "wrong" || count(results, outcome) > 0,
  );
  const counts = shown.map((outcome) => `${count(results, outcome)} ${outcome}`).join(", ");
  return `${counts}, of ${results.rows.length}; median time when solved: ${medianTime(results)}`;
}

export function showResults(results: Results): string {
  const rows = results.rows.map((row) => [
    nameOf(row),
    row.expected ?? "",
    showOutcome(row),
    row.outcome === "pending" ? "" : showSeconds(row.seconds),
    row.detail?.slice(0, 100) ?? "",
  ]);
  const alone = scoresAlone(results);
  return [
    ...table([["file", "expected", "answer", "time", ""], ...rows], 80),
    "",
    ...(alone.length > 0 ? [...table([ALONE_COLUMNS, ...alone], 80), ""] : []),
    showScore(results),
    "",
  ].join("\n");
}
