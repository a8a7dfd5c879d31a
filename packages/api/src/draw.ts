import type { News } from "./messages.ts";
import type { Limits } from "./options.ts";
import { launch, supervise } from "./supervise.ts";

/** `draw`, on a thread of its own. Undefined if it meets a limit, with the time counted from `since`. */
export async function drawWithin(dot: string, limits: Limits, since: number): Promise<string | undefined> {
  let svg: string | undefined;
  const hear = (news: News) => {
    if (news.kind === "drawn") svg = news.svg;
  };
  await supervise({ kind: "draw", dot }, limits, hear, { ...launch(), since });
  return svg;
}
