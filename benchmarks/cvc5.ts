import { spawnSync } from "node:child_process";

const SCRIPTS_PER_PROCESS = 500;
const MILLISECONDS_PER_SCRIPT = 20_000;

/** What cvc5 answers to each script. To start it costs more than most scripts do, so one process takes many. */
export function answersTo(scripts: readonly string[]): string[] {
  const answers: string[] = [];
  while (answers.length < scripts.length) {
    const batch = scripts.slice(answers.length, answers.length + SCRIPTS_PER_PROCESS);
    const { stdout, error } = spawnSync(
      "cvc5",
      ["--lang=smt2", "--strict-parsing", `--tlimit-per=${MILLISECONDS_PER_SCRIPT}`],
      {
        input: batch.join("(reset)\n"),
        encoding: "utf8",
      },
    );
    if (stdout === null) throw error;
    const plain = stdout.match(/^(?:(?:unsat|sat|unknown)\n)*/)?.[0] ?? "";
    const answered = plain.split("\n").slice(0, -1);
    // cvc5 stops at an error, which then stands for that script's answer.
    answers.push(
      ...answered,
      ...(answered.length < batch.length ? [`error: ${stdout.slice(plain.length, 200 + plain.length)}`] : []),
    );
  }
  return answers;
}
