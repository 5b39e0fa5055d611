/** `Array.from` with a length, at a tenth of its cost. */
export function tabulate<Item>(length: number, item: (index: number) => Item): Item[] {
  const items: Item[] = [];
  for (let index = 0; index < length; index++) items.push(item(index));
  return items;
}

/** The whole numbers from `first` to `last`, both included. */
export function range(first: number, last: number): number[] {
  return tabulate(last - first + 1, (i) => first + i);
}

/** Of numbers that are not negative. Unlike `Math.max`, it takes any number of them. */
export function largest(numbers: readonly number[]): number {
  return numbers.reduce((most, number) => Math.max(most, number), 0);
}

/** Evenly spaced in the logarithm, to six digits. */
export function logSpaced(first: number, last: number, count: number): number[] {
  return tabulate(count, (i) => Number((first * (last / first) ** (i / (count - 1))).toPrecision(6)));
}

export function leastCommonMultiple(numbers: readonly number[]): number {
  const divisor = (a: number, b: number): number => (b ? divisor(b, a % b) : a);
  return numbers.reduce((multiple, own) => (multiple * own) / divisor(multiple, own), 1);
}
