/** The default time for a path, or for a diagram of so many points. */
export function usualSeconds(points: number): number {
  return Math.max(60, Math.min(540, 15 * points));
}
