import type { Term } from "@proofspace/logic";
import type { Variable } from "@proofspace/program";
import { InputError } from "../errors.ts";
import { quoted, suggestion } from "../suggest.ts";
import type { Identities } from "./identities.ts";
import type { Word } from "./syntax.ts";

export interface Enumeration {
  readonly name: string;
  readonly values: readonly string[];
}

export type Type = Variable["type"] | Enumeration;

/** What an expression stands for. `int` and `nat` mix freely, and nothing else does. */
export type Sort = "number" | "bool" | Enumeration;

export interface Stored {
  readonly kind: "variable";
  /** Its name in the program, which differs from that in the source if several variables share one. */
  readonly name: string;
  readonly scope: Variable["scope"];
  readonly type: Type;
  /** The size is filled in once all names are known. */
  readonly array?: { size?: Term };
  /** Whether it is a global that no statement writes. */
  readonly fixed: boolean;
}

export type Meaning =
  | Stored
  | { readonly kind: "constant"; readonly term: Term; readonly sort: Sort }
  | { readonly kind: "count" | "self"; readonly term: Term }
  /** Bound by a quantifier to the identities of all threads, or of one kind. */
  | { readonly kind: "thread"; readonly term: Term; readonly of?: number };

/** The names that a piece of code sees. */
export interface Scope {
  readonly names: ReadonlyMap<string, Meaning>;
  readonly procedures: ReadonlySet<string>;
  readonly identities: Identities;
  /** The kind of thread that runs the code, if only one does. */
  readonly kind?: number;
  /** Why a name cannot be read here, if it cannot. */
  readonly refusal?: (meaning: Meaning) => string | undefined;
}

export function sortOfType(type: Type): Sort {
  return type === "int" || type === "nat" ? "number" : type;
}

export function withNames(scope: Scope, names: Iterable<readonly [string, Meaning]>): Scope {
  return { ...scope, names: new Map([...scope.names, ...names]) };
}

/** The scope in which no thread is running. */
export function globalsOnly(scope: Scope, hint = ""): Scope {
  const refusal = (meaning: Meaning) => {
    if (meaning.kind === "self") return "is read only by statements and the initial values of locals";
    const isLocal = meaning.kind === "variable" && meaning.scope === "local";
    return isLocal ? `is local, and only globals can be read here${hint}` : undefined;
  };
  return { ...scope, refusal };
}

function builtIn({ identities }: Scope, text: string): Meaning | undefined {
  if (text === "N") return { kind: "count", term: identities.count };
  return text === "self" ? { kind: "self", term: identities.self } : undefined;
}

export function lookUp(scope: Scope, { text, position }: Word): Meaning {
  const found = scope.names.get(text) ?? builtIn(scope, text);
  if (!found) {
    const hint = suggestion(text, [...scope.names.keys(), "true", "false", "nondet()", "pos()", "N", "self"]);
    throw new InputError(`the variable ${quoted(text)} is not declared${hint}`, position);
  }
  const refusal = scope.refusal?.(found);
  if (refusal) throw new InputError(`${quoted(text)} ${refusal}`, position);
  return found;
}

/** The variable that a statement writes, or whose cell an expression reads. */
export function lookUpStored(scope: Scope, word: Word, indexed: boolean): Stored {
  const found = lookUp(scope, word);
  const fault = (cause: string) => new InputError(`${quoted(word.text)} ${cause}`, word.position);
  if (indexed && !(found.kind === "variable" && found.array)) throw fault("is not an array");
  if (found.kind !== "variable") throw fault("is not a variable, and cannot be written");
  if (found.array && !indexed) throw fault(`is an array, and needs an index, as in ${quoted(`${word.text}[0]`)}`);
  return found;
}
