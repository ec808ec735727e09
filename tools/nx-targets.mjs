// An Nx plugin that gives each project its usual targets, so that a project.json needs only a name and a layer.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';

const JEST =
  'node --experimental-vm-modules --disable-warning=ExperimentalWarning node_modules/jest/bin/jest.js';
const RUNS_COMMAND = /\{[^}]*\b(BIN|scantwin|startServer)\b[^}]*\} from '@scantwin\/test-support'/;
const LAUNCHES_SERVICES = /from '@scantwin\/launcher'/;

const isTest = (file) => file.endsWith('.test.ts');

function startsPrograms(file, workspaceRoot) {
  const text = readFileSync(path.join(workspaceRoot, file), 'utf8');
  const isTestCode = isTest(file) || file.startsWith('tests/');
  return isTestCode && (RUNS_COMMAND.test(text) || LAUNCHES_SERVICES.test(text));
}

/** The programs are made of the libraries, so a library's test depends on their build as a task: an edge would be a cycle. */
const testTarget = (root, needsPrograms) => ({
  command: `${JEST} ${root}/`,
  cache: true,
  dependsOn: ['generate', '^generate', ...(needsPrograms ? ['cli:build'] : [])],
  inputs: ['default', '^production', 'generated', 'jest', 'testData', ...(needsPrograms ? ['programs'] : [])],
});

const doneBy = (task) => ({ executor: 'nx:noop', dependsOn: [task] });

function targetsOf(root, workspaceRoot) {
  const own = readdirSync(path.join(workspaceRoot, root), { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => `${root}/${name}`);
  const needsPrograms = own.some((file) => startsPrograms(file, workspaceRoot));
  return {
    // One process for the whole tree: one for each project would load the compiler and the types forty times.
    lint: doneBy('workspace:lint'),
    typecheck: doneBy('workspace:typecheck'),
    // The programs share chunks, so they are bundled together.
    ...(root.startsWith('apps/') && root !== 'apps/cli' && { build: doneBy('cli:build') }),
    ...(own.some(isTest) && { test: testTarget(root, needsPrograms) }),
  };
}

export const createNodes = [
  // Not the sources too: Nx takes a change to any file that matches for a change to the project's configuration.
  '{apps,libs,tests}/**/project.json',
  (files, _options, { workspaceRoot }) =>
    files.map((file) => {
      const root = path.posix.dirname(file);
      return [file, { projects: { [root]: { targets: targetsOf(root, workspaceRoot) } } }];
    }),
];
