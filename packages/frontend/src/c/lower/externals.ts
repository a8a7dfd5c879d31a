// Variables that the files leave to a library, which any of its functions may change.
import { memo } from "@proofspace/logic";
import { words } from "../parse/keywords.ts";
import { descendants, type Entity, hasStorage, type Syntax } from "../text/syntax.ts";
import type { Context } from "./context.ts";
import { bindingOf } from "./names.ts";
import { havoc } from "./values.ts";

/** The C library writes these even if the program defines them. */
const OF_LIBRARY = words("optind opterr optopt optarg timezone daylight signgam environ getdate_err");

function isExternal({ kind, local, name, declarations }: Entity): boolean {
  if (kind !== "object" || local || declarations.some(({ node }) => hasStorage(node, "static"))) return false;
  const defines = declarations.some(
    ({ node, declarator }) => !hasStorage(node, "extern") || declarator?.type === "init_declarator",
  );
  return !defines || OF_LIBRARY.has(name);
}

/** One mention of each that a function's body uses. */
function externalsIn(root: Syntax): Syntax[] {
  const bodies = root.children.filter(({ type }) => type === "function_definition").flatMap(descendants);
  const uses = bodies.filter(({ type, field }) => type === "identifier" && field !== "declarator");
  return [
    ...new Map(uses.flatMap((use) => (use.entity && isExternal(use.entity) ? [[use.entity, use]] : []))).values(),
  ];
}

/** Gives each any value. One that lives in memory has escaped already, or does so now. */
export function changeExternals(c: Context, approximates: string): void {
  // Among threads each read of one gives any value.
  if (c.threads) return;
  const { root } = c.program;
  for (const use of memo(c.externals, root, () => externalsIn(root))) {
    const binding = bindingOf(c, use);
    if (binding.kind !== "variable") continue;
    if (binding.place.kind === "register") havoc(c, binding.place, approximates);
    else c.flow.perform({ kind: "escape", address: binding.place.address });
  }
}
