import { randomUUID } from 'node:crypto';
import { createWriteStream, readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, messageOf, RunError, UnavailableError } from '@scantwin/diagnostics';
import { fileError, readText, Staging } from '@scantwin/files';
import {
  DEFAULT_API_URL,
  hasEnded,
  type Job,
  JobsClient,
  type JobSettings,
  type JobState,
  MAX_SETUP_BYTES,
} from '@scantwin/jobs';
import { tokenFrom } from '@scantwin/runtime';
import { parseSetup } from '@scantwin/setup';
import { boardOptionsOf } from '../open-board';
import type { BoardFlags, SetupFlags } from '../options';
import { columns, print, printJson, ProgressBar } from '../output';
import { Patience } from './patience';
import { setupOptionsOf } from './scan-setup';

export interface ApiFlags {
  readonly api?: string;
  readonly json?: boolean;
}

export interface SubmitFlags extends ApiFlags, BoardFlags, SetupFlags {
  readonly fault?: string[];
  readonly set?: string[];
  readonly dpi?: number;
  readonly priority?: number;
  readonly key?: string;
  readonly wait?: boolean;
  readonly out?: string;
}

export interface ListFlags extends ApiFlags {
  readonly limit: number;
  readonly state?: JobState;
}

const POLL_MS = 200;

export const clientOf = ({ api }: ApiFlags): JobsClient =>
  new JobsClient(api ?? (process.env.SCANTWIN_API_URL || DEFAULT_API_URL), tokenFrom(process.env));

/** A name is another user's text, and must not steer the terminal. */
const printable = (text: string): string => text.replace(/\p{Cc}/gu, '?');

function show(jobs: readonly Job[], { json }: ApiFlags): Promise<void> {
  if (json) return printJson({ jobs });
  const stateOf = ({ state, progress }: Job): string =>
    state === 'running' ? `running ${Math.floor(100 * progress)} %` : state;
  return print(
    ...columns(
      jobs.map((job) => [
        job.id,
        stateOf(job),
        job.settings.chip ?? '',
        printable(job.settings.name),
        printable(job.error ?? ''),
      ]),
      '',
    ),
  );
}

function imagesAt(given: string): string[] {
  try {
    if (!statSync(given).isDirectory()) return [given];
    const names = readdirSync(given).filter((name) => /^[^.].*\.(png|jpe?g|tiff?|webp)$/i.test(name));
    if (names.length === 0) throw new InputError(`${given} holds no PNG, JPEG, TIFF or WebP file`);
    return names.sort().map((name) => path.join(given, name));
  } catch (error) {
    throw fileError('read', given, error);
  }
}

export async function untilEnded(
  client: JobsClient,
  ids: readonly string[],
  patience = new Patience(() => ids),
): Promise<Job[]> {
  const bar = new ProgressBar();
  const ended: Job[] = [];
  try {
    while (ended.length < ids.length) {
      const job = await patience.with(() => client.get(ids[ended.length]));
      bar.show(job.step ?? job.state, (ended.length + job.progress) / ids.length);
      if (hasEnded(job)) ended.push(job);
      else await sleep(POLL_MS);
    }
  } finally {
    bar.clear();
  }
  if (ended.some(({ state }) => state !== 'completed')) process.exitCode = 1;
  return ended;
}

/** One job's files go straight into `out`; several jobs get a folder each. */
export async function download(
  client: JobsClient,
  jobs: readonly Job[],
  out: string,
  patience: Patience,
): Promise<void> {
  for (const { id, files } of jobs.filter(({ state }) => state === 'completed')) {
    const staging = new Staging(jobs.length === 1 ? out : path.join(out, path.basename(id)));
    const names = files.map((name) => path.basename(name));
    try {
      for (const name of names)
        await patience.with(async () =>
          pipeline(await client.file(id, name), createWriteStream(staging.path(name))),
        );
      staging.publish(names);
    } catch (error) {
      throw fileError('write to', staging.target, error);
    } finally {
      staging.discard();
    }
  }
}

/** A bad set-up is refused here, once for the whole batch and under its own name. */
export async function setupSettings(flags: SetupFlags): Promise<Partial<JobSettings>> {
  const { setup: name } = flags;
  const { radix, wordBits, ...others } = setupOptionsOf(flags);
  if (name === undefined) return {};
  if (Object.keys(others).length > 0)
    throw new InputError(
      'of the flags that say how to read a set-up file, a job takes only --radix and --word-bits: leave out the others, or --api',
    );
  const setup = await readText(name, MAX_SETUP_BYTES);
  parseSetup(setup, { name, radix, wordBits });
  return { setup, radix, wordBits };
}

