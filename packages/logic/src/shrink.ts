/** A minimal part of `candidates` that suffices together with `given`, favouring early ones. All of them suffice. */
export function shrink(given: number[], candidates: number[], suffices: (facts: number[]) => boolean): number[] {
  if (candidates.length === 0 || suffices(given)) return [];
  if (candidates.length === 1) return candidates;
  const [early, late] = [candidates.slice(0, candidates.length >> 1), candidates.slice(candidates.length >> 1)];
  const fromLate = shrink([...given, ...early], late, suffices);
  return [...shrink([...given, ...fromLate], early, suffices), ...fromLate];
}
