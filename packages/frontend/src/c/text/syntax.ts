import { at } from "@proofspace/logic";
import type { Tree, TreeCursor } from "web-tree-sitter";
import { InputError, Unsupported } from "../../errors.ts";
import { startParser } from "../grammar/parser.ts";
import { MAX_NESTING } from "../limits.ts";
import type { Annotated } from "./dialect.ts";
import { outline } from "./outline.ts";
import { positionOf } from "./tokens.ts";

/** A node of tree-sitter's C grammar, as plain data. Of the punctuation only operators are kept. */
export interface Syntax {
  readonly type: string;
  /** Its role in its parent. */
  readonly field: string | null;
  /** Its first token, which is all of a name or a literal. */
  readonly token: Annotated;
  /** How deeply it is nested. A chain of `else if` counts once. */
  readonly depth: number;
  readonly children: Syntax[];
  /** For a declaration, whether it is marked as never returning. For a tagged or defined type, whether its layout is changed. */
  readonly attributed: boolean;
}

export const TAGGED = /^(?:struct|union|enum)_specifier$/;

export function optional(node: Syntax, field: string): Syntax | undefined {
  return node.children.find((child) => child.field === field);
}

export function part(node: Syntax, field: string): Syntax {
  return optional(node, field) ?? unsupported(node, `this form of ${describe(node)}`);
}

export function parts(node: Syntax, field: string): Syntax[] {
  return node.children.filter((child) => child.field === field);
}

export function unparenthesised(node: Syntax): Syntax {
  return node.type === "parenthesized_expression" ? unparenthesised(at(node.children, 0)) : node;
}

function isPostfix({ type, children }: Syntax): boolean {
  return /^(?:update|subscript|field)_expression$/.test(type) && children[0]?.field === "argument";
}

/** The grammar reads `-x++` as `(-x)++`, and `!p++[0]` as `((!p)++)[0]`. This brings the prefix back to the top. */
export function regrouped(node: Syntax): Syntax {
  const prefixed = isPostfix(node) ? regrouped(part(node, "argument")) : undefined;
  if (prefixed?.type !== "unary_expression") return node;
  const inner = { ...node, field: "argument", children: [part(prefixed, "argument"), ...node.children.slice(1)] };
  return { ...prefixed, field: node.field, children: [part(prefixed, "operator"), inner] };
}

export function descendants(root: Syntax): Syntax[] {
  const found = [root];
  for (const node of found) for (const child of node.children) found.push(child);
  return found;
}

/** Whether this node by itself changes a variable or calls a function. */
export function hasEffect({ type }: Syntax): boolean {
  return /^(?:update|assignment|call)_expression$/.test(type);
}

export function describe(node: Syntax): string {
  return node.type.replaceAll("_", " ");
}

export function unsupported(node: Syntax, construct: string): never {
  throw new Unsupported(construct, positionOf(node.token));
}

export function malformed(node: Syntax, cause: string): never {
  throw new InputError(cause, positionOf(node.token));
}

function tokenAt(tokens: readonly Annotated[], row: number): Annotated {
  return at(tokens, Math.min(row, tokens.length - 1));
}

function syntaxError(tree: Tree, tokens: readonly Annotated[]): InputError {
  let node = tree.rootNode;
  for (let inner: typeof node | undefined = node; inner; inner = node.children.find((child) => child.hasError))
    node = inner;
  const token = tokenAt(tokens, node.startPosition.row);
  const missing = node.isNamed
    ? `something is missing after ${token.text}`
    : `${node.type} is missing after ${token.text}`;
  return new InputError(node.isMissing ? missing : `the syntax is wrong at or after ${token.text}`, positionOf(token));
}

function nodeAt(cursor: TreeCursor, tokens: readonly Annotated[], parent?: Syntax): Syntax | undefined {
  const field = cursor.currentFieldName;
  if (field !== "operator" && !cursor.nodeIsNamed) return undefined;
  const [type, row] = [cursor.nodeType, cursor.startPosition.row];
  const chained = type === "else_clause" || (type === "if_statement" && parent?.type === "else_clause");
  const depth = (parent?.depth ?? 0) + Number(!chained);
  const mark = type === "declaration" ? "noreturn" : (TAGGED.test(type) || type === "type_definition") && "realigned";
  const attributed = mark && tokens.slice(row, cursor.endPosition.row + 1).some((token) => token[mark]);
  const node = { type, field, token: tokenAt(tokens, row), depth, children: [], attributed };
  return depth > MAX_NESTING ? malformed(node, `the nesting is more than ${MAX_NESTING} deep`) : node;
}

function copy(cursor: TreeCursor, tokens: readonly Annotated[]): Syntax {
  const path: Syntax[] = [];
  for (;;) {
    const node = nodeAt(cursor, tokens, path.at(-1));
    if (node) path.at(-1)?.children.push(node);
    if (node && cursor.gotoFirstChild()) {
      path.push(node);
      continue;
    }
    while (!cursor.gotoNextSibling()) {
      if (path.length === 1) return at(path, 0);
      cursor.gotoParent();
      path.pop();
    }
  }
}

const CLOSERS = new Map(Object.entries({ "(": ")", "[": "]", "{": "}" }));

/** Finds the commonest mistakes at their true place, which the parser's recovery from errors may not. */
function checkBrackets(tokens: readonly Annotated[]): void {
  const open: Annotated[] = [];
  for (const token of tokens) {
    if (token.kind !== "symbol") continue;
    const closes = ")]}".includes(token.text);
    if (CLOSERS.has(token.text)) open.push(token);
    else if (closes ? CLOSERS.get(open.pop()?.text ?? "") !== token.text : !/^[-+*/%&|^<>=!~?:;,.]/.test(token.text)) {
      throw new InputError(`${JSON.stringify(token.text)} is out of place`, positionOf(token));
    }
    if (open.length > MAX_NESTING)
      throw new InputError(`the nesting is more than ${MAX_NESTING} deep`, positionOf(token));
  }
  const unclosed = open.pop();
  if (unclosed) throw new InputError(`this ${unclosed.text} is not closed`, positionOf(unclosed));
}

export async function parse(tokens: readonly Annotated[]): Promise<Syntax> {
  if (tokens.length === 0) throw new InputError("the file has no function main", { line: 1, column: 1 });
  checkBrackets(tokens);
  const parser = await startParser();
  const tree = parser.parse(outline(tokens));
  parser.delete();
  if (!tree) throw new Error("tree-sitter gave no tree");
  const cursor = tree.walk();
  try {
    if (tree.rootNode.hasError) throw syntaxError(tree, tokens);
    return copy(cursor, tokens);
  } finally {
    cursor.delete();
    tree.delete();
  }
}
