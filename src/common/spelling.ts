// Naming the word that a slip was meant to be.

/** Insertions, deletions, changes and swaps of neighbours that lead from one word to the other. */
function distance(a: string, b: string): number {
  const d = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (_, j) => i + j));
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      d[i][j] = Math.min(d[i - 1][j] + 1, d[i][j - 1] + 1, d[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1])
        d[i][j] = Math.min(d[i][j], d[i - 2][j - 2] + 1);
    }
  }
  return d[a.length][b.length];
}

/** The end of a complaint about an unknown word: the nearest known one, or else all of them. */
export function alternatives(word: string, known: readonly string[]): string {
  if (known.length === 0) return "there are none";
  const apart = (other: string): number => distance(word.slice(0, 80).toLowerCase(), other.toLowerCase());
  const nearest = known.reduce((best, other) => (apart(other) < apart(best) ? other : best));
  return apart(nearest) <= word.length / 3 ? `did you mean "${nearest}"?` : `there are ${known.join(", ")}`;
}

/** As in "a, b and c". */
export function listed(items: readonly string[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(", ")} and ${items.at(-1)}` : items.join();
}
