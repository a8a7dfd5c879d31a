/** The numbers that bound the reader's work on a threaded program. None changes what the program means. */
export const BUDGETS = {
  /** Handles and pointers take a few values each, which should stay exact. */
  changesBeforeWidening: 6,
  /** The length of a joined step's terms, so that joining takes linear time and space. */
  stepSize: 1500,
  /** How many steps a program may gain for one location less. A proof's cost grows faster in locations. */
  extraSteps: 6,
  /** The paths through one atomic section, and the operations on all of them. */
  sectionPaths: 512,
  sectionOperations: 50_000,
  /** Threads with code of their own. Beyond a few, those that are alike are cheaper to count. */
  threadsAlike: 4,
  threadsApart: 16,
  /** The rounds of a loop that are written out, and the moves that this may add in all. */
  unrolledRounds: 16,
  unrolledMoves: 3000,
  /** The cells of an array that become variables, where an access has to choose among them. */
  cells: 32,
  /** The locations that stand for the other orders of one expression's operands. */
  orders: 3000,
  /** Simplifications settle in a few rounds; each further one undoes one level of nested loops or threads. */
  rounds: 24,
  /** A larger count is read as any count, of which it is one. */
  fixedCount: 1000,
  /** The offsets in one block that a pointer has before they are taken as a progression. */
  offsets: 6,
  /** The scalars of a structure that is copied or cleared. */
  scalars: 64,
  /** Sites of creation, after inlining. */
  sites: 200,
  /** Keys of thread-specific data. */
  keys: 8,
} as const;
