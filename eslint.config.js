import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig, globalIgnores } from 'eslint/config';
import ts from 'typescript-eslint';

/** From the bottom up: a project may import its own layer and those before it. */
const layers = ['core', 'stages', 'chips', 'io', 'board', 'host', 'server', 'sdk', 'app'];
/** These layers import no framework and do no I/O. */
const pureLayers = ['core', 'stages', 'chips'];

const depConstraints = layers.map((layer, index) => ({
  sourceTag: `layer:${layer}`,
  onlyDependOnLibsWithTags: layers.slice(0, index + 1).map((allowed) => `layer:${allowed}`),
  ...(pureLayers.includes(layer) && {
    allowedExternalImports: ['zod', 'fastest-levenshtein', '@jest/globals', 'fast-check'],
  }),
}));

export default defineConfig(
  globalIgnores(['dist', '.nx', '**/generated']),
  js.configs.recommended,
  {
    files: ['**/*.{js,mjs}'],
    languageOptions: {
      globals: { console: 'readonly', fetch: 'readonly', process: 'readonly', URL: 'readonly' },
    },
  },
  {
    files: ['**/*.{ts,tsx}'],
    extends: [ts.configs.strict],
    plugins: { '@nx': nx },
    rules: {
      '@nx/enforce-module-boundaries': [
        'error',
        {
          depConstraints,
          allow: ['../../../package.json'],
          checkDynamicDependenciesExceptions: ['@scantwin/.*'],
        },
      ],
      '@typescript-eslint/no-invalid-void-type': 'off', // it refuses `Result | void`, which handlers return
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
    },
  },
  {
    files: ['{apps,libs,tests}/**/src/**/*.{ts,tsx}', 'tools/**/*.ts'],
    ignores: ['**/*.test.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  {
    // These are arrays of a declared type, which the rule cannot see through.
    files: ['libs/host/console/src/commands/*.ts'],
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'off' },
  },
  {
    files: ['libs/{core,stages,chips}/**/src/**/*.ts'],
    rules: {
      'no-restricted-imports': ['error', { patterns: [{ group: ['node:*'], message: 'No I/O here.' }] }],
    },
  },
);
