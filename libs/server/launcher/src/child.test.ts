import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import path from 'node:path';
import { expect, it } from '@jest/globals';
import { scratchFolder, until } from '@scantwin/test-support';
import { build } from 'esbuild';
import { Child } from '.';

const scratch = scratchFolder();
const shell = (script, more) =>
  new Child('child', { command: 'sh', args: ['-c', script], readyText: 'ready', ...more });

it('a child that ignores SIGTERM is killed', async () => {
  const child = shell('trap "" TERM; echo ready; exec sleep 600', { stopMs: 100 });
  await child.start();
  const { pid } = child;
  expect(await child.stop()).toBeNull();
  expect(() => process.kill(pid, 0)).toThrow('ESRCH');
});

it('a crash is reported with its status and its last output', async () => {
  const child = shell('echo ready; seq 100; exit 3');
  const crash = new Promise((resolve) => (child.onCrash = (...facts) => resolve(facts)));
  await child.start();
  const [ending, lastLines] = await crash;
  expect([ending, lastLines.length, lastLines.at(-1)]).toEqual(['it ended with 3', 30, '100']);
});

it('a child that dies while it restarts is started again', async () => {
  const count = path.join(scratch, 'starts');
  writeFileSync(count, '0');
  const child = shell(
    `n=$(($(cat ${count}) + 1)); echo $n > ${count}; [ $n = 2 ] && exit 1; echo ready $n; exec sleep 600`,
    { onLog: (line) => lines.push(line) },
  );
  const lines = [];
  await child.start();
  child.keepRunning((message) => lines.push(message));
  process.kill(child.pid, 'SIGKILL');
  await until('it runs again', () => lines.includes('ready 3'));
  child.onCrash = undefined;
  await child.stop();
  expect(lines).toEqual([
    'ready 1',
    'child has ended; starting it again',
    'child did not start: it ended with 1',
    'ready 3',
  ]);
});

it('a program that is not ours ends when its parent is killed', async () => {
  // The child holds a connection open for as long as it lives.
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const script = `require('net').connect(${server.address().port}, '127.0.0.1')`;
  const launch = { command: process.execPath, args: ['-e', script], readyText: 'ready' };
  const outfile = path.join(scratch, 'parent.mjs');
  const contents = `import { Child } from './child'; await new Child('child', ${JSON.stringify(launch)}).start();`;
  const stdin = { contents, resolveDir: 'libs/server/launcher/src' };
  await build({ stdin, outfile, bundle: true, format: 'esm', platform: 'node' });
  const parent = spawn(process.execPath, [outfile], { stdio: 'inherit' });
  const [socket] = await once(server, 'connection');
  parent.kill('SIGKILL');
  await expect(socket.toArray()).resolves.toEqual([]);
  server.close();
});

it('a program that is not installed is named', async () => {
  await expect(shell('', { command: 'no-such-program' }).start()).rejects.toMatchObject({
    name: 'InputError',
    message: 'no-such-program is not on the PATH',
  });
});
