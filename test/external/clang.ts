// Compares the C reader with clang's syntax tree: which declaration each name means, and each expression's type.
import { spawnSync } from "node:child_process";
import { dirname } from "node:path";
import { Context } from "../../packages/frontend/src/c/lower/context.ts";
import { lowerFile } from "../../packages/frontend/src/c/lower/file.ts";
import type { Type } from "../../packages/frontend/src/c/lower/types.ts";
import { descendants, type Entity, type Syntax } from "../../packages/frontend/src/c/text/syntax.ts";
import { translate } from "../../packages/frontend/src/c/translate.ts";
import { InputError, Unsupported } from "../../packages/frontend/src/errors.ts";

interface ClangNode {
  readonly id: string;
  readonly kind?: string;
  readonly name?: string;
  readonly loc?: { readonly offset?: number };
  readonly range?: { readonly begin: { readonly offset?: number } };
  readonly type?: { readonly qualType: string; readonly desugaredQualType?: string };
  readonly previousDecl?: string;
  readonly referencedDecl?: { readonly id: string };
  readonly referencedMemberDecl?: string;
  readonly isBitfield?: boolean;
  readonly isImplicit?: boolean;
  readonly inner?: readonly ClangNode[];
}

export interface Comparison {
  readonly names: number;
  readonly types: number;
  readonly differences: string[];
}

/** clang's kinds of node, and ours. Operators of one group that begin at one place pair up from the outside in. */
const GROUPS: readonly (readonly [RegExp, RegExp])[] = [
  [/^DeclRefExpr$/, /^identifier$/],
  [/^(?:Integer|Floating|Character)Literal$/, /^number_literal$/],
  [/^(?:Binary|CompoundAssign)Operator$/, /^(?:binary|assignment|comma)_expression$/],
  [/^UnaryOperator$/, /^(?:unary|update|pointer)_expression$/],
  [/^(?:Binary)?ConditionalOperator$/, /^conditional_expression$/],
  [/^CStyleCastExpr$/, /^cast_expression$/],
  [/^CallExpr$/, /^call_expression$/],
  [/^MemberExpr$/, /^field_expression$/],
  [/^ArraySubscriptExpr$/, /^subscript_expression$/],
  [/^UnaryExprOrTypeTraitExpr$/, /^(?:sizeof|alignof)_expression$/],
];

const WIDTHS = Object.entries({ _Bool: 1, bool: 1, char: 8, short: 16, long: 64, int: 32 });

/** A type to its first two levels, after arrays and functions have decayed. `?` stands for any text. */
function ours(type: Type, depth = 0): string {
  if (type.kind === "integer") return `${type.signed ? "s" : "u"}${type.bits}`;
  if (type.kind === "pointer") return depth === 0 ? `*${ours(type.target, 1)}` : "*";
  if (type.kind === "floating") return `f${type.bytes}`;
  return type.kind === "struct" || type.kind === "union" ? "record" : type.kind;
}

