// Fails if files import each other in a circle, even for types alone. ESLint finds the circles between projects.
// node tools/check-cycles.mjs FOLDER...
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import ts from 'typescript';

const files = new Set(
  process.argv
    .slice(2)
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => path.join(folder, name)))
    .filter((file) => /\.tsx?$/.test(file) && !file.split(path.sep).includes('generated')),
);

const importsOf = (file) =>
  ts
    .preProcessFile(readFileSync(file, 'utf8'))
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => path.join(path.dirname(file), fileName))
    .flatMap(
      (stem) =>
        [`${stem}.ts`, `${stem}.tsx`, path.join(stem, 'index.ts')].find((name) => files.has(name)) ?? [],
    );

const finished = new Set();

function visit(file, importers) {
  if (importers.includes(file)) {
    console.error(`Import cycle: ${[...importers.slice(importers.indexOf(file)), file].join('\n  -> ')}`);
    process.exitCode = 1;
  } else if (!finished.has(file)) {
    for (const imported of new Set(importsOf(file))) visit(imported, [...importers, file]);
    finished.add(file);
  }
}

for (const file of files) visit(file, []);
