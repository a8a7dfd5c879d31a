import type { Plugin } from "../plugin.ts";
import { closedRegions } from "./closed.ts";
import { geometricSeries } from "./geometric.ts";
import { monotoneGuard } from "./monotone.ts";
import { returningState } from "./returning.ts";

export * from "./anchors.ts";

export const NONTERMINATION_PLUGINS: readonly Plugin[] = [
  returningState,
  monotoneGuard,
  geometricSeries(1, 0),
  closedRegions,
  geometricSeries(2, 1),
  geometricSeries(3, 2),
];
export * from "./swelling.ts";
