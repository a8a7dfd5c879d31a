/** Lays out a graph in Graphviz's language as SVG, in the calling thread. */
export async function draw(dot: string): Promise<string> {
  const { instance } = await import("@viz-js/viz");
  return (await instance()).renderString(dot, { format: "svg" });
}
