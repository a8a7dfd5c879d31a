/** Spaces out the attempts at things that a search keeps meeting. */
export class Backoff<K> {
  private readonly counts = new Map<K, number>();

  /** Counts an encounter. An attempt is due at the first, the second, the fourth, the eighth and so on. */
  isDue(key: K): boolean {
    const count = (this.counts.get(key) ?? 0) + 1;
    this.counts.set(key, count);
    return (count & (count - 1)) === 0;
  }
}
