import { readFileSync } from 'node:fs';
import path from 'node:path';

const { paths } = JSON.parse(
  readFileSync(new URL('tsconfig.base.json', import.meta.url), 'utf8'),
).compilerOptions;

// Tests run from source, and start the built services.
process.env.SCANTWIN_DIST = path.resolve('dist');

// A bare `npm test` leaves out the files that take a minute each. CI runs them with `npm test -- slow.test`.
const hasArguments = process.argv.length > 2;

export default {
  roots: ['<rootDir>/apps', '<rootDir>/libs', '<rootDir>/tests'],
  testMatch: ['**/*.test.ts'],
  testPathIgnorePatterns: hasArguments ? [] : ['\\.slow\\.test\\.ts$'],
  extensionsToTreatAsEsm: ['.ts'],
  moduleNameMapper: Object.fromEntries(
    Object.entries(paths).map(([name, [file]]) => [`^${name}$`, `<rootDir>/${file}`]),
  ),
  transform: {
    '\\.ts$': [
      '@swc/jest',
      {
        jsc: {
          target: 'es2023',
          parser: { syntax: 'typescript', decorators: true },
          transform: { legacyDecorator: true },
        },
      },
    ],
  },
  testEnvironment: '<rootDir>/tools/jest-environment.mjs',
  testTimeout: 120_000,
  maxWorkers: 2,
};
