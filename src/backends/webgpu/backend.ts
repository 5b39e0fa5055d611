import { formatBytes } from "../../common/bytes.js";
import { DEVICE_WIDEST } from "../../strip/rods/strip.js";
import type { Backend, BackendInfo, Copier, Footprint, Usage } from "../backend.js";
import { type SpaceShape, type Strip, type TransferSpace, USUAL_BATCH } from "../operator.js";
import { sharesMemory, summarise } from "./adapter.js";
import { Device } from "./device.js";
import { guard } from "./guard.js";
import { ELEMENT_BYTES, TILE } from "./kernel.js";
import type { DeviceOperator } from "./operator.js";
import { longestLoop, planBytes, planKernels, planOperator } from "./plan/operator.js";
import type { Pauses } from "./readback.js";
import { rodBytes, rodKernels, rodOperator } from "./rods/operator.js";
import { GpuSpace, vectorKernels } from "./space.js";
import { Workspace } from "./workspace.js";

/** A strip on the device, and the guards that it has been put through, by precision and batch. */
interface Held {
  tables: Workspace;
  operator: Promise<DeviceOperator>;
  guards: Record<string, Promise<void>>;
}

/** Some drivers end a shader's loops after 65,535 rounds, in silence. */
const MOST_ROUNDS = 2 ** 15;

/** In place of the usual ones. */
interface Limits {
  bindingLimit?: number | undefined;
  /** The states from which a plan's stages get kernels of their own. */
  fewestGenerated?: number | undefined;
}

export class GpuBackend implements Backend {
  readonly precision = "f32";
  readonly concurrent = true;
  private readonly strips = new Map<Strip, Held>();
  /** Spaces whose batch has ended. Their buffers and bindings serve the next batch of the same strip and shape. */
  private spare: { strip: Strip; key: string; space: GpuSpace }[] = [];

  private constructor(
    readonly info: BackendInfo,
    private readonly device: Device,
    /** Whether its buffers count against the host's memory. */
    readonly onHost: boolean,
    private readonly limits: Limits,
  ) {}

  static async open(adapter: GPUAdapter, pauses: Pauses, limits: Limits = {}): Promise<GpuBackend> {
    return new GpuBackend(
      { kind: "gpu", ...summarise(adapter) },
      await Device.open(adapter, pauses, limits.bindingLimit),
      sharesMemory(adapter),
      limits,
    );
  }

  get usage(): Usage {
    return this.device.usage;
  }

  threads(): number {
    return 1;
  }

  largestBatch(): number {
    return USUAL_BATCH;
  }

  footprint(strip: Strip, { batch, slots, vectors, precision }: SpaceShape): Footprint {
    const limit = this.device.bindingLimit;
    const bytes = ELEMENT_BYTES[precision];
    const product = strip.kernel === "plan" ? planBytes(strip, batch, limit) : rodBytes(strip, batch);
    // Nor are the Hessenberg matrices split, or the sums of a basis's tiles, or a mix of all vectors.
    const tiles = strip.orbits / Math.min(TILE, limit / (bytes * batch * slots)) + 1;
    const needed = Math.max(product.whole, bytes * batch * slots * Math.max(slots, tiles), 32 * batch * slots);
    const device = product.total + batch * strip.orbits * (bytes * slots + 16 * vectors + 8);
    const unbound = `needs one GPU buffer of ${formatBytes(needed)}, and the limit is ${formatBytes(limit)}`;
    if (strip.kernel === "plan" && longestLoop(strip) > MOST_ROUNDS)
      return { host: 0, device, obstacle: "has sums too long for a GPU; use the CPU, or the factored operator" };
    const tooWide = strip.kernel === "rods" && strip.width > DEVICE_WIDEST[strip.assembled ? "assembled" : "factored"];
    return {
      host: this.onHost ? device : 0,
      device,
      obstacle: tooWide
        ? `needs about ${formatBytes(device)} of memory, more than the engine can address`
        : needed > limit
          ? unbound
          : undefined,
    };
  }

  leastFootprint({ states, orbits }: Strip, { batch, slots, vectors, precision }: SpaceShape): Footprint {
    const device = 4 * states + batch * orbits * (ELEMENT_BYTES[precision] * slots + 16 * vectors);
    return { host: this.onHost ? device : 0, device, obstacle: undefined };
  }

  private async operatorOf(strip: Strip, tables: Workspace): Promise<DeviceOperator> {
    const temporary = new Workspace(this.device);
    try {
      return await (strip.kernel === "plan"
        ? planOperator(strip, tables, temporary, this.limits.fewestGenerated)
        : rodOperator(strip, tables, temporary));
    } finally {
      temporary.destroy();
    }
  }

  private dropSpare(isDropped: (spare: GpuBackend["spare"][number]) => boolean): void {
    for (const { space } of this.spare.filter(isDropped)) space.work.destroy();
    this.spare = this.spare.filter((own) => !isDropped(own));
  }

  async openSpace(strip: Strip, shape: SpaceShape): Promise<TransferSpace> {
    const { precision } = shape;
    const own = strip.kernel === "plan" ? planKernels(precision) : rodKernels(strip, precision);
    await this.device.pipelines.prepare([...own, ...vectorKernels(precision)]);
    let held = this.strips.get(strip);
    if (!held) {
      this.dropSpare(() => true);
      const tables = new Workspace(this.device);
      held = { tables, operator: this.operatorOf(strip, tables), guards: {} };
      this.strips.set(strip, held);
    }
    const operator = await held.operator;
    const batch = (await operator.prepare?.(shape.batch)) ?? 1;
    held.guards[`${precision} ${batch}`] ??= guard(this.device, operator, precision, batch);
    await held.guards[`${precision} ${batch}`];
    const key = JSON.stringify(shape);
    this.dropSpare((own) => own.strip !== strip || own.key !== key);
    const space: GpuSpace =
      this.spare.pop()?.space ??
      new GpuSpace(this.device, operator, shape, () => this.spare.push({ strip, key, space }));
    return space;
  }

  async copier(bytes: number): Promise<Copier> {
    const { device } = this;
    const size = Math.min(bytes, device.bindingLimit);
    const work = new Workspace(device);
    const [from, to] = [work.holding(new Uint32Array(size / 4).fill(1)), work.zeros(size)];
    await device.finish();
    return {
      bytes: size,
      copy(times: number): Promise<void> {
        for (let i = 0; i < times; i++) device.copy(from, 0, to, 0, size);
        return device.finish();
      },
      dispose: () => work.destroy(),
    };
  }

  forget(strip: Strip): void {
    this.dropSpare((own) => own.strip === strip);
    this.strips.get(strip)?.tables.destroy();
    this.strips.delete(strip);
  }

  close(): void {
    this.device.destroy();
  }

  /** Forgets all strips, and keeps the compiled kernels. */
  clear(): void {
    for (const strip of this.strips.keys()) this.forget(strip);
  }
}
