import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { performance } from 'node:perf_hooks';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

export const BIN = fileURLToPath(new URL('../../bin/scantwin.js', import.meta.url));
export const scratch = mkdtempSync(path.join(tmpdir(), 'scantwin-speed-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export async function secondsOf(work) {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1e3;
}

/** A load test that does not hold still has its figures, so only an empty output is a failure. */
export function node(args, input) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { input, encoding: 'utf8' });
  if (status !== 0 && stdout === '') throw new Error(`${args.join(' ')}: ${stderr}`);
  return stdout;
}

export const resultOf = (bin, args) => JSON.parse(node([bin, ...args.map(String), '--json']));
export const scantwin = (...args) => resultOf(BIN, args);

/** Runs `work` with the first line that a server prints, as JSON. */
export async function withServer(args, work) {
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'ignore'] });
  const exited = once(child, 'exit');
  try {
    const [line] = await once(createInterface(child.stdout), 'line');
    return await work(JSON.parse(line));
  } finally {
    child.kill();
    await exited;
  }
}

export const withScantwin = (command, work) =>
  withServer(
    [
      BIN,
      command,
      '--grpc-port',
      '0',
      '--http-port',
      '0',
      '--data',
      mkdtempSync(path.join(scratch, 'data-')),
      '--json',
    ],
    work,
  );
