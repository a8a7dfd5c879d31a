// What the prover needs of the browser: shared memory, and Z3's WebAssembly.
import type { CompiledZ3 } from "@proofspace/logic";
import { Z3_FILE } from "./built.ts";

const RELOADED = "proofspace reloaded";

/** Reloads the page under the service worker, unless it has shared memory already. Throws if that cannot help. */
export async function isolate(): Promise<void> {
  if (crossOriginIsolated) return sessionStorage.removeItem(RELOADED);
  if (!navigator.serviceWorker)
    throw new Error("the playground needs a service worker: open it by HTTPS or on localhost");
  if (sessionStorage.getItem(RELOADED)) {
    sessionStorage.removeItem(RELOADED);
    throw new Error("this browser gives the page no shared memory");
  }
  await navigator.serviceWorker.register("service-worker.js");
  await navigator.serviceWorker.ready;
  sessionStorage.setItem(RELOADED, "yes");
  location.reload();
  return new Promise(() => {});
}

async function download(progress: (share: number) => void): Promise<Response> {
  const { ok, body, status } = await fetch(Z3_FILE.file);
  if (!ok || !body) throw new Error(`Z3 could not be fetched (HTTP ${status})`);
  let bytes = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, next) {
      bytes += chunk.length;
      progress(bytes / Z3_FILE.bytes);
      next.enqueue(chunk);
    },
  });
  return new Response(body.pipeThrough(counter), { headers: { "Content-Type": "application/wasm" } });
}

/** The file's name holds Z3's version, so a cached copy is never stale. A full or forbidden cache costs only time. */
export async function loadZ3(progress: (share: number) => void): Promise<CompiledZ3> {
  const cache = await caches.open("proofspace").catch(() => undefined);
  const cached = await cache?.match(Z3_FILE.file);
  if (cached) return WebAssembly.compileStreaming(cached);
  const response = await download(progress);
  const storing = cache?.put(Z3_FILE.file, response.clone()).catch(() => {});
  const [compiled] = await Promise.all([WebAssembly.compileStreaming(response), storing]);
  return compiled;
}
