// The numbers that bound this search. Work is counted as `Solver` counts it, in units of about a microsecond.

/** A cube that another absorbs is only wasteful, so longer products are not searched for one. */
export const MOST_COMPARED = 2000;

/** Cases multiply, so a fact that would make more than this is left out, which only weakens the premise. */
export const MOST_CASES = 16;
