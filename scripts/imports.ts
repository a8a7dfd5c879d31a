// Fails if a package imports what docs/architecture.md does not allow.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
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
  api: ["logic", "program", "ranking", "certificate", "pool", "core", "frontend"],
  cli: ["api"],
};

const SPECIFIER = /(?:\bfrom|\bimport\s*\(?)\s*"([^"\n]+)"/g;

/** Why the import of `specifier` by a file, given relative to packages/, is forbidden; or undefined. */
export function faultOf(file: string, specifier: string): string | undefined {
  const [owner = ""] = file.split(sep);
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

function faults(): string[] {
  const files = readdirSync("packages").flatMap((name) =>
    readdirSync(join("packages", name, "src"), { recursive: true, encoding: "utf8" })
      .filter((file) => file.endsWith(".ts"))
      .map((file) => join("packages", name, "src", file)),
  );
  return files.flatMap((file) =>
    [...readFileSync(file, "utf8").matchAll(SPECIFIER)].flatMap(([, specifier = ""]) => {
      const fault = faultOf(relative("packages", file), specifier);
      return fault ? [`${file}: ${specifier}: ${fault}`] : [];
    }),
  );
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const found = faults();
  console.log(found.join("\n") || "Every import fits the architecture.");
  process.exitCode = found.length > 0 ? 1 : 0;
}