export async function submit(paths: readonly string[], flags: SubmitFlags): Promise<void> {
  const client = clientOf(flags);
  const settings = {
    ...(await boardOptionsOf(flags)),
    dpi: flags.dpi,
    priority: flags.priority,
    faults: flags.fault,
    set: flags.set,
    ...(await setupSettings(flags)),
  } as Partial<JobSettings>;
  const files = paths.flatMap(imagesAt);
  let jobs: Job[] = [];
  const ids = (): string[] => jobs.map(({ id }) => id);
  const patience = new Patience(ids);
  // Once the API has answered, even the first upload outlasts its restart.
  if (flags.wait || flags.out !== undefined) await patience.with(() => client.list(1));
  for (const file of files) {
    // With a key, an upload can be repeated and still make one job.
    const key =
      flags.key === undefined ? randomUUID() : files.length > 1 ? `${flags.key} ${file}` : flags.key;
    try {
      jobs.push(
        await patience.with(() =>
          client.submit({ path: file }, { ...settings, name: path.basename(file) }, key),
        ),
      );
    } catch (error) {
      // One bad file does not stop a batch, and the jobs that were accepted are never left unnamed.
      if (!(error instanceof InputError) || files.length === 1) {
        if (jobs.length > 0) await show(jobs, flags);
        throw error;
      }
      console.error(`error: ${error.message}`);
    }
  }
  const isIncomplete = jobs.length < files.length;
  try {
    if (flags.wait || flags.out !== undefined) jobs = await untilEnded(client, ids(), patience);
    if (flags.out !== undefined) await download(client, jobs, flags.out, patience);
  } catch (error) {
    await show(jobs, flags);
    if (!(error instanceof UnavailableError)) throw error;
    throw new UnavailableError(
      `${error.message}. When it is back, go on with: scantwin jobs watch ${ids().join(' ')}`,
    );
  }
  if (isIncomplete) process.exitCode = 2;
  await show(jobs, flags);
}

export const list = async (flags: ListFlags): Promise<void> =>
  show(await clientOf(flags).list(flags.limit, flags.state), flags);

export const watch = async (ids: readonly string[], flags: ApiFlags): Promise<void> =>
  show(await untilEnded(clientOf(flags), ids), flags);

/** A job that the API refuses does not keep the others from their change, and those that were changed are always shown. */
async function changeEach<Result>(
  ids: readonly string[],
  change: (id: string) => Promise<Result>,
  showAll: (results: Result[]) => Promise<void>,
): Promise<void> {
  const results: Result[] = [];
  const errors: unknown[] = [];
  for (const outcome of await Promise.allSettled(ids.map(async (id) => change(id)))) {
    if (outcome.status === 'fulfilled') results.push(outcome.value);
    else errors.push(outcome.reason);
  }
  if (results.length > 0) await showAll(results);
  if (errors.length === 0) return;
  const [first] = errors;
  const others = new Set(errors.map(messageOf));
  others.delete(messageOf(first));
  for (const message of others) console.error(`error: ${message}`);
  throw first;
}

export const cancel = (ids: readonly string[], flags: ApiFlags): Promise<void> =>
  changeEach(
    ids,
    (id) => clientOf(flags).cancel(id),
    (jobs) => show(jobs, flags),
  );

export const retry = (ids: readonly string[], flags: ApiFlags): Promise<void> =>
  changeEach(
    ids,
    (id) => clientOf(flags).retry(id),
    (jobs) => show(jobs, flags),
  );

export const remove = (ids: readonly string[], flags: ApiFlags): Promise<void> =>
  changeEach(
    ids,
    (id) =>
      clientOf(flags)
        .delete(id)
        .then(() => id),
    (deleted) => (flags.json ? printJson({ deleted }) : print(...deleted.map((id) => `${id}  deleted`))),
  );

export async function fetch(ids: readonly string[], flags: ApiFlags & { out: string }): Promise<void> {
  const client = clientOf(flags);
  const patience = new Patience(() => ids);
  const jobs = await Promise.all(ids.map((id) => patience.with(() => client.get(id))));
  await download(client, jobs, flags.out, patience);
  await show(jobs, flags);
  const empty = jobs.find(({ state }) => state !== 'completed');
  if (empty) throw new RunError(`job ${empty.id} has no files: it is ${empty.state}`);
}
