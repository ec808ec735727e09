import { createHash, randomUUID } from 'node:crypto';
import { createWriteStream, existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { mkdir, readdir, rename, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { InputError, messageOf } from '@scantwin/diagnostics';
import { fileError } from '@scantwin/files';
import { z } from 'zod';
import { type JobSettings, jobSettingsSchema, type Outcome, outcomeSchema } from './job';

const recordSchema = z.object({
  version: z.literal(1),
  id: z.string(),
  settings: jobSettingsSchema,
  imageSha256: z.string(),
  createdAt: z.string(),
});
const endSchema = outcomeSchema.extend({
  version: z.literal(1),
  endedAt: z.string(),
  files: z.array(z.string()),
});

export type StoredJob = z.output<typeof recordSchema> & { end?: z.output<typeof endSchema> };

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

  constructor(dataFolder: string) {
    this.root = path.resolve(dataFolder, 'jobs');
    this.scratch = path.resolve(dataFolder, 'incoming');
    try {
      rmSync(this.scratch, { recursive: true, force: true });
      for (const folder of [this.root, this.scratch]) mkdirSync(folder, { recursive: true });
    } catch (error) {
      throw fileError('keep jobs in', dataFolder, error);
    }
    const found = readdirSync(this.root).flatMap((id) => this.read(id) ?? []);
    for (const job of found.sort((a, b) => a.createdAt.localeCompare(b.createdAt)))
      this.jobs.set(job.id, job);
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
      for await (const chunk of image) yield (hash.update(chunk), chunk);
    }
    try {
      await mkdir(folder);
      await pipeline(hashed(), createWriteStream(path.join(folder, 'input'), { flush: true }));
      const job: StoredJob = {
        version: 1,
        id,
        settings,
        imageSha256: hash.digest('hex'),
        createdAt: new Date().toISOString(),
      };
      await writeJson(path.join(folder, 'job.json'), job);
      const isNew = await this.claim(folder, path.join(this.root, id));
      if (isNew) this.jobs.set(id, job);
      return { job: this.jobs.get(id) ?? job, isNew, imageSha256: job.imageSha256 };
    } catch (error) {
      throw fileError('store', 'the job', error);
    } finally {
      await rm(folder, { recursive: true, force: true });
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
      await mkdir(folder, { recursive: true });
      await pipeline(bytes, createWriteStream(path.join(folder, name), { flush: true }));
    } catch (error) {
      await rm(folder, { recursive: true, force: true });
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
      await mkdir(folder, { recursive: true });
      const files = await readdir(folder);
      const missing = needed.find((name) => !files.includes(name));
      if (missing) throw new InputError(`this attempt has not sent ${missing}`);
      const end = { version: 1, ...outcome, files: [...needed], endedAt: new Date().toISOString() } as const;
      await writeJson(path.join(folder, 'outcome.json'), end);
      const isFirst = await this.claim(folder, path.join(this.root, job.id, 'end'));
      if (isFirst) job.end = { ...end, files: [...needed] };
      return isFirst;
    } catch (error) {
      throw fileError('end', 'the job', error);
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  }

  async remove(id: string): Promise<void> {
    this.jobs.delete(id);
    // Out of sight first, so that a crash cannot leave half a job.
    const doomed = path.join(this.scratch, randomUUID());
    await rename(path.join(this.root, id), doomed);
    await rm(doomed, { recursive: true, force: true });
  }

  /** Removes what dead workers left for jobs that have ended. */
  async tidy(): Promise<void> {
    for (const name of await readdir(this.scratch)) {
      const [, id] = /^(.+)\.[^.]+$/.exec(name) ?? [];
      if (id && this.jobs.get(id)?.end)
        await rm(path.join(this.scratch, name), { recursive: true, force: true });
    }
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

  private read(id: string): StoredJob | undefined {
    try {
      const outcome = this.resultPath(id, 'outcome.json');
      return {
        ...recordSchema.parse(readJson(path.join(this.root, id, 'job.json'))),
        end: existsSync(outcome) ? endSchema.parse(readJson(outcome)) : undefined,
      };
    } catch (error) {
      this.unreadable.push(`${id}: ${messageOf(error).slice(0, 200)}`);
      return undefined;
    }
  }
}
