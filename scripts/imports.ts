// Fails if a package imports what docs/architecture.md does not allow.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";

const FOR_TASKS = ["logic", "program", "analysis", "ranking", "certificate"];

const ALLOWED: Readonly<Record<string, readonly string[]>> = {
  logic: [],
  program: ["logic"],
  frontend: ["logic", "program"],
  analysis: ["logic", "program"],
  ranking: ["logic", "program", "analysis"],
  qpa: ["logic", "program"],
  certificate: ["logic", "program", "qpa"],
  pool: FOR_TASKS,
  refute: [...FOR_TASKS, "pool"],
  pruning: [...FOR_TASKS, "pool"],
  core: [...FOR_TASKS, "qpa", "pool", "refute", "pruning"],
  api: ["logic", "program", "ranking", "certificate", "pool", "refute", "core", "frontend"],
  cli: ["api"],
  playground: ["logic", "frontend", "pool", "core", "api", "cli"],
};

const SPECIFIER = /(?:\bfrom|\bimport\s*\(?)\s*"([^"\n]+)"/g;

/** Its stages share their types, so it counts as one folder. */
const C_READER = join("frontend", "src", "c");

/** Node's globals, where they are used as such. */
const NODE_GLOBAL = /(?<![\w.`])(?:Buffer\.\w|process\.[a-z]|setImmediate\()/;

/** Only the library, the command and the hosts for Node may know it. The rest runs in a browser too. */
function mayUseNode(file: string): boolean {
  const [owner, , folder] = file.split(sep);
  return owner === "api" || owner === "cli" || folder === "node";
}

/** Why the import of `specifier` by a file, given relative to packages/, is forbidden; or undefined. */
export function faultOf(file: string, specifier: string): string | undefined {
  const [owner = ""] = file.split(sep);
  if (/^node:|^piscina$|\/node(\/|$)/.test(specifier) && !mayUseNode(file)) return "only a host may import Node";
  if (specifier.startsWith(".")) {
    const target = join(dirname(file), specifier);
    const stays = target.startsWith(owner + sep) || target === join("..", "package.json");
    return stays ? undefined : "a relative import leaves the package";
  }
  const [scope, name = "", part] = specifier.split("/");
  if (scope !== "@proofspace") return undefined;
  if (!ALLOWED[owner]?.includes(name)) return `${owner} may not import ${name}`;
  if (owner === "certificate" && name === "qpa" && part === "search") return "the checker may not import a search";
  return undefined;
}

/** A shortest way from a folder back to itself, given which imports which. */
export function cycleThrough(folder: string, imports: readonly (readonly [string, string])[]): string[] | undefined {
  const ways = new Map([[folder, [folder]]]);
  for (const [reached, way] of ways) {
    for (const [from, to] of imports) {
      if (from !== reached || to === from) continue;
      if (to === folder) return [...way, to];
      if (!ways.has(to)) ways.set(to, [...way, to]);
    }
  }
  return undefined;
}

function faults(): string[] {
  const files = readdirSync("packages").flatMap((name) =>
    readdirSync(join("packages", name, "src"), { recursive: true, encoding: "utf8" })
      .filter((file) => file.endsWith(".ts"))
      .map((file) => join(name, "src", file)),
  );
  const texts = new Map(files.map((file) => [file, readFileSync(join("packages", file), "utf8")]));
  const imports = [...texts].flatMap(([file, text]) =>
    [...text.matchAll(SPECIFIER)].map(([, specifier = ""]) => ({ file, specifier })),
  );
  const folders = new Set(files.map(dirname));
  // The files beside some folders stand alone, since some of them are below those folders and others above.
  const parents = new Set([...folders].map(dirname));
  const layerOf = (file: string) =>
    file.startsWith(C_READER + sep) ? C_READER : parents.has(dirname(file)) ? file : dirname(file);
  const local = imports
    .filter(({ specifier }) => specifier.startsWith("."))
    .map(({ file, specifier }) => [layerOf(file), layerOf(join(dirname(file), specifier))] as const);
  const cycle = [...folders].map((folder) => cycleThrough(folder, local)).find(Boolean);
  return [
    ...imports.flatMap(({ file, specifier }) => {
      const fault = faultOf(file, specifier);
      return fault ? [`packages/${file}: ${specifier}: ${fault}`] : [];
    }),
    ...files
      .filter((file) => !mayUseNode(file) && NODE_GLOBAL.test(texts.get(file) ?? ""))
      .map((file) => `packages/${file}: only a host may use Node's globals`),
    ...(cycle ? [`folders import each other: ${cycle.join(" -> ")}`] : []),
  ];
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const found = faults();
  console.log(found.join("\n") || "Every import fits the architecture.");
  process.exitCode = found.length > 0 ? 1 : 0;
}
