// The result store: one small JSON file per point. docs/store.md describes the format.
//
// A record's name follows from its point, and it appears by a rename, so writers need no locks: two that solve the same
// point replace one whole record by another.

import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { InputError } from "../common/errors.js";
import { ENDLESS_WIDTH, type Origin, type ResultStore, type Stored } from "../engine/store.js";
import type { ModelIdentity } from "../model/identity.js";
import { RECORD_NAME, recordName } from "../paper/points.js";
import type { Point } from "../paper/weights.js";
import type { Address, Counted } from "../solve/question.js";
import { codeOf, fileError, makeFolder, writeOnce, writeWhole } from "./files.js";

const FORMAT = 1;
const MARKER = "polyrods-store.json";
const MODELS = "models";
const MODEL_FILE = "model.json";
const DIGEST = /^[0-9a-f]{32}(\.json)?$/;
/** Waiting for the disk costs more than solving a narrower strip again. */
const NARROWEST_DURABLE = 12;

export interface StoredRecord<Answer = Counted> extends Stored<Answer> {
  format: number;
  /** Of a model's record: the digest of the model, and what was asked of it. */
  model?: string;
  key?: string;
}

function digest(text: string, length: number = 32): string {
  return process.getBuiltinModule("node:crypto").createHash("sha256").update(text).digest("hex").slice(0, length);
}

function checksum(body: object): string {
  return digest(JSON.stringify(body), 16);
}

/** Undefined if there is no such file or folder. NFS calls a file stale when another node replaces it during a read. */
function ifPresent<Result>(path: string, read: (path: string) => Result, retries: number = 5): Result | undefined {
  try {
    return read(path);
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    if (codeOf(error) === "ESTALE" && retries > 0) return ifPresent(path, read, retries - 1);
    throw fileError("read", path, error);
  }
}

function namesIn(folder: string): string[] {
  return ifPresent(folder, (path) => readdirSync(path)) ?? [];
}

export class FolderStore implements ResultStore {
  readonly damaged = new Set<string>();
  private readonly folders = new Set<string>();
  /** By a model's content, the digests under which its records may lie. */
  private readonly digests = new Map<string, string[]>();

  private constructor(
    private readonly directory: string,
    private readonly notify: (message: string) => void,
  ) {}

  /** Opens a store to read and write, and makes it if need be. */
  static open(directory: string, notify: (message: string) => void): FolderStore {
    const store = new FolderStore(directory, notify);
    if (store.marker() === "missing") {
      makeFolder(directory);
      writeOnce(join(directory, MARKER), `${JSON.stringify({ format: FORMAT })}\n`);
    }
    return store;
  }

  /** Opens a store that exists, and changes nothing in it. */
  static existing(directory: string, notify: (message: string) => void): FolderStore {
    const store = new FolderStore(directory, notify);
    if (store.marker() === "missing") throw new InputError(`${directory} is not a polyrods store: it has no ${MARKER}`);
    return store;
  }

  private marker(): "sound" | "missing" | "damaged" {
    if (this.directory === "") throw new InputError("the store needs the name of a folder");
    const path = join(this.directory, MARKER);
    const text = ifPresent(path, (file) => readFileSync(file, "utf8"));
    if (text === undefined) return "missing";
    if (this.parse(text)) return "sound";
    // The records say their format too. One of them vouches for the store before anything is written.
    for (const model of [undefined, ...this.models()]) if (!this.walk(model).next().done) break;
    this.notify(
      `${path} is damaged; the records are checked one by one. Delete it, and the next study writes a new one`,
    );
    return "damaged";
  }

  /** The object in a file of this format. A newer format is refused. */
  private parse(text: string): Record<string, unknown> | undefined {
    let content: Record<string, unknown> | null;
    try {
      content = JSON.parse(text);
    } catch {
      return undefined;
    }
    if (typeof content?.format === "number" && content.format > FORMAT) {
      throw new InputError(
        `${this.directory} has store format ${content.format}, and this polyrods reads up to ${FORMAT}: upgrade polyrods`,
      );
    }
    return content?.format === FORMAT ? content : undefined;
  }

  /** A model is known by the digest of its content, and the paper's rods by none. */
  private folderOf(model: string | undefined): string {
    return model ? join(this.directory, MODELS, model) : this.directory;
  }

  private pathOf(model: string | undefined, width: number, name: string): string {
    return join(this.folderOf(model), `L${width}`, `${model ? digest(name) : name}.json`);
  }

