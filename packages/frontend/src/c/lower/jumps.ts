import { at } from "@proofspace/logic";
import { malformed, type Syntax } from "../text/syntax.ts";
import { positionOf } from "../text/tokens.ts";
import type { Context, Frame, Label, Locals } from "./context.ts";
import { skipDeclaration } from "./places.ts";

export function currentFrame(c: Context): Frame {
  return at(c.frames, c.frames.length - 1);
}

/** A new location, in the present scope. */
export function labelHere(c: Context): Label {
  return { location: c.flow.location(), locals: c.locals, position: c.flow.position };
}

/** The variables of `locals` that `others` lacks. The two lists share their earliest part. */
function* beyond(locals: Locals | undefined, others: Locals | undefined): Generator<Locals> {
  for (let [own, other] = [locals, others]; own && own !== other; ) {
    if (other && other.count >= own.count) other = other.earlier;
    else {
      yield own;
      own = own.earlier;
    }
  }
}

/** Ends the life of the variables that are not among `kept`. */
export function leaveScope(c: Context, kept: Locals | undefined): void {
  for (const { place } of beyond(c.locals, kept)) {
    if (place.kind === "memory" && place.block) c.flow.perform({ kind: "expire", block: place.block });
  }
}

export function jumpTo(c: Context, label: Label): void {
  leaveScope(c, label.locals);
  for (const { place } of beyond(label.locals, c.locals)) skipDeclaration(c, place);
  c.flow.jump(label.location);
}

export function goto(c: Context, label: Syntax): void {
  const { gotos, labels } = currentFrame(c);
  const [from, known] = [labelHere(c), labels.get(label.token.text)];
  // A label that is jumped back to heads a loop, so it stays a location.
  if (known) c.markHead(known.location, known.position, label.token.text, { round: known.statement ?? known.position });
  gotos.push({ from, label, backwards: known !== undefined });
  c.flow.jump(from.location);
}

/** Links each `goto` of a function, once all its labels are known. */
export function linkGotos(c: Context, { gotos, labels }: Frame): void {
  for (const { from, label, backwards } of gotos) {
    const target = labels.get(label.token.text) ?? malformed(label, `there is no label ${label.token.text}`);
    [c.flow.here, c.flow.position, c.locals] = [from.location, positionOf(label.token), from.locals];
    if (backwards) c.flow.perform({ kind: "loop" });
    jumpTo(c, target);
  }
}
