import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The licences of bundled code ask that their notices go with it. */
export function noticesOf(inputs: readonly string[]): string {
  const libraries = inputs.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
  const notices = [...new Set(libraries)].sort().flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => /^(licen[cs]e|notice)/i.test(name))
      .map((name) => `${folder.replace(/^.*node_modules\//, "")}\n\n${readFileSync(join(folder, name), "utf8")}`),
  );
  return notices.join(`\n${"-".repeat(80)}\n`);
}
