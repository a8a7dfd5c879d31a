import { type Formula, isTrue, type Spelling, showFormula, showTerm } from "@proofspace/logic";
import { CELL, type Transition, type Variable } from "@proofspace/program";
import type { Reading } from "../reading.ts";
import type { ProgramView } from "../view.ts";
import { locationLines } from "./locations.ts";
import { viewOf } from "./property.ts";
import { spellingOf } from "./words.ts";

function meaningOf({ guard, updates }: Transition, spelling: Spelling): string {
  const assignments = [...updates].map(([name, value]) => `${name} := ${showTerm(value, spelling)}`).join(", ");
  return [isTrue(guard) ? "" : `[${showFormula(guard, spelling)}]`, assignments].join(" ").trim() || "skip";
}

function viewVariable({ name, scope, type, values, array }: Variable, spelling: Spelling) {
  const ofCells = (initial: Formula) =>
    showFormula(initial, {
      ...spelling,
      name: (each) => (each === CELL ? `${name}[…]` : (spelling.name?.(each) ?? each)),
    });
  const cells = array && {
    ...(array.size && { size: showTerm(array.size, spelling) }),
    ...(array.initial && { initial: ofCells(array.initial) }),
  };
  return { name, scope, type, ...(values && { values }), ...(cells && { array: cells }) };
}

export function viewProgram({ file, text, program, properties }: Reading): ProgramView {
  const spelling = spellingOf(program, String);
  const lines = locationLines(program);
  return {
    file,
    source: text.split("\n"),
    threads: program.threads,
    variables: program.variables.map((each) => viewVariable(each, spelling)),
    ...(program.kinds && {
      kinds: program.kinds.map(({ name, count, entry, initial }) => ({
        name,
        threads: count,
        entry,
        initial: showFormula(initial, spelling),
      })),
    }),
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
