import { fileURLToPath } from "node:url";

/** The file that a thread starts from. Threads run the bundle, also when this module is run as source. */
export function entryFile(name: "coordinator" | "worker" | "guest"): string {
  const folder = import.meta.url.endsWith(".ts") ? "../../../dist" : ".";
  return fileURLToPath(new URL(`${folder}/${name}.js`, import.meta.url));
}
