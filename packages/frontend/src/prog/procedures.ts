import { InputError } from "../errors.ts";
import { quoted, suggestion } from "../suggest.ts";
import type { Scope, Stored, Type } from "./scope.ts";
import type { Call, Place, Statement } from "./syntax.ts";

/** A procedure whose names have been declared. */
export interface Callable {
  readonly name: string;
  readonly scope: Scope;
  readonly parameters: readonly Stored[];
  readonly result?: Type;
  readonly body: readonly Statement[];
}

const STANDING_ALONE = ["swap", "fetch_add", "cas"];

/** The call, if the statement is `f(x)` or `y = f(x)` for a procedure `f`. */
export function procedureCall(statement: Statement, { procedures }: Scope): { call: Call; target?: Place } | undefined {
  if (statement.kind === "assign" && statement.operator === "=") {
    const { value, target } = statement;
    return value.kind === "call" && procedures.has(value.text) ? { call: value, target } : undefined;
  }
  if (statement.kind !== "call") return undefined;
  if (procedures.has(statement.text)) return { call: statement };
  if (STANDING_ALONE.includes(statement.text)) return undefined;
  const hint = suggestion(statement.text, [...procedures, ...STANDING_ALONE, "assume", "await", "assert"]);
  throw new InputError(`there is no procedure ${quoted(statement.text)}${hint}`, statement.position);
}
