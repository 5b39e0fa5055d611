// The measurements behind one row of a benchmark.

import type { Backend, Usage } from "../backends/backend.js";
import type { TransferSpace } from "../backends/operator.js";
import type { Engine } from "../engine/engine.js";
import { start } from "../linalg/start.js";
import type { Counted, Located } from "../solve/question.js";

export interface Timings {
  /** Tables, matrix, pipelines, the guard and the first product. */
  setupSeconds: number;
  /** Per point, for both sectors, with the device's work finished. */
  secondsPerProduct: number;
  /** Bytes that a product reads and writes, with its tables and every intermediate vector, and the same per second. */
  bytesPerProduct: number;
  bandwidth: number;
  /** Means over the dispatches of a product on a GPU. A multiply-add acts on both lanes. */
  threadsPerDispatch: number | null;
  multiplyAddsPerThread: number | null;
  /** Per point, from a cold start to the answer. */
  secondsPerSolve: number;
  productsPerSolve: number;
  /** The share of a GPU solve in which the host works and does not wait for the device. */
  hostShare: number | null;
  /** That work per point. No device, however fast, makes a solve shorter. */
  hostSeconds: number | null;
  /** Per batch. */
  readbacks: number | null;
  dispatches: number | null;
}

const COPY_BYTES = 2 ** 26;
/** One timing repeats its work for about this long, so that the wait for the device does not rule it. */
const SAMPLE_SECONDS = 0.03;
const SAMPLES = 7;
/** Long work is sampled only until it has taken this long. */
const BUDGET_SECONDS = 1;

async function seconds(work: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}

function median(values: readonly number[]): number {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The median time of one repetition, after a warm-up that also finds how many to time at once. */
async function medianSeconds(repeat: (times: number) => Promise<unknown>): Promise<number> {
  let times = 1;
  while ((await seconds(() => repeat(times))) < SAMPLE_SECONDS) times *= 2;
  const samples: number[] = [];
  for (let spent = 0; samples.length < 3 || (samples.length < SAMPLES && spent < BUDGET_SECONDS); ) {
    const sample = await seconds(() => repeat(times));
    samples.push(sample / times);
    spent += sample;
  }
  return median(samples);
}

export async function copyBandwidth(backend: Backend): Promise<number> {
  const copier = await backend.copier(COPY_BYTES);
  try {
    return (2 * copier.bytes) / (await medianSeconds(copier.copy));
  } finally {
    copier.dispose();
  }
}

/** The points share a job. `onStep` is told of each part of the work as it begins. The answer is the first point's. */
export async function measure<Point extends Located, Answer extends Counted>(
  engine: Engine<Point, Answer>,
  points: readonly Point[],
  onStep: (step: string) => void,
): Promise<{ timings: Timings; answer: Answer }> {
  const { question } = engine;
  const batch = points.length;
  const load = (space: TransferSpace): void => {
    space.setWeights(points.map((point) => question.weights(point)));
    start(space, 0, 0);
  };
  onStep(engine.backend.usage ? "compiling and checking" : "setting up");
  const began = performance.now();
  const job = question.job(points[0]);
  const setupSeconds = await engine.withContext(job, batch, async ({ space }) => {
    load(space);
    space.apply(0, 1);
    await space.finish();
    return (performance.now() - began) / 1000;
  });

  const { usage } = engine.backend;
  const counter = (): ((name: keyof Usage) => number) => {
    const before = { ...usage };
    return (name) => (usage?.[name] ?? 0) - (before[name] ?? 0);
  };
  onStep("products");
  const product = await engine.withContext(job, batch, async ({ space }) => {
    load(space);
    const perBatch = await medianSeconds(async (times) => {
      await engine.checkpoint();
      for (let i = 0; i < times; i++) space.apply(0, 1);
      await space.finish();
    });
    const { bytes, multiplyAdds } = space.productCost();
    const since = counter();
    space.apply(0, 1);
    return {
      secondsPerProduct: perBatch / batch,
      bytesPerProduct: bytes,
      bandwidth: (bytes * batch) / perBatch,
      threadsPerDispatch: usage ? since("threads") / since("dispatches") : null,
      multiplyAddsPerThread: usage ? (multiplyAdds * batch) / since("threads") : null,
    };
  });

  const solves: ({ total: number } & Omit<Usage, "threads">)[] = [];
  let products = 0;
  let answers: (Answer | undefined)[] = [];
  onStep("solves");
  for (let spent = 0; solves.length < SAMPLES && spent < BUDGET_SECONDS; ) {
    const since = counter();
    const total = await seconds(async () => {
      const doubted = await engine.withContext(job, batch, async (context) => {
        answers = await question.solve(
          context,
          points.map((point) => ({ point })),
        );
        products = context.statuses.reduce((sum, status) => sum + status.products, 0);
        return [...points.keys()].filter((i) => context.statuses[i].failure);
      });
      // A point in doubt is timed with its second attempt.
      for (const i of doubted) {
        const answer = await engine.solve(points[i]);
        answers[i] = answer;
        products += answer.products;
      }
    });
    solves.push({ total, waited: since("waited"), readbacks: since("readbacks"), dispatches: since("dispatches") });
    spent += total;
  }
  const timings = {
    setupSeconds,
    ...product,
    secondsPerSolve: median(solves.map(({ total }) => total)) / batch,
    productsPerSolve: products / batch,
    hostShare: usage ? median(solves.map(({ total, waited }) => 1 - waited / total)) : null,
    hostSeconds: usage ? median(solves.map(({ total, waited }) => total - waited)) / batch : null,
    readbacks: usage ? solves[0].readbacks : null,
    dispatches: usage ? solves[0].dispatches : null,
  };
  return { timings, answer: answers[0] as Answer };
}
