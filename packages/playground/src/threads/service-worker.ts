// Shared memory needs two headers that a plain file server does not send. This worker adds them.
interface Scope {
  readonly clients: { claim(): Promise<void> };
  skipWaiting(): Promise<void>;
  addEventListener(
    type: string,
    listener: (event: { request: Request; respondWith(response: Promise<Response>): void }) => void,
  ): void;
}

const scope = self as unknown as Scope;

async function isolated(request: Request): Promise<Response> {
  const response = await fetch(request);
  // A redirection is opaque, and the browser follows it itself.
  if (response.status === 0) return response;
  const headers = new Headers(response.headers);
  headers.set("Cross-Origin-Opener-Policy", "same-origin");
  headers.set("Cross-Origin-Embedder-Policy", "require-corp");
  return new Response(response.body, { status: response.status, statusText: response.statusText, headers });
}

scope.addEventListener("install", () => scope.skipWaiting());
scope.addEventListener("activate", () => scope.clients.claim());
scope.addEventListener("fetch", (event) => event.respondWith(isolated(event.request)));

export {};
