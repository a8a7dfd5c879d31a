import { type Buchi, buchi } from "../buchi/rule.ts";
import { type Fates, fates, type Safe, safe } from "../clauses/rules.ts";
import { type Divide, divide } from "../pruning/divide.ts";
import { conclude, type Name, name } from "../pruning/environment-rules.ts";
import { focus } from "../pruning/focus.ts";
import type { Goal, Reduction } from "../pruning/goal.ts";
import { components, type Join, join, type Refine, refine, type Slice, slice } from "../pruning/graph-rules.ts";
import { type Pigeonhole, pigeonhole } from "../pruning/pigeonhole.ts";
import { type Rank, rank, type Sink, sink } from "../pruning/rank-rules.ts";
import type { Setting } from "../pruning/setting.ts";

/** One step of a proof. It replaces the first open goal by the goals that it leaves. */
export type Rule =
  | { readonly rule: "components" }
  | { readonly rule: "focus" }
  | Refine
  | Divide
  | Join
  | Slice
  | Rank
  | Sink
  | Name
  | { readonly rule: "conclude" }
  /** Leaves the goal to the proof of the remainder. */
  | { readonly rule: "leave" }
  | Buchi
  | Pigeonhole
  | Safe
  | Fates;

/** What a rule leaves to show. Throws a `Rejection` if the rule does not fit the goal. */
export function applyRule(setting: Setting, goal: Goal, rule: Rule): Reduction {
  switch (rule.rule) {
    case "components":
      return components(setting, goal);
    case "focus":
      return focus(goal);
    case "divide":
      return divide(setting, goal, rule);
    case "refine":
      return refine(setting, goal, rule);
    case "join":
      return join(goal, rule);
    case "slice":
      return slice(goal, rule);
    case "rank":
      return rank(setting, goal, rule);
    case "sink":
      return sink(setting, goal, rule);
    case "name":
      return name(setting, goal, rule);
    case "leave":
      return { obligations: [], goals: [] };
    case "conclude":
      return conclude(setting, goal);
    case "buchi":
      return buchi(setting, goal, rule);
    case "pigeonhole":
      return pigeonhole(setting, goal, rule);
    case "safe":
      return safe(setting, rule);
    case "fates":
      return fates(setting, goal, rule);
  }
}
