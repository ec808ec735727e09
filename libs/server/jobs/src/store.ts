import { createHash, randomUUID } from 'node:crypto';
import {
  createWriteStream,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { mkdir, readdir, rename, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { InputError, messageOf, NotFoundError } from '@scantwin/diagnostics';
import { fileError } from '@scantwin/files';
import { currentRequestId } from '@scantwin/runtime';
import { z } from 'zod';
import { FolderLock, OWN_FOLDER } from './folder-lock';
import { type JobSettings, jobSettingsSchema, type Outcome, outcomeSchema } from './job';
import { StoreSpace } from './store-space';

const recordSchema = z.object({
  version: z.literal(1),
  id: z.string(),
  settings: jobSettingsSchema,
  imageSha256: z.string(),
  requestId: z.string().optional(),
  createdAt: z.string(),
});
const endSchema = outcomeSchema.extend({
  version: z.literal(1),
  endedAt: z.string(),
  files: z.array(z.string()),
});

export type StoredJob = z.output<typeof recordSchema> & { end?: z.output<typeof endSchema> };

export interface StoreOptions {
  /** What a second server calls this one. */
  readonly holder: string;
  /** Of all images and results together. */
  readonly maxBytes: number;
}

/** An upload or a removal, and an attempt. Nothing with another name is ever deleted. */
const SCRATCH_NAME = /^(?:[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|([\da-f]{24})\.[\w-]{1,64})$/;

const sizeOf = (file: string): number => statSync(file, { throwIfNoEntry: false })?.size ?? 0;
const writeJson = (file: string, value: unknown): Promise<void> =>
  writeFile(file, `${JSON.stringify(value, null, 2)}\n`, { flush: true });
const readJson = (file: string): unknown => JSON.parse(readFileSync(file, 'utf8'));

/**
 * The truth about jobs; the queue only says what to run next. A job is a folder with `job.json` and `input`. It ends
 * when a folder with `outcome.json` and the results is renamed to `end`, which can succeed only once.
 */
export class JobStore {
  readonly jobs = new Map<string, StoredJob>();
  /** Folders that could not be read. They are left as they are. */
  readonly unreadable: string[] = [];
  private readonly root: string;
  private readonly scratch: string;

  private constructor(
    dataFolder: string,
    private readonly lock: FolderLock,
    private readonly space: StoreSpace,
  ) {
    this.root = path.resolve(dataFolder, 'jobs');
    this.scratch = path.resolve(dataFolder, OWN_FOLDER, 'incoming');
    this.prepare();
    for (const name of readdirSync(this.scratch))
      if (SCRATCH_NAME.test(name)) rmSync(path.join(this.scratch, name), { recursive: true, force: true });
    const found = readdirSync(this.root).flatMap((id) => this.read(id) ?? []);
    for (const job of found.sort((a, b) => a.createdAt.localeCompare(b.createdAt))) this.keep(job);
  }

  /** Refuses a folder that another server holds. */
  static async open(dataFolder: string, { holder, maxBytes }: StoreOptions): Promise<JobStore> {
    let lock: FolderLock | undefined;
    try {
      lock = await FolderLock.take(path.resolve(dataFolder), holder);
      return new JobStore(dataFolder, lock, new StoreSpace(maxBytes));
    } catch (error) {
      lock?.release();
      throw fileError('keep jobs in', dataFolder, error);
    }
  }

  close(): void {
    this.lock.release();
  }

  /** Throws if another server has taken the folder over. */
  checkLock(): void {
    this.lock.check();
  }

  /** Undefined also for a job whose folder has been removed by hand. */
  find(id: string): StoredJob | undefined {
    if (this.jobs.has(id) && !existsSync(path.join(this.root, id, 'job.json'))) this.forget(id);
    return this.jobs.get(id);
  }

  /** Forgets the jobs whose folders have been removed by hand. */
  forgetMissing(): void {
    const present = new Set(existsSync(this.root) ? readdirSync(this.root) : []);
    for (const id of this.jobs.keys()) if (!present.has(id)) this.forget(id);
  }

  inputPath(id: string): string {
    return path.join(this.root, id, 'input');
  }

  resultPath(id: string, name: string): string {
    return path.join(this.root, id, 'end', name);
  }

  /** Stores a job, unless there is one of that id. Either way, `imageSha256` is of the image just given. */
  async create(
    id: string,
    settings: JobSettings,
    image: AsyncIterable<Uint8Array>,
  ): Promise<{ job: StoredJob; isNew: boolean; imageSha256: string }> {
    const folder = path.join(this.scratch, randomUUID());
    const hash = createHash('sha256');
    async function* hashed(): AsyncGenerator<Uint8Array> {
      for await (const chunk of image) {
        hash.update(chunk);
        yield chunk;
      }
    }
    try {
      this.prepare();
      await mkdir(folder);
      // A repeated submission stores nothing, and must get its answer from a full store too.
      const chunks = this.find(id) ? hashed() : this.space.counted(folder, 'the image', hashed());
      await pipeline(chunks, createWriteStream(path.join(folder, 'input'), { flush: true }));
      const job: StoredJob = {
        version: 1,
        id,
        settings,
        imageSha256: hash.digest('hex'),
        requestId: currentRequestId(),
        createdAt: new Date().toISOString(),
      };
      await writeJson(path.join(folder, 'job.json'), job);
      const isNew = await this.claim(folder, path.join(this.root, id));
      if (isNew) this.keep(job);
      return { job: this.jobs.get(id) ?? job, isNew, imageSha256: job.imageSha256 };
    } catch (error) {
      throw fileError('store', 'the job', error);
    } finally {
      await this.discard(folder);
    }
  }

  async addResult(
    id: string,
    attempt: string,
    name: string,
    bytes: AsyncIterable<Uint8Array>,
  ): Promise<void> {
    const folder = this.attemptFolder(id, attempt);
    try {
      this.prepare();
      await mkdir(folder, { recursive: true });
      await pipeline(
        this.space.counted(folder, name, bytes),
        createWriteStream(path.join(folder, name), { flush: true }),
      );
    } catch (error) {
      await this.discard(folder);
      throw fileError('store', name, error);
    }
  }

  /** Ends a job with an attempt's files, unless it has ended. `needed` are those that the attempt must have sent. */
  async end(
    job: StoredJob,
    outcome: Outcome,
    attempt: string = randomUUID(),
    needed: readonly string[] = [],
  ): Promise<boolean> {
    const folder = this.attemptFolder(job.id, attempt);
    try {
      if (job.end) return false;
      this.prepare();
      await mkdir(folder, { recursive: true });
      const files = await readdir(folder);
      const missing = needed.find((name) => !files.includes(name));
      if (missing) throw new InputError(`this attempt has not sent ${missing}`);
      const end = { version: 1 as const, ...outcome, files: [...needed], endedAt: new Date().toISOString() };
      await writeJson(path.join(folder, 'outcome.json'), end);
      const isFirst = await this.claim(folder, path.join(this.root, job.id, 'end'));
      job.end = isFirst ? end : this.readEnd(job.id);
      this.measure(job);
      return isFirst;
    } catch (error) {
      if (!this.find(job.id)) throw new NotFoundError(`job ${job.id} has been removed`);
      throw fileError('end', 'the job', error);
    } finally {
      await this.discard(folder);
    }
  }

  /** Takes back a job's end, so that it can end again. */
  async reopen(job: StoredJob): Promise<void> {
    await this.throwAway(path.join(this.root, job.id, 'end'), () => {
      job.end = undefined;
      this.measure(job);
    });
  }

  async remove(id: string): Promise<void> {
    await this.throwAway(path.join(this.root, id), () => this.forget(id));
  }

  /** Removes what dead workers left for jobs that have ended or gone. */
  async tidy(): Promise<void> {
    this.prepare();
    for (const name of await readdir(this.scratch)) {
      const id = SCRATCH_NAME.exec(name)?.[1];
      if (id && (!this.jobs.has(id) || this.jobs.get(id)?.end))
        await this.discard(path.join(this.scratch, name));
    }
  }

  /** Comes before every change: the lock must still be held, and the folders may have been removed by hand. */
  private prepare(): void {
    this.lock.check();
    for (const folder of [this.root, this.scratch]) mkdirSync(folder, { recursive: true });
  }

  /** Out of sight first, so that a crash cannot leave half of it. */
  private async throwAway(folder: string, onGone: () => void): Promise<void> {
    const doomed = path.join(this.scratch, randomUUID());
    try {
      this.prepare();
      if (existsSync(folder)) renameSync(folder, doomed);
      onGone();
      await this.discard(doomed);
    } catch (error) {
      throw fileError('remove', "the job's files", error);
    }
  }

  private async discard(folder: string): Promise<void> {
    this.space.set(folder, 0);
    await rm(folder, { recursive: true, force: true });
  }

  private keep(job: StoredJob): void {
    this.jobs.set(job.id, job);
    this.measure(job);
  }

  private forget(id: string): void {
    this.jobs.delete(id);
    this.space.set(path.join(this.root, id), 0);
  }

  private measure({ id, end }: StoredJob): void {
    const files = [this.inputPath(id), ...(end?.files ?? []).map((name) => this.resultPath(id, name))];
    this.space.set(
      path.join(this.root, id),
      files.reduce((sum, file) => sum + sizeOf(file), 0),
    );
  }

  private attemptFolder(id: string, attempt: string): string {
    if (!/^[\w-]{1,64}$/.test(attempt))
      throw new InputError('an attempt is named with up to 64 letters, digits and hyphens');
    return path.join(this.scratch, `${id}.${attempt}`);
  }

  private async claim(from: string, to: string): Promise<boolean> {
    try {
      await rename(from, to);
      return true;
    } catch (error) {
      if (existsSync(to)) return false;
      throw error;
    }
  }

  private readEnd(id: string): StoredJob['end'] {
    const outcome = this.resultPath(id, 'outcome.json');
    return existsSync(outcome) ? endSchema.parse(readJson(outcome)) : undefined;
  }

  private read(id: string): StoredJob | undefined {
    try {
      const record = recordSchema.parse(readJson(path.join(this.root, id, 'job.json')));
      if (record.id !== id) throw new InputError(`it is a copy of job ${record.id}`);
      return { ...record, end: this.readEnd(id) };
    } catch (error) {
      this.unreadable.push(`${id}: ${messageOf(error).slice(0, 200)}`);
      return undefined;
    }
  }
}
