import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from '@jest/globals';
import { scratchFolder, until } from '@scantwin/test-support';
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

it('a program that is not installed is named', async () => {
  await expect(shell('', { command: 'no-such-program' }).start()).rejects.toMatchObject({
    name: 'InputError',
    message: 'no-such-program is not on the PATH',
  });
});
