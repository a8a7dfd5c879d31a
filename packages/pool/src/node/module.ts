import { type MessagePort, Worker } from "node:worker_threads";
import type { CompiledZ3 } from "@proofspace/logic";
import { startZ3 } from "@proofspace/logic/node";
import { type Call, PluginError, type Profile, type Response, type Session } from "../plugins/calls.ts";
import { loadPlugins, respond } from "../plugins/guest.ts";
import { Z3Supply } from "../session.ts";

type Greeting = { readonly profiles: readonly Profile[] } | { readonly refusal: string };

/** What a module's thread does. It has an instance of Z3 to itself, so nothing that a plug-in does reaches the checker. */
export async function serveModule(port: MessagePort, url: string): Promise<void> {
  const supply = new Z3Supply({ startZ3 });
  const loading = loadPlugins(url);
  port.on("message", async ({ call, z3 }: { call: Call; z3: CompiledZ3 }) => {
    const guest = (await loading).find(({ name }) => name === call.plugin);
    port.postMessage(guest ? await respond(guest, call, await supply.instance(z3)) : {});
  });
  const greeting: Greeting = await loading.then(
    (guests) => ({ profiles: guests.map(({ name, proves, effort }) => ({ name, proves, effort })) }),
    (error: Error) => ({ refusal: error.message }),
  );
  port.postMessage(greeting);
}

/** A module of plug-ins, on a thread whose `entry` calls `serveModule`. */
export class ModuleSession implements Session {
  readonly profiles: Promise<readonly Profile[]>;
  private readonly thread: Worker;
  private awaited: { resolve(message: unknown): void; reject(error: Error): void } | undefined;
  private death: Error | undefined;

  constructor(
    entry: string,
    url: string,
    private readonly z3: () => Promise<CompiledZ3>,
  ) {
    this.thread = new Worker(entry, { workerData: url, resourceLimits: { stackSizeMb: 16 } });
    const die = (cause: string) => {
      this.death ??= new Error(`its worker died (${cause})`);
      this.awaited?.reject(this.death);
    };
    this.thread.on("message", (message) => this.awaited?.resolve(message));
    this.thread.on("error", (error) => die(String(error))).on("exit", (code) => die(`exit code ${code}`));
    this.profiles = this.nextMessage<Greeting>().then(
      (greeting) => ("profiles" in greeting ? greeting.profiles : Promise.reject(new PluginError(greeting.refusal))),
      ({ message }: Error) => Promise.reject(new PluginError(`loading it ended its thread: ${message}`)),
    );
  }

  async ask(call: Call): Promise<Response> {
    this.thread.postMessage({ call, z3: await this.z3() });
    return this.nextMessage();
  }

  /** It does not wait, for a thread in a system call cannot end. */
  async close(): Promise<void> {
    void this.thread.terminate();
  }

  private nextMessage<T>(): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.death) reject(this.death);
      else this.awaited = { resolve, reject };
    });
  }
}
