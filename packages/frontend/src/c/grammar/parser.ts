import { Language, Parser } from "web-tree-sitter";

/** It cannot be unloaded, so a copy for each file would fill the runtime's memory within a few thousand files. */
let language: Promise<Language> | undefined;

async function loadLanguage(): Promise<Language> {
  await Parser.init();
  return Language.load(new URL("./tree-sitter-c.wasm", import.meta.url));
}

/** A parser for C, which the caller deletes. The build puts the grammar beside the bundle. */
export async function startParser(): Promise<Parser> {
  language ??= loadLanguage();
  const loaded = await language;
  return new Parser().setLanguage(loaded);
}
