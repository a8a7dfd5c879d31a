import { at } from "@proofspace/logic";
import { type Binder, type Command, EXPRESSION_LEVELS, type Expression } from "./syntax.ts";

const OPPOSITES = new Map(Object.entries({ "<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "==" }));

function levelOf(expression: Expression): number {
  if (expression.kind === "ternary" || expression.kind === "quantifier") return -1;
  if (expression.kind !== "infix") return EXPRESSION_LEVELS.length;
  return EXPRESSION_LEVELS.findIndex((level) => level.includes(at(expression.operators, 0).text));
}

function spellBinding(quantifier: string, threads: readonly Binder[]): string {
  const names = threads.map(({ text, of }, index) =>
    of && of.text !== threads[index + 1]?.of?.text ? `${text} in ${of.text}${threads[index + 1] ? "," : ""}` : text,
  );
  return `${quantifier} ${names.join(" ")}.`;
}

/** One spelling for all that differ only in spaces, needless parentheses and mathematical signs. */
export function spell(expression: Expression): string {
  const inner = (operand: Expression, bare: boolean) => (bare ? spell(operand) : `(${spell(operand)})`);
  switch (expression.kind) {
    case "call":
      return `${expression.text}(${expression.operands.map(spell).join(", ")})`;
    case "cell":
      return `${expression.text}[${spell(expression.index)}]`;
    case "quantifier":
      return `${spellBinding(expression.text, expression.threads)} ${spell(expression.body)}`;
    case "ternary": {
      const [test, ifTrue, ifFalse] = expression.operands;
      return `${inner(test, levelOf(test) >= 0)} ? ${spell(ifTrue)} : ${spell(ifFalse)}`;
    }
    case "prefix": {
      const { text, operand } = expression;
      return (
        text +
        inner(operand, levelOf(operand) === EXPRESSION_LEVELS.length && (operand.kind !== "prefix" || text === "!"))
      );
    }
    case "infix":
      return expression.operands
        .map((operand) => inner(operand, levelOf(operand) > levelOf(expression)))
        .reduce((text, operand, index) => `${text} ${at(expression.operators, index - 1).text} ${operand}`);
    default:
      return expression.text;
  }
}

function plainOpposite(test: Expression): Expression[] {
  if (test.kind === "prefix") return [test.operand];
  if (test.kind !== "infix" || test.operators.length > 1) return [];
  const text = OPPOSITES.get(at(test.operators, 0).text);
  return text ? [{ ...test, operators: [{ text, position: test.position }] }] : [];
}

/** The ways to write an outcome of a test in a property, the plainest first. */
export function outcomeSpellings(test: Expression, outcome: boolean): string[] {
  const negation: Expression = { kind: "prefix", text: "!", operand: test, position: test.position };
  return (outcome ? [test] : [...plainOpposite(test), negation]).map((form) => `[${spell(form)}]`);
}

/** The ways to write a command in a property, the plainest first. */
export function commandSpellings(command: Command): string[] {
  switch (command.kind) {
    case "assign":
      return [`${spell(command.target)} ${command.operator} ${spell(command.value)}`];
    case "count":
      return [`${command.target ? `${spell(command.target)} = ` : ""}${spell(command.counter)}${command.operator}`];
    case "fill":
      return [`${spellBinding("forall", command.threads)} ${spell(command.target)} = ${spell(command.value)}`];
    case "call":
      return [spell(command)];
    case "return":
      return [command.value ? `return ${spell(command.value)}` : "return"];
    case "assume":
    case "await":
      return [`${command.kind} ${spell(command.condition)}`, ...outcomeSpellings(command.condition, true)];
    case "test":
      return outcomeSpellings(command.condition, true);
    case "assert":
      return [`assert ${spell(command.condition)}`];
    default:
      return [command.kind];
  }
}
