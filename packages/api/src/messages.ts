import type { Progress as SearchProgress } from "@proofspace/pool";
import type { Place } from "./errors.ts";
import type { CheckOptions, Limits, PluginOptions, ProveOptions } from "./options.ts";
import type {
  Caveat,
  CheckResult,
  PluginReport,
  PluginTime,
  PropertyResult,
  PropertyView,
  Reason,
  Source,
  Threads,
} from "./result.ts";
import type { ProgramView } from "./view.ts";

export interface ProveJob extends Omit<ProveOptions, "memory" | "signal" | "onProgress"> {
  readonly kind: "prove";
  readonly source: Source;
  /** Whether to tell how the program was understood. */
  readonly view: boolean;
}

export interface CheckJob extends Omit<CheckOptions, keyof Limits> {
  readonly kind: "check";
  readonly source: Source;
  readonly certificate: string;
}

export interface PluginJob extends PluginOptions {
  readonly kind: "plugins";
  /** Whether to run the conformance kit too. */
  readonly test: boolean;
}

export interface DrawJob {
  readonly kind: "draw";
  readonly dot: string;
}

/** What the caller's thread asks of the coordinating thread. */
export type Job = ProveJob | CheckJob | PluginJob | DrawJob;

/** What the coordinating thread tells as it goes, so that the caller has an answer whenever it has to stop. */
export type News =
  | {
      readonly kind: "read";
      readonly threads: Threads;
      readonly assumes: readonly string[];
      readonly properties: readonly PropertyView[];
    }
  | { readonly kind: "viewed"; readonly view: ProgramView }
  | { readonly kind: "drawn"; readonly svg: string }
  | { readonly kind: "progress"; readonly property: string; readonly progress: SearchProgress }
  | { readonly kind: "warning" | "output"; readonly text: string }
  | { readonly kind: "caveat"; readonly caveat: Caveat }
  | { readonly kind: "plugins"; readonly times: readonly PluginTime[] }
  /** A later result for a property replaces the earlier. The certificate covers every property decided so far. */
  | { readonly kind: "result"; readonly result: PropertyResult; readonly certificate?: string }
  | { readonly kind: "judged"; readonly result: CheckResult }
  | { readonly kind: "inspected"; readonly reports: readonly PluginReport[] };

/** The last message of a job. It has a reason if the job could not be carried out. */
export type Ending =
  | { readonly kind: "ended"; readonly reason?: Reason }
  | { readonly kind: "refused"; readonly problem: string; readonly place?: Place };

export type Tell = (message: News | Ending) => void;
