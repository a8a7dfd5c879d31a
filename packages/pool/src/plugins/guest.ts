// What runs in the thread of a module's plug-ins.
import { OutOfWork, Rejection, Solver, type Z3 } from "@proofspace/logic";
import { Farkas } from "@proofspace/ranking";
import { type Call, PluginError, profileFault, type Response } from "./calls.ts";
import { rebuildFinding } from "./rebuild.ts";
import { type Guest, LINEAR, LOGIC } from "./tools.ts";

function shapeFault(value: unknown): string | undefined {
  if (typeof value !== "object" || value === null) return "it must be an object with `name`, `proves` and `find`";
  const fields = value as Record<string, unknown>;
  return profileFault(fields) ?? (typeof fields.find === "function" ? undefined : "`find` must be a function");
}

/** The plug-ins of the module at this URL, which has one, or a list of them, as its default export. */
export async function loadPlugins(module: string): Promise<Guest[]> {
  const { default: exported } = await import(module).catch((error: unknown) => {
    throw new PluginError(`loading it threw ${String(error)}`);
  });
  // TypeScript that is compiled to CommonJS keeps its default export one level down.
  const plugins: unknown[] = [exported?.__esModule ? exported.default : exported].flat();
  for (const plugin of plugins) {
    const fault = shapeFault(plugin);
    if (fault) throw new PluginError(`its default export is no plug-in: ${fault}`);
  }
  return plugins as Guest[];
}

/** Gives a plug-in its turn, with a session of its own. The budget binds it until it first awaits. */
export async function respond(guest: Guest, { problem, budget }: Call, z3: Z3): Promise<Response> {
  const solver = new Solver(z3);
  const tools = { solver, farkas: new Farkas(solver), budget, logic: LOGIC, linear: LINEAR };
  try {
    const found: unknown = await solver.within(budget, () => guest.find(structuredClone(problem), tools));
    const finding = found === undefined || found === null ? undefined : rebuildFinding(found, guest.proves, problem);
    return { finding, work: solver.work };
  } catch (error) {
    if (error instanceof OutOfWork) return { work: solver.work };
    return { work: solver.work, fault: error instanceof Rejection ? error.message : `it threw ${String(error)}` };
  } finally {
    solver.close();
  }
}
