import { readFileSync } from 'node:fs';
import { expect, it } from '@jest/globals';

it('all that the package holds reaches the Docker build, and nothing that it leaves out', () => {
  const rules = readFileSync('.dockerignore', 'utf8').split('\n');
  const { files } = JSON.parse(readFileSync('package.json', 'utf8'));
  // The build makes dist itself. The two lists mean opposite things by "!".
  const wanted = files
    .filter((name) => !/^!?dist/.test(name))
    .map((name) => (name.startsWith('!') ? name.slice(1) : `!${name}`));
  expect(rules).toEqual(expect.arrayContaining(wanted));
});
