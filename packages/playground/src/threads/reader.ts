// The entry of the thread that reads as one types, steps and draws, so that the page never waits.
import { draw, endingOf, readText, Simulation } from "@proofspace/api/portable";
import { at, Solver, type Z3 } from "@proofspace/logic";
import type { Services } from "../messages.ts";
import { startZ3 } from "./z3.ts";

let z3: Promise<Z3> | undefined;
let last: { readonly key: string; readonly simulation: Simulation; readonly solver: Solver } | undefined;

const services: Services = {
  read: (source) => readText(source, { property: source.property }).then(() => undefined, endingOf),
  async step(source, { threads, start, path }, compiled) {
    try {
      const key = JSON.stringify([source, threads]);
      if (last?.key !== key) {
        const { program, properties } = await readText(source, { property: source.property });
        z3 ??= startZ3(compiled);
        const solver = new Solver(await z3);
        const simulation = new Simulation({ program, property: at(properties, 0) }, threads, solver);
        last?.solver.close();
        last = { key, simulation, solver };
      }
      return last.simulation.view(start, path);
    } catch (error) {
      return endingOf(error);
    }
  },
  draw,
};

self.onmessage = ({ data, ports: [port] }: MessageEvent<{ service: keyof Services; values: never[] }>) => {
  const serve: (...values: never[]) => Promise<unknown> = services[data.service];
  serve(...data.values).then(
    (value) => port?.postMessage({ value }),
    (error) => port?.postMessage({ error: String(error) }),
  );
};
