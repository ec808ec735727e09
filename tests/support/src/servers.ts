import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { BIN } from './programs';

/** Polls until `probe` gives something, and returns that. A probe that throws counts as not yet. */
export async function until<Value>(
  what: string,
  probe: () => Value | Promise<Value>,
  timeoutMs = 90_000,
): Promise<NonNullable<Value>> {
  let cause: unknown;
  for (const deadline = Date.now() + timeoutMs; Date.now() < deadline; await sleep(25)) {
    try {
      const value = await probe();
      if (value) return value;
    } catch (error) {
      cause = error;
    }
  }
  throw new Error(`gave up waiting until ${what}`, { cause });
}

export interface Server {
  /** What it printed as it started. */
  readonly announced: Readonly<Record<string, string>>;
  readonly logs: readonly string[];
  /** Ctrl-C. Resolves with its exit status. */
  stop(): Promise<number | null>;
}

/** Starts `scantwin serve` or `scantwin up` on free ports. */
export async function startServer(
  command: 'serve' | 'up',
  data: string,
  env: Readonly<Record<string, string>> = {},
): Promise<Server> {
  const args = [BIN, command, '--grpc-port', '0', '--http-port', '0', '--data', data, '--json'];
  const child = spawn(process.execPath, args, { env: { ...process.env, REDIS_URL: '', ...env } });
  const logs: string[] = [];
  createInterface(child.stderr).on('line', (line) => logs.push(line));
  const closed = once(child, 'close') as Promise<[number | null]>;
  const failed = closed.then(() => Promise.reject(new Error(`${command} ended: ${logs.join('\n')}`)));
  const [line] = (await Promise.race([once(createInterface(child.stdout), 'line'), failed])) as [string];
  return {
    announced: JSON.parse(line) as Server['announced'],
    logs,
    async stop() {
      child.kill('SIGINT');
      return (await closed)[0];
    },
  };
}
