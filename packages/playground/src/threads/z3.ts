import { type CompiledZ3, instantiateZ3, type Z3, type Z3Glue } from "@proofspace/logic";

declare const initZ3: Z3Glue;
declare function importScripts(url: string): void;

/** Z3's JavaScript half is a classic script, so the threads are classic workers. */
export function startZ3(compiled: CompiledZ3): Promise<Z3> {
  if (typeof initZ3 === "undefined") importScripts("z3.js");
  return instantiateZ3(compiled, initZ3);
}