  private read<Answer extends Counted>(path: string): StoredRecord<Answer> | undefined {
    const text = ifPresent(path, (file) => readFileSync(file, "utf8"));
    if (text === undefined) return undefined;
    const { checksum: expected, ...body } = this.parse(text) ?? {};
    const { model, key, point } = body as unknown as StoredRecord<Point>;
    if (expected === checksum(body) && this.pathOf(model, point.width, key ?? recordName(point)) === path)
      return body as unknown as StoredRecord<Answer>;
    if (!this.damaged.has(path))
      this.notify(`${path} is damaged and is not used; a study that needs its point solves it again`);
    this.damaged.add(path);
    return undefined;
  }

  private *walk<Answer extends Counted>(
    model: string | undefined,
    width?: number,
    prefix: string = "",
  ): Generator<StoredRecord<Answer>> {
    const root = this.folderOf(model);
    for (const folder of width ? [`L${width}`] : namesIn(root).filter((name) => /^L\d+$/.test(name))) {
      for (const name of namesIn(join(root, folder))) {
        const isRecord = name.startsWith(prefix) && (model ? DIGEST : RECORD_NAME).test(name);
        const record = isRecord && this.read<Answer>(join(root, folder, name));
        if (record) yield record;
      }
    }
  }

  private models(): string[] {
    return namesIn(join(this.directory, MODELS)).filter((name) => DIGEST.test(name));
  }

  /** The copy of a model's file, or nothing if it is missing or no JSON. */
  private copyOf(model: string): unknown {
    const text = ifPresent(join(this.folderOf(model), MODEL_FILE), (path) => readFileSync(path, "utf8"));
    try {
      return JSON.parse(String(text));
    } catch {
      return undefined;
    }
  }

  /**
   * The model's own digest, and then those of files that have the same meaning in other words. A copy that was edited no
   * longer has its folder's digest, and says nothing of the records there.
   */
  private digestsOf(model: ModelIdentity | undefined): (string | undefined)[] {
    if (!model) return [undefined];
    const own = digest(model.content);
    const isSame = (other: string): boolean =>
      other !== own && digest(model.contentIfSame(this.copyOf(other)) ?? "") === other;
    const digests = this.digests.get(model.content) ?? [own, ...this.models().filter(isSame)];
    this.digests.set(model.content, digests);
    return digests;
  }

  /** The files of the models that it holds, but for this one. */
  otherModels(model: ModelIdentity | undefined): string[] {
    return this.models()
      .filter((other) => !this.digestsOf(model).includes(other))
      .map((other) => join(this.folderOf(other), MODEL_FILE));
  }

  /** Of this model, or else of the paper's rods. A point that lies under several digests is given once. */
  *records<Answer extends Counted>(
    model: ModelIdentity | undefined,
    width?: number,
    prefix?: string,
  ): Generator<StoredRecord<Answer>> {
    const seen = new Set<string>();
    for (const each of this.digestsOf(model)) {
      for (const record of this.walk<Answer>(each, width, prefix)) {
        const name = `${record.point.width} ${record.key}`;
        if (!(model && seen.has(name))) yield record;
        seen.add(name);
      }
    }
  }

  get<Answer extends Counted>({ model, width, name }: Address): Stored<Answer> | undefined {
    for (const each of this.digestsOf(model)) {
      const record = this.read<Answer>(this.pathOf(each, width, name));
      if (record) return record;
    }
    return undefined;
  }

  list<Answer extends Counted>({ model, width, name }: Address): Answer[] {
    return Array.from(this.records<Answer>(model, width, name), ({ point }) => point);
  }

  put({ model: source, width, name }: Address, point: Counted, origin: Origin): void {
    const model = source && digest(source.content);
    const path = this.pathOf(model, width, name);
    if (!this.folders.has(dirname(path))) {
      makeFolder(dirname(path));
      // The copy outlives edits of the user's file, and so keeps the records within reach.
      const copy = join(this.folderOf(model), MODEL_FILE);
      if (source) writeOnce(copy, `${JSON.stringify(source.file, null, 2)}\n`);
      this.folders.add(dirname(path));
    }
    const body: StoredRecord = { format: FORMAT, point, ...(model ? { model, key: name } : {}), ...origin };
    writeWhole(
      path,
      `${JSON.stringify({ ...body, checksum: checksum(body) })}\n`,
      width >= NARROWEST_DURABLE || width === ENDLESS_WIDTH,
    );
  }
}
