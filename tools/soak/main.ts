// The soak: node tools/run-ts.mjs tools/soak/main.ts [--seconds N] [--allow-mib N]
import { once } from 'node:events';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { checkRange } from '@scantwin/board';
import { temporaryFolder } from '@scantwin/files';
import { Host } from '@scantwin/host';
import { hasEnded, JobsClient } from '@scantwin/jobs';
import { connectBoard } from '@scantwin/rpc';
import { type Child, Stack } from '@scantwin/launcher';
import { digestOf, smallScan } from '../drill/scans';
import { growthOf } from './flatness';

const SAMPLES = 60;
const ALLOWED_DESCRIPTORS = 8;

const { values: flags } = parseArgs({
  options: { seconds: { type: 'string', default: '600' }, 'allow-mib': { type: 'string', default: '16' } },
});
const [seconds, allowedMib] = [Number(flags.seconds), Number(flags['allow-mib'])];
checkRange('--seconds', seconds, 10, 7 * 86_400);
checkRange('--allow-mib', allowedMib, 0, 4096, 'real');
// Leaving by `exit` stops the children and removes the folder.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

const stack = await Stack.start({
  jobs: { dataFolder: path.join(temporaryFolder(tmpdir()).path, 'data') },
  // What is kept on purpose must reach its bound during the warm-up.
  env: { SCANTWIN_MAX_PAGES: '4', SCANTWIN_RETENTION_HOURS: String(20 / 3600), SCANTWIN_SWEEP_SECONDS: '2' },
});
const api = new JobsClient(stack.apiUrl);

async function job(round: number): Promise<void> {
  const { image, settings } = await smallScan(round);
  let found = await api.submit(image, settings);
  for (; !hasEnded(found); found = await api.get(found.id)) await sleep(100);
  if (found.state !== 'completed') throw new Error(`a job is ${found.state}: ${found.error}`);
  await digestOf((name) => api.file(found.id, name));
}

/** Every other capture is left in mid-stream. */
async function capture(round: number): Promise<void> {
  const board = await connectBoard({ address: stack.frontEndAddress }, { seed: round });
  const host = new Host(board);
  await host.set({ state0Length: 8, lineLength: 4992, outputEnable: true, master: true, lock: true });
  await host.input({ kind: 'levels', blackVolts: 0.1, whiteVolts: 1 });
  let lines = 0;
  for await (const { block } of board.listen(600)) {
    lines += block?.lines.length ?? 0;
    if (round % 2 === 1 && lines > 100) break;
  }
  await board.close();
  if (lines === 0) throw new Error('a capture gave no lines');
}

/** Every other connection is cut with answers still to come. */
async function consoleSession(round: number): Promise<void> {
  const [host, port] = stack.child('scan-api').addresses.console.split(':');
  const socket = connect(Number(port), host).end('write 1:0x01 7\nread 1:0x01\n'.repeat(20));
  await once(socket, 'data');
  await once(round % 2 === 1 ? socket.destroy() : socket.resume(), 'close');
  await sleep(200);
}

async function measure({ name, addresses }: Child): Promise<{ mib: number; descriptors: number }> {
  const text = await (await fetch(addresses.metrics ?? `${addresses.http}/metrics`)).text();
  const read = (metric: string): number => Number(new RegExp(`^${metric} (.+)$`, 'm').exec(text)?.[1]);
  const mib = read('process_resident_memory_bytes') / 2 ** 20;
  if (!(mib > 0)) throw new Error(`${name} does not report its memory`);
  // Only Linux reports descriptors.
  return { mib, descriptors: read('process_open_fds') || 0 };
}

const watched = stack.children.filter(({ name }) => name !== 'redis');
const samples: Awaited<ReturnType<typeof measure>>[][] = [];
async function watch(): Promise<void> {
  const startMs = Date.now();
  while (samples.length < SAMPLES) {
    await sleep(Math.max(0, startMs + (1e3 * seconds * (samples.length + 1)) / SAMPLES - Date.now()));
    samples.push(await Promise.all(watched.map(measure)));
  }
}

async function repeat(work: (round: number) => Promise<void>): Promise<number> {
  let rounds = 0;
  while (samples.length < SAMPLES) await work(rounds++);
  return rounds;
}

const [jobs, captures, consoles] = await Promise.all([
  repeat(job),
  repeat(capture),
  repeat(consoleSession),
  watch(),
]).finally(() => stack.stop());

console.log(`${seconds} s: ${jobs} jobs, ${captures} captures, ${consoles} console sessions`);
for (const [index, { name }] of watched.entries()) {
  const series = (kind: 'mib' | 'descriptors'): number[] => samples.map((sample) => sample[index][kind]);
  const memory = growthOf(series('mib'), allowedMib);
  const descriptors = growthOf(series('descriptors'), ALLOWED_DESCRIPTORS);
  const isFlat = memory.isFlat && descriptors.isFlat;
  console.log(
    `${name.padEnd(24)}${memory.before.toFixed(1)} to ${memory.after.toFixed(1)} MiB, ${descriptors.before} to ${descriptors.after} descriptors: ${isFlat ? 'flat' : 'GROWS'}`,
  );
  if (!isFlat) process.exitCode = 1;
}
