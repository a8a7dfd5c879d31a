// What scripts/playground.ts works out when it builds the site.
import type { Text } from "../messages.ts";

declare const BUILT: {
  readonly z3: { readonly file: string; readonly bytes: number };
  readonly gallery: readonly (Text & { readonly title: string })[];
};

export const { z3: Z3_FILE, gallery: GALLERY } = BUILT;
