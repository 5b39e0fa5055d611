// A race times the machine, so it must have it alone. All other jobs may share it.

export interface Turn {
  /** As in "Waiting for the race". */
  name: string;
  isAlone: boolean;
  /** Told what it still waits for, or nothing once it may start. */
  tell(awaited: string | undefined): void;
}

/** In the order of their arrival, with those that run. */
const turns = new Set<Turn>();
const started = new WeakSet<Turn>();

function advance(): void {
  const all = [...turns];
  for (const [i, turn] of all.entries()) {
    if (started.has(turn)) continue;
    const awaited = all.slice(0, i).find((other) => other.isAlone || turn.isAlone);
    if (!awaited) started.add(turn);
    turn.tell(awaited?.name);
  }
}

/** Returns the function that ends the turn, or gives up the wait. */
export function queueFor(turn: Turn): () => void {
  turns.add(turn);
  advance();
  return () => {
    turns.delete(turn);
    advance();
  };
}
