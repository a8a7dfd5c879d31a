import type { Position, Program } from "@proofspace/program";
import type { Context } from "../lower/context.ts";
import { lowerFile } from "../lower/file.ts";
import { checkOrder } from "../lower/order.ts";
import { addSite } from "./library/creation.ts";
import { INDEX, type Model } from "./model/model.ts";
import { cleaned, simplified } from "./model/simplify.ts";
import { modelOf } from "./moves.ts";
import { programOf } from "./program.ts";
import { Threading } from "./threading.ts";

export interface Request {
  readonly property: Model["property"];
  readonly entry: string;
  /** Leaves out all that only makes the proof easier, so that tests can compare the two. */
  readonly plain?: boolean;
  textAt(position: Position): string;
}

/** Reads C as a program with a kind of thread for `main` and for each call that creates threads. */
export function readThreads(c: Context, { property, entry, plain, textAt }: Request): Program {
  const threads = new Threading(c, property);
  c.threads = threads;
  c.variables.fresh(INDEX, { min: 0n });
  addSite(c, threads, { name: entry });
  const lowered = lowerFile(c, entry);
  checkOrder(c);
  const model = modelOf(c, threads, lowered);
  const { weakOrder, sites } = threads;
  const weaker = weakOrder ? `, though line ${weakOrder.position.line} has the memory order ${weakOrder.name}` : "";
  const assumes = [...(sites.length > 1 ? [`sequential consistency${weaker}`] : []), ...c.assumes];
  return programOf(plain ? model : simplified(cleaned(model)), { textAt, assumes });
}
