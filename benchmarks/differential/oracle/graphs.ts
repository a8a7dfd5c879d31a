const LARGEST_VALUE = 300;

interface Vertex<Label> {
  readonly out: Link<Label>[];
  readonly in: Link<Label>[];
  readonly id: number;
}

interface Link<Label> {
  readonly from: Vertex<Label>;
  readonly to: Vertex<Label>;
  readonly label: Label;
}

interface Explored<State, Label> {
  readonly states: readonly State[];
  readonly starts: readonly Vertex<Label>[];
  readonly vertices: readonly Vertex<Label>[];
  readonly complete: boolean;
}

/** Visits states breadth first, as far as the bounds allow. */
export function explore<State, Label>(
  starts: readonly State[],
  keyOf: (state: State) => readonly (number | string | undefined)[],
  successors: (state: State) => readonly { state: State; label: Label }[],
  mostEdges: number,
): Explored<State, Label> {
  const seen = new Map<string, Vertex<Label> & { state: State }>();
  const vertexOf = (state: State) => {
    const key = keyOf(state).join();
    const vertex = seen.get(key) ?? { state, out: [], in: [], id: seen.size };
    seen.set(key, vertex);
    return vertex;
  };
  let [edges, complete] = [0, true];
  const first = starts.map(vertexOf);
  for (const from of seen.values()) {
    if (
      edges > mostEdges ||
      keyOf(from.state).some((part) => typeof part === "number" && Math.abs(part) > LARGEST_VALUE)
    ) {
      complete = false;
      continue;
    }
    for (const { state, label } of successors(from.state)) {
      const link = { from, to: vertexOf(state), label };
      from.out.push(link);
      link.to.in.push(link);
      edges++;
    }
  }
  const vertices = [...seen.values()];
  return { states: vertices.map(({ state }) => state), starts: first, vertices, complete };
}

/** Kosaraju's components, of which one must have a cycle on which no eventuality is owed at every link. */
export function hasViolatingCycle(vertices: readonly Vertex<readonly number[]>[]): boolean {
  type Node = (typeof vertices)[number];
  const left = new Set<Node>();
  const finished: Node[] = [];
  const stack = vertices.map((vertex) => ({ vertex, isDone: false }));
  for (let top = stack.pop(); top; top = stack.pop()) {
    if (top.isDone) finished.push(top.vertex);
    if (left.has(top.vertex)) continue;
    left.add(top.vertex);
    stack.push({ ...top, isDone: true }, ...top.vertex.out.map(({ to }) => ({ vertex: to, isDone: false })));
  }
  return finished.reverse().some((root) => {
    if (!left.delete(root)) return false;
    const component = new Set([root]);
    for (const vertex of component) for (const { from } of vertex.in) if (left.delete(from)) component.add(from);
    const links = [...component].flatMap(({ out }) => out).filter(({ to }) => component.has(to));
    return links[0]?.label.every((debt) => links.some(({ label }) => !label.includes(debt))) ?? false;
  });
}
