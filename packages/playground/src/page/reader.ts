import type { Services } from "../messages.ts";

type Answer<Name extends keyof Services> = Awaited<ReturnType<Services[Name]>>;

/** The page's side of the reader's thread. */
export class Reader {
  private readonly thread = new Worker("reader.js");

  ask<Name extends keyof Services>(service: Name, ...values: Parameters<Services[Name]>): Promise<Answer<Name>> {
    const { port1, port2 } = new MessageChannel();
    this.thread.postMessage({ service, values }, [port2]);
    return new Promise((resolve, reject) => {
      port1.onmessage = ({ data }) => {
        port1.close();
        if ("error" in data) reject(new Error(data.error));
        else resolve(data.value);
      };
    });
  }
}
