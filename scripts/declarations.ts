// Writes the declarations that the library's entry reaches to dist/types, with no trace of the private workspaces.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { posix as path } from "node:path";

const ENTRY = "api/src/library.ts";
const OPERATORS = "logic/src/operators.ts";
const OUTPUT = "dist/types";

const emitted = mkdtempSync(path.join(tmpdir(), "proofspace-types-"));
const flags = ["--noEmit", "false", "--declaration", "--emitDeclarationOnly", "--noCheck", "--rootDir", "."];
// A file whose declarations cannot be written is left out. That matters only if the entry reaches it, which fails below.
spawnSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", ".", ...flags, "--outDir", emitted]);

/** The source file, relative to packages/, that an import means. None if it is not ours. */
function sourceOf(importer: string, specifier: string): string | undefined {
  if (specifier.startsWith(".")) return path.join(path.dirname(importer), specifier);
  const [scope, name = "", ...rest] = specifier.split("/");
  if (scope !== "@proofspace") return undefined;
  const { exports } = JSON.parse(readFileSync(path.join("packages", name, "package.json"), "utf8"));
  return path.join(name, exports[[".", ...rest].join("/")]);
}

/** A plug-in is handed no operator but these three (pool/src/plugins/integers.ts), and its author may count on that. */
function withPublicOperators(text: string): string {
  const declaration = /(?<=export type Operator =)[^;]*/;
  if (!declaration.test(text)) throw new Error(`${OPERATORS} declares no type Operator`);
  return text.replace(declaration, ' "*" | "/" | "%"');
}

const reached = new Set([ENTRY]);
for (const file of reached) {
  const declarations = file.replace(/\.ts$/, ".d.ts");
  const text = readFileSync(path.join(emitted, "packages", declarations), "utf8").replace(
    /(?<=\bfrom "|\bimport\(")[^"]+(?=")/g,
    (specifier) => {
      const source = sourceOf(file, specifier);
      if (source === undefined) return specifier;
      reached.add(source);
      return `./${path.relative(path.dirname(file), source).replace(/\.ts$/, ".js")}`;
    },
  );
  mkdirSync(path.join(OUTPUT, path.dirname(file)), { recursive: true });
  writeFileSync(path.join(OUTPUT, declarations), file === OPERATORS ? withPublicOperators(text) : text);
}
rmSync(emitted, { recursive: true });
