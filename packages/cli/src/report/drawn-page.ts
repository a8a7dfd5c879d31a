import { drawWithin, type Limits, type ProgramView, type Result } from "@proofspace/api";
import { graphOf, showReport } from "./page.ts";

/** The page of one run. Its graph is drawn beside the search and within the same limits, counted from `since`. */
export class Page {
  private program: { readonly view: ProgramView; readonly svg?: Promise<string | undefined> } | undefined;

  constructor(
    private readonly limits: Limits,
    private readonly since: number,
  ) {}

  readonly hear = (view: ProgramView): void => {
    const dot = graphOf(view);
    const svg = dot === undefined ? undefined : drawWithin(dot, this.limits, this.since);
    // A failure is thrown by `show`, once the answer is out.
    svg?.catch(() => {});
    this.program = { view, svg };
  };

  async show(result: Result): Promise<string> {
    return showReport(result, this.program?.view, await this.program?.svg);
  }
}
