import { readdirSync, readlinkSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { expect, it } from '@jest/globals';
import { scratchFolder } from '@scantwin/test-support';
import { JobsClient } from '.';

const scratch = scratchFolder();

function openFiles() {
  return readdirSync('/proc/self/fd').flatMap((descriptor) => {
    try {
      return [readlinkSync(`/proc/self/fd/${descriptor}`)];
    } catch {
      return [];
    }
  });
}

const onLinux = process.platform === 'linux' ? it : it.skip;

onLinux('an upload that ends before it has begun opens no file, so its folder can go at once', async () => {
  const file = path.join(scratch, 'scan.png');
  writeFileSync(file, 'bytes');
  // The signal has aborted, so no connection is made.
  const client = new JobsClient('http://127.0.0.1:1').until(AbortSignal.abort(new Error('cancelled')));
  await expect(client.putResult('job', 'attempt', 'scan.png', file)).rejects.toThrow('cancelled');
  // An open that the upload had started would be done before this.
  await readFile(file);
  expect(openFiles()).not.toContain(file);
});
