const OLDEST = 20;

/** Why this Node cannot run the prover, if it cannot. Any Node must be able to load this file. */
export function nodeFault(): string | undefined {
  const { node } = process.versions;
  return Number.parseInt(node, 10) < OLDEST
    ? `Node ${OLDEST}.19 or later is needed, and this is Node ${node}`
    : undefined;
}
