import { spawnSync } from 'node:child_process';
import { describe, it } from '@jest/globals';

/** Tests that need a tool. `probe` is a shell command that succeeds if it is there. In CI, a skip is a failure. */
export function describeWith(name: string, debianPackages: string, probe: string, tests: () => void): void {
  if (spawnSync(probe, { shell: true, stdio: 'ignore' }).status === 0) return describe(name, tests);
  const message = `"${name}" needs ${debianPackages}. On Debian or Ubuntu: sudo apt-get install ${debianPackages}`;
  if (process.env.CI === 'true') return it(name, () => Promise.reject(new Error(message)));
  process.stderr.write(`\n*** SKIPPED: ${message} ***\n\n`);
  describe.skip(name, tests);
}
