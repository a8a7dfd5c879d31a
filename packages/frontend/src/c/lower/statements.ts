import { and, eq, ge, le } from "@proofspace/logic";
import {
  descendants,
  describe,
  hasEffect,
  malformed,
  optional,
  part,
  parts,
  type Syntax,
  unsupported,
} from "../text/syntax.ts";
import { positionOf } from "../text/tokens.ts";
import { assembly } from "./assembly.ts";
import { returnFrom } from "./calls.ts";
import { test } from "./conditions.ts";
import { constantOf } from "./constants.ts";
import { type Context, type Integer, type Label, Scope, type Value } from "./context.ts";
import { toInteger } from "./conversions.ts";
import { declareLocal, isDeclaration } from "./declarations.ts";
import { evaluate } from "./expressions.ts";
import { currentFrame, goto, jumpTo, labelHere, leaveScope } from "./jumps.ts";
import { promoted, VOID } from "./types.ts";
import { saved } from "./values.ts";

/** Where `break` and `continue` lead, and the cases of the enclosing `switch`. */
interface Exits {
  readonly break?: Label;
  readonly continue?: Label;
  readonly cases?: { readonly value?: Integer; readonly last?: Integer; readonly label: Label }[];
}

function scoped<T>(c: Context, body: () => T): T {
  const { scope, locals } = c;
  c.scope = new Scope(scope);
  const result = body();
  leaveScope(c, locals);
  [c.scope, c.locals] = [scope, locals];
  return result;
}

function executeBody(c: Context, body: Syntax, exits: Exits): void {
  scoped(c, () => execute(c, body, exits));
}

function ifStatement(c: Context, first: Syntax, exits: Exits): void {
  const ends: number[] = [];
  let node: Syntax | undefined = first;
  while (node?.type === "if_statement") {
    c.flow.position = positionOf(node.token);
    const { yes, no } = test(c, part(node, "condition"));
    c.flow.resume(yes);
    executeBody(c, part(node, "consequence"), exits);
    ends.push(c.flow.here);
    c.flow.resume(no);
    node = optional(node, "alternative")?.children[0];
  }
  if (node) executeBody(c, node, exits);
  c.flow.resume([...ends, c.flow.here]);
}

function loop(c: Context, node: Syntax, exits: Exits): void {
  const [initializer, condition, update] = ["initializer", "condition", "update"].map((field) => optional(node, field));
  if (initializer && isDeclaration(initializer)) declareLocal(c, initializer);
  else if (initializer) evaluate(c, initializer);
  const position = positionOf(node.token);
  const head = c.flow.location();
  const [next, end] = [labelHere(c), labelHere(c)];
  const leaveUnlessHolds = () => {
    if (!condition) return;
    c.flow.position = node.type === "do_statement" ? positionOf(condition.token) : position;
    const { yes, no } = test(c, condition);
    for (const source of no) c.flow.link(source, end.location);
    c.flow.resume(yes);
  };
  c.flow.enter(head);
  if (node.type !== "do_statement") leaveUnlessHolds();
  executeBody(c, part(node, "body"), { ...exits, break: end, continue: next });
  c.flow.position = position;
  c.flow.enter(next.location);
  if (update) evaluate(c, update);
  if (node.type === "do_statement") leaveUnlessHolds();
  c.flow.link(c.flow.here, head, { effect: { kind: "loop" } });
  c.flow.here = end.location;
  const round = positionOf(part(node, "body").token);
  // A `for` comes to its head only after its initialiser, which may declare the variables.
  const arrival = !initializer ? position : condition && hasEffect(condition) ? undefined : round;
  c.markHead(head, position, undefined, { round, arrival, branches: node.type !== "for_statement" });
}

