import type { Edge, Transfer } from "../graph/edges.ts";

/** What an edge does to threads. */
export type Action =
  /** The ends of a piece of code that is one step. */
  | { readonly kind: "begin" | "end" }
  /** The thread cannot go on, and so its section is a step that changes nothing. */
  | { readonly kind: "idle" }
  | { readonly kind: "spurious" | "finish" | "fail" }
  | { readonly kind: "start"; readonly site: number }
  | { readonly kind: "unmodelled"; readonly construct: string }
  /** It stands for a wait that is written out once all the sites are known. */
  | { readonly kind: "join"; readonly lower: () => void };

export function actionOf({ effect }: Pick<Edge, "effect">): Action | undefined {
  return effect?.kind === "thread" ? effect.action : undefined;
}

export function transferOf({ effect }: Edge): Transfer | undefined {
  return effect?.kind === "read" || effect?.kind === "write" ? effect : undefined;
}