function theirs(spelling: string, typedefs: ReadonlyMap<string, Set<string>>, depth = 0): string {
  const text = spelling
    .replace(/\((?:unnamed|anonymous)[^)]*\)|\b(?:const|volatile|restrict|__restrict)\b|__attribute__.*/g, "")
    .replace(/_Atomic\((.*)\)/, "$1")
    .trim();
  if (text.includes("(")) return depth === 0 ? "*?" : "?";
  const [, inner, derivation] = /^([^[]*?)\s*(\[.*|\*)$/.exec(text) ?? [];
  if (inner !== undefined && derivation !== undefined) {
    if (depth > 0) return derivation === "*" ? "*" : "array";
    return `*${theirs(inner + derivation.replace(/^\[[^\]]*\]|^\*/, ""), typedefs, 1)}`;
  }
  const words = text.split(/\s+/);
  const [meaning, ...others] = typedefs.get(text) ?? [];
  if (meaning !== undefined) return others.length > 0 || meaning === text ? "?" : theirs(meaning, typedefs, depth);
  if (words[0] === "enum") return "?32";
  if (words[0] === "struct" || words[0] === "union") return "record";
  if (words.includes("float") || words.includes("double")) return text === "float" ? "f4" : `f${8 * words.length}`;
  const [, bits] = WIDTHS.find(([word]) => words.includes(word)) ?? [];
  return bits ? `${words.includes("unsigned") || bits === 1 ? "u" : "s"}${bits}` : text === "void" ? text : "?";
}

function inOrder<T>(root: T, childrenOf: (node: T) => readonly T[]): T[] {
  const [found, pending] = [[] as T[], [root]];
  for (let node = pending.pop(); node; node = pending.pop()) {
    found.push(node);
    for (const child of childrenOf(node).toReversed()) pending.push(child);
  }
  return found;
}

function clang(options: readonly string[], input?: string): string | undefined {
  const all = ["-w", "-std=gnu17", "-fno-builtin", "-Wno-everything", "-x", "c", ...options];
  const { status, stdout, error } = spawnSync("clang", all, { input, encoding: "latin1", maxBuffer: 2 ** 29 });
  if (error) throw error;
  return status === 0 ? stdout : undefined;
}

/** The reader's tree, with the types that it found before it ended or gave up. */
function readerOf(text: string): Promise<Context> {
  return translate([{ name: "", text }], "LP64", {}, (parsed) => {
    const c = new Context({ integers: "c", model: "LP64", machine: false, anySizes: false }, parsed);
    c.types = new Map();
    try {
      lowerFile(c, "main");
    } catch (error) {
      if (!(error instanceof Unsupported || error instanceof InputError)) throw error;
    }
    return c;
  });
}

/** Both read clang's preprocessed text, so that places agree. Undefined if clang refuses the file. */
export async function compareWithClang(path: string): Promise<Comparison | undefined> {
  const text = clang(["-E", "-P", `-I${dirname(path)}`, path])?.replace(/[^\n -~]/g, " ");
  const dump = text === undefined ? undefined : clang(["-fsyntax-only", "-Xclang", "-ast-dump=json", "-"], text);
  if (text === undefined || dump === undefined) return undefined;
  const nodes = inOrder(JSON.parse(dump) as ClangNode, ({ inner }) => inner ?? []);
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const c = await readerOf(text);
  const starts = [0, ...[...text.matchAll(/\n/g)].map(({ index }) => index + 1)];
  const offsetOf = ({ token }: Syntax) => (starts[token.line - 1] ?? 0) + token.column - 1;
  const differences: string[] = [];
  const differ = ({ token }: Syntax, what: string) =>
    differences.push(
      `${path}: ${what}, at \`${text.split("\n")[token.line - 1]?.slice(token.column - 1, token.column + 40)}\``,
    );

  const first = (id: string): string => {
    const previous = byId.get(id)?.previousDecl;
    return previous ? first(previous) : id;
  };
  const meant = new Map<number | undefined, string>();
  for (const { id, kind = "", loc, range, referencedDecl, isImplicit } of nodes) {
    if (kind === "DeclRefExpr" && referencedDecl) meant.set(range?.begin.offset, first(referencedDecl.id));
    else if (/^(?:Var|ParmVar|Function|EnumConstant)Decl$/.test(kind) && !isImplicit) meant.set(loc?.offset, first(id));
  }
  const [declarations, entities] = [new Map<Entity, string>(), new Map<string, Entity>()];
  let names = 0;
  for (const node of descendants(c.program.root)) {
    const id = node.type === "identifier" ? meant.get(offsetOf(node)) : undefined;
    if (id === undefined || !node.entity) continue;
    names++;
    const agrees = (declarations.get(node.entity) ?? id) === id && (entities.get(id) ?? node.entity) === node.entity;
    if (!agrees) differ(node, `${node.token.text} means another declaration`);
    declarations.set(node.entity, id);
    entities.set(id, node.entity);
  }

  const typedefs = new Map<string, Set<string>>();
  const spelt = ({ type }: ClangNode) => type?.desugaredQualType ?? type?.qualType ?? "";
  const waiting = new Map<string, ClangNode[]>();
  for (const node of new Set(byId.values())) {
    const { kind = "", name = "", range } = node;
    if (kind === "TypedefDecl") typedefs.set(name, (typedefs.get(name) ?? new Set()).add(spelt(node)));
    const key = `${GROUPS.findIndex(([pattern]) => pattern.test(kind))} ${range?.begin.offset}`;
    waiting.set(key, [...(waiting.get(key) ?? []), node]);
  }
  let types = 0;
  for (const node of inOrder(c.program.root, ({ children }) => children)) {
    const group = GROUPS.findIndex(([, pattern]) => pattern.test(node.type));
    const other = group < 0 ? undefined : waiting.get(`${group} ${offsetOf(node)}`)?.shift();
    const type = c.types?.get(node);
    // The reader promotes a bit-field as it loads it, and clang afterwards.
    const isField = (each?: ClangNode) => byId.get(each?.referencedMemberDecl ?? "")?.isBitfield;
    if (!other || !type || type.kind === "unknown" || isField(other) || isField(other.inner?.[0])) continue;
    types++;
    const pattern = theirs(spelt(other), typedefs).replaceAll("*", "\\*").replaceAll("?", ".*");
    if (!new RegExp(`^${pattern}$`).test(ours(type))) differ(node, `${ours(type)} and not ${spelt(other)}`);
  }
  return { names, types, differences };
}
