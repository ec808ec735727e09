import { readFileSync } from 'node:fs';
import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig, globalIgnores } from 'eslint/config';
import ts from 'typescript-eslint';

/** From the bottom up: a project may import its own layer and those before it. */
const layers = JSON.parse(readFileSync(new URL('tools/layers.json', import.meta.url), 'utf8'));
/** These layers import no framework and do no I/O. */
const pureLayers = ['core', 'stages', 'chips'];
const tags = layers.map((layer) => `layer:${layer}`);

/** The layer rule, which also refuses a cycle between projects. Only test code may import what is in tests/. */
function boundaries({ inTests }) {
  const testTags = inTests ? ['layer:tests'] : [];
  const depConstraints = [
    ...layers.map((layer, index) => ({
      sourceTag: tags[index],
      onlyDependOnLibsWithTags: [...tags.slice(0, index + 1), ...testTags],
      ...(!inTests &&
        pureLayers.includes(layer) && { allowedExternalImports: ['zod', 'fastest-levenshtein'] }),
    })),
    { sourceTag: 'layer:tools', onlyDependOnLibsWithTags: tags },
    { sourceTag: 'layer:tests', onlyDependOnLibsWithTags: [...tags, ...testTags] },
  ];
  return [
    'error',
    {
      depConstraints,
      allow: ['../../../package.json'],
      checkDynamicDependenciesExceptions: ['@scantwin/.*'],
    },
  ];
}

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
      '@nx/enforce-module-boundaries': boundaries({ inTests: false }),
      '@typescript-eslint/no-invalid-void-type': 'off', // it refuses `Result | void`, which handlers return
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
    },
  },
  {
    files: ['**/*.test.ts', 'tests/**/*.ts', 'apps/*/test/*.ts'],
    rules: { '@nx/enforce-module-boundaries': boundaries({ inTests: true }) },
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
    files: pureLayers.map((layer) => `libs/${layer}/**/src/**/*.ts`),
    ignores: ['**/*.test.ts'],
    rules: {
      'no-restricted-imports': ['error', { patterns: [{ group: ['node:*'], message: 'No I/O here.' }] }],
    },
  },
);
