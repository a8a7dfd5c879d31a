import { isTrue, type Spelling, showFormula, showTerm } from "@proofspace/logic";
import type { Transition } from "@proofspace/program";
import type { Reading } from "../read.ts";
import type { ProgramView } from "../view.ts";
import { locationLines } from "./locations.ts";
import { viewOf } from "./property.ts";
import { spellingOf } from "./words.ts";

function meaningOf({ guard, updates }: Transition, spelling: Spelling): string {
  const assignments = [...updates].map(([name, value]) => `${name} := ${showTerm(value, spelling)}`).join(", ");
  return [isTrue(guard) ? "" : `[${showFormula(guard, spelling)}]`, assignments].join(" ").trim() || "skip";
}

export function viewProgram({ file, text, program, properties }: Reading): ProgramView {
  const spelling = spellingOf(program, String);
  const lines = locationLines(program);
  return {
    file,
    source: text.split("\n"),
    threads: program.threads,
    variables: program.variables.map(({ name, scope, type }) => ({ name, scope, type })),
    initial: showFormula(program.initial, spelling),
    locations: program.locations.map(({ name }, location) => ({ name, line: lines[location] })),
    entry: program.entry,
    steps: program.steps.map((step) => {
      const { source, target, kind, text, position } = step;
      return { source, target, kind, line: position.line, text, meaning: meaningOf(step, spelling) };
    }),
    properties: properties.map((each) => viewOf(each, program.kinds)),
    assumes: program.assumes,
  };
}
