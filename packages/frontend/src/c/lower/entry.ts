import { ge } from "@proofspace/logic";
import { InputError } from "../../errors.ts";
import { quoted, suggestion } from "../../suggest.ts";
import { nameIn, optional, type Syntax } from "../text/syntax.ts";
import type { Context, Frame } from "./context.ts";
import { havoc } from "./values.ts";

const MAX_LISTED = 8;

/** The name in a definition of the function at which a run starts. */
export function entryOf({ program }: Context, wanted: string): Syntax {
  const definitions = program.root.children.filter(({ type }) => type === "function_definition");
  const names = definitions.flatMap((definition) => nameIn(optional(definition, "declarator")) ?? []);
  const [found, ...others] = names.filter(({ token }) => token.text === wanted);
  const fail = (cause: string) => new InputError(cause, { line: 1, column: 1 });
  if (others.some(({ entity }) => entity !== found?.entity))
    throw fail(`several files have a static function ${wanted}`);
  if (found) return found;
  const own = names.filter(({ token }) => token.within === undefined).map(({ token }) => token.text);
  if (wanted !== "main") throw fail(`the file defines no function ${quoted(wanted)}${suggestion(wanted, own)}`);
  const listed = own.slice(0, MAX_LISTED).join(", ") + (own.length > MAX_LISTED ? ", …" : "");
  throw fail(`the file has no function main${listed && `; --entry starts at another: ${listed}`}`);
}

/** The first function of a run may be given any arguments. Only `main`'s count is known not to be negative. */
export function passInputs(c: Context, { name, parameters }: Frame): void {
  for (const parameter of parameters) havoc(c, parameter);
  const count = parameters[0]?.value;
  if (name === "main" && count?.kind === "integer") c.flow.step({ guard: ge(count.term, 0) });
  if (name === "main") return;
  c.assumes.add("static variables have their initial values when the function is called");
  if (parameters.some(({ type }) => type.kind === "pointer")) {
    c.assumes.add("a pointer argument is null or points to an object that the program does not name");
  }
}
