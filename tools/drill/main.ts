// The fault drill: node tools/run-ts.mjs tools/drill/main.ts [--short] [--seed N] [--jobs N] [--rounds N]
import { readdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { checkRange } from '@scantwin/board';
import { messageOf, UnavailableError } from '@scantwin/diagnostics';
import { temporaryFolder } from '@scantwin/files';
import { hasEnded, type Job, JobsClient } from '@scantwin/jobs';
import { Stack } from '@scantwin/launcher';
import { startMisconfiguredWorkers, trySecondServer } from './intruders';
import { planStrikes, STALL_MS, type Strike } from './plan';
import { digestOf, smallScan, undisturbedDigest } from './scans';

/** Enough that both workers always have a job, and some wait in Redis. */
const JOBS_IN_FLIGHT = 6;
/** A job that has not ended this long after its submission counts as lost. */
const PATIENCE_MS = 240_000;
const TOKEN = 'the-token-of-the-drill';

const text = { type: 'string' } as const;
const { values: flags } = parseArgs({
  options: { short: { type: 'boolean' }, seed: text, jobs: text, rounds: text },
});
const seed = Number(flags.seed ?? 1);
const count = Number(flags.jobs ?? (flags.short ? 16 : 200));
const rounds = Number(flags.rounds ?? (flags.short ? 1 : 4));
checkRange('--seed', seed, 0, 2 ** 32 - 1);
checkRange('--jobs', count, 1, 10_000);
checkRange('--rounds', rounds, 0, 1000);
// Leaving by `exit` stops the children and removes the folder.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

const startedMs = performance.now();
const folder = temporaryFolder(tmpdir()).path;
const dataFolder = path.join(folder, 'data');
const endsLogged = new Map<string, number>();
const problems: string[] = [];
let failedAttempts = 0;
let interruptions = 0;
const stack = await Stack.start({
  jobs: { dataFolder, workers: 2 },
  env: {
    TMPDIR: folder,
    SCANTWIN_TOKEN: TOKEN,
    SCANTWIN_LOG_LEVEL: 'info',
    SCANTWIN_STALL_SECONDS: String(STALL_MS / 1e3),
    SCANTWIN_JOB_LOCK_SECONDS: '3',
    SCANTWIN_JOB_BACKOFF_SECONDS: '0.25',
    SCANTWIN_SWEEP_SECONDS: '1',
  },
  onLog(line) {
    if (line.includes('"msg":"job interrupted"')) interruptions++;
    if (line.includes('"msg":"attempt failed"')) failedAttempts++;
    const id = line.includes('"msg":"job ended"') && /"jobId":"(\w+)"/.exec(line)?.[1];
    if (id) endsLogged.set(id, (endsLogged.get(id) ?? 0) + 1);
  },
});
const api = new JobsClient(stack.apiUrl, TOKEN);
const misconfigured = await startMisconfiguredWorkers(stack);
for (const child of stack.children)
  child.onCrash = (ending, lastLines) =>
    problems.push([`${child.name} crashed by itself: ${ending}`, ...lastLines].join('\n  '));

/** What a client does: it asks again while the API or Redis is away, or there is no answer yet. */
async function patiently<Value>(ask: () => Promise<Value | false>): Promise<Value> {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(150)) {
    const value = await ask().catch((error: unknown) => {
      if (!(error instanceof UnavailableError)) throw error;
    });
    if (value) return value;
  }
  throw new Error(`nothing came of it in ${PATIENCE_MS / 1e3} s`);
}

async function strike({ kind, victim, job, delayMs, downMs }: Strike): Promise<void> {
  const child = stack.child(victim);
  await sleep(delayMs);
  console.error(`job ${job}: ${kind} ${victim}`);
  if (kind === 'kill') {
    await child.stop('SIGKILL');
    await sleep(downMs);
    return child.start();
  }
  const { pid } = child;
  if (pid === undefined) return;
  process.kill(pid, 'SIGSTOP');
  // A frozen API still holds its folder.
  const [found] = await Promise.all([victim === 'scan-api' ? trySecondServer(stack) : [], sleep(downMs)]);
  problems.push(...found);
  process.kill(pid, 'SIGCONT');
}

/** Each job as it was when it was first seen to have ended. */
const ended = new Map<number, Job>();
async function runJob(index: number): Promise<void> {
  const { image, settings } = await smallScan(index);
  const { id } = await patiently(() => api.submit(image, settings, `drill-${index}`));
  ended.set(index, await patiently(() => api.get(id).then((job) => hasEnded(job) && job)));
}

const strikes = planStrikes(seed, count, rounds);
const restarts = new Map<string, Promise<void>>();
let next = 0;
async function client(): Promise<void> {
  while (next < count) {
    const index = next++;
    for (const planned of strikes.filter(({ job }) => job === index)) {
      const before = restarts.get(planned.victim) ?? Promise.resolve();
      restarts.set(
        planned.victim,
        before.then(() => strike(planned)),
      );
      await before;
    }
    await runJob(index).catch((error: unknown) => problems.push(`job ${index} is lost: ${messageOf(error)}`));
  }
}
await Promise.all(Array.from({ length: JOBS_IN_FLIGHT }, client));
await Promise.all(restarts.values());
const seconds = (performance.now() - startedMs) / 1e3;

problems.push(...(await misconfigured.stopAndJudge()));

// With the workers gone no attempt can still come in, and a fresh API knows only what is on disk.
await Promise.all(['scan-worker-1', 'scan-worker-2'].map((name) => stack.child(name).stop()));
await stack.child('scan-api').stop();
await stack.child('scan-api').start();
const tally = { lost: count - ended.size, notCompleted: 0, endedTwice: 0, otherBytes: 0 };
for (const [index, first] of ended) {
  const note = (kind: keyof typeof tally, problem: string): void => {
    tally[kind]++;
    problems.push(`job ${index} ${problem}`);
  };
  const last = await api.get(first.id);
  if (last.endedAt !== first.endedAt || (endsLogged.get(first.id) ?? 0) > 1)
    note('endedTwice', 'ended twice');
  if (last.state !== 'completed') note('notCompleted', `is ${last.state}: ${last.error}`);
  else if (
    (await digestOf((name) => api.file(first.id, name))) !==
    (await undisturbedDigest(
      await smallScan(index),
      { address: stack.frontEndAddress, token: TOKEN },
      path.join(folder, 'undisturbed'),
    ))
  )
    note('otherBytes', 'differs from an undisturbed scan');
}
const stored = readdirSync(path.join(dataFolder, 'jobs')).length;
if (stored !== count) problems.push(`${count} jobs were submitted, and ${stored} are stored`);
if (strikes.length > 0 && interruptions === 0)
  problems.push('no outage met a running job, so nothing is shown');
await stack.stop();

const figures = {
  seed,
  jobs: count,
  kills: strikes.length / 2,
  freezes: strikes.length / 2,
  interruptions,
  failedAttempts,
  ...tally,
};
console.log(JSON.stringify({ ...figures, seconds: Math.round(seconds) }));
for (const problem of problems) console.error(`failed: ${problem}`);
process.exitCode = problems.length > 0 ? 1 : 0;