function switchStatement(c: Context, node: Syntax, exits: Exits): void {
  const subject = evaluate(c, part(node, "condition"));
  if (subject.kind !== "integer") malformed(node, "a switch needs an integer");
  const [start, end] = [c.flow.here, labelHere(c)];
  const cases: Exits["cases"] = [];
  c.flow.here = c.flow.location();
  execute(c, part(node, "body"), { ...exits, break: end, cases });
  c.flow.enter(end.location);
  c.flow.here = start;
  for (const { value, last, label } of cases) {
    if (!value) continue;
    c.flow.position = label.position;
    const termOf = (bound: Integer) => toInteger(c, bound, promoted(subject.type)).term;
    const [low, { term }] = [termOf(value), subject];
    const { yes, no } = c.flow.branch(last ? and(ge(term, low), le(term, termOf(last))) : eq(term, low));
    c.flow.resume(yes);
    jumpTo(c, label);
    c.flow.resume(no);
  }
  jumpTo(c, cases.find(({ value }) => !value)?.label ?? end);
  c.flow.here = end.location;
}

function caseStatement(c: Context, node: Syntax, exits: Exits): void {
  const label = labelHere(c);
  const [value, last] = ["value", "last"].map((field) => parts(node, field).map((bound) => constantOf(c, bound))[0]);
  (exits.cases ?? malformed(node, "this is not inside a switch")).push({ value, last, label });
  c.flow.enter(label.location);
  for (const body of parts(node, "body")) execute(c, body, exits);
}

function labeledStatement(c: Context, node: Syntax, exits: Exits): void {
  const [name, { labels }] = [node.token.text, currentFrame(c)];
  if (labels.has(name)) malformed(node, `the label ${name} is defined twice`);
  const label = labelHere(c);
  labels.set(name, { ...label, statement: positionOf((optional(node, "body") ?? node).token) });
  c.flow.enter(label.location);
  for (const body of parts(node, "body")) execute(c, body, exits);
}

export function execute(c: Context, node: Syntax, exits: Exits = {}): void {
  c.flow.position = positionOf(node.token);
  switch (node.type) {
    case "compound_statement":
      scoped(c, () => {
        for (const child of node.children) execute(c, child, exits);
      });
      break;
    case "expression_statement":
      for (const child of node.children) evaluate(c, child);
      break;
    case "if_statement":
      scoped(c, () => ifStatement(c, node, exits));
      break;
    case "while_statement":
    case "do_statement":
    case "for_statement":
      scoped(c, () => loop(c, node, exits));
      break;
    case "switch_statement":
      scoped(c, () => switchStatement(c, node, exits));
      break;
    case "case_statement":
      caseStatement(c, node, exits);
      break;
    case "labeled_statement":
      labeledStatement(c, node, exits);
      break;
    case "break_statement":
      jumpTo(c, exits.break ?? malformed(node, "this break is not inside a loop or a switch"));
      break;
    case "continue_statement":
      jumpTo(c, exits.continue ?? malformed(node, "this continue is not inside a loop"));
      break;
    case "goto_statement":
      goto(c, part(node, "label"));
      break;
    case "return_statement":
      returnFrom(c, node.children[0]);
      break;
    case "asm_statement":
      assembly(c, node);
      break;
    default:
      if (isDeclaration(node)) declareLocal(c, node);
      else unsupported(node, `a ${describe(node)} inside a function`);
  }
}

/** GNU's `({ …; value; })`. */
export function statementExpression(c: Context, node: Syntax): Value {
  const jump = descendants(node).find(({ type }) => /^(?:goto|return|break|continue)_statement$/.test(type));
  if (jump || c.frames.length === 0) unsupported(jump ?? node, "a jump inside an expression");
  return scoped(c, () => {
    const last = node.children.at(-1);
    const result = last?.type === "expression_statement" ? last.children[0] : undefined;
    for (const child of result ? node.children.slice(0, -1) : node.children) execute(c, child);
    return result ? saved(c, evaluate(c, result)) : { kind: "opaque", type: VOID };
  });
}
