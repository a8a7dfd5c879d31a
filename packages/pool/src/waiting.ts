import type { Engine, Search, Task } from "./search.ts";

/** Counts as work, so that the engine's next task waits until the others have done as much. */
export const waitTask: Task<number, true> = {
  name: "wait",
  run(work, { solver }) {
    solver.charge(work);
    return true;
  },
};

/** Lets each other engine do this much work first, unless a worker is free. */
export async function giveWay(search: Search, work: number): Promise<void> {
  await search.run(waitTask, work);
  await search.run(waitTask, 0);
}

export function after(work: number, engine: Engine): Engine {
  return async (search) => {
    await giveWay(search, work);
    return engine(search);
  };
}
