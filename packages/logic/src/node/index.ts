// Z3 as Node finds it on disk. The rest of the package is handed it.
import { closeSync, openSync, read, readSync } from "node:fs";
import { createRequire } from "node:module";
import { promisify } from "node:util";
import { type CompiledZ3, instantiateZ3, type Z3, type Z3Glue } from "../z3.ts";

declare const WebAssembly: { compile(bytes: Uint8Array): Promise<CompiledZ3> };

const PREAMBLE = 8;
const CUSTOM_SECTION = 0;

/** Where the module's last standard section ends. What follows is 5 MB of names, for debuggers. */
function lengthOfCode(file: number): number {
  const header = Buffer.alloc(6);
  let length = PREAMBLE;
  for (let offset = length; readSync(file, header, 0, header.length, offset) > 0; ) {
    // After its kind comes the section's size, seven bits to a byte.
    const digits = header.subarray(1, 2 + header.subarray(1).findIndex((byte) => byte < 128));
    offset += 1 + digits.length + digits.reduceRight((size, byte) => size * 128 + (byte % 128), 0);
    if (header[0] !== CUSTOM_SECTION) length = offset;
  }
  return length;
}

/** Z3's WebAssembly. It is asked for in one piece, so the reading goes on while this thread is busy. */
async function readZ3(): Promise<Uint8Array> {
  const file = openSync(createRequire(import.meta.url).resolve("z3-solver/build/z3-built.wasm"), "r");
  try {
    const bytes = Buffer.allocUnsafeSlow(lengthOfCode(file));
    for (let done = 0; done < bytes.length; ) {
      const { bytesRead } = await promisify(read)(file, bytes, done, bytes.length - done, done);
      if (bytesRead === 0) throw new Error("Z3's WebAssembly ends early");
      done += bytesRead;
    }
    return bytes;
  } finally {
    closeSync(file);
  }
}

export async function compileZ3(): Promise<CompiledZ3> {
  return WebAssembly.compile(await readZ3());
}

/** Starts an instance of Z3 in this thread. */
export async function startZ3(compiled?: CompiledZ3): Promise<Z3> {
  const glue = createRequire(import.meta.url)("z3-solver/build/z3-built.js") as Z3Glue;
  return instantiateZ3(compiled ?? (await compileZ3()), glue);
}
