// Measures each figure of docs/performance.md beside its baseline, and prints the medians as a table.
// node tools/speed/main.mjs [--runs 5] [GROUP...]
// node tools/speed/main.mjs [--runs 6] --against CHECKOUT
import { parseArgs } from 'node:util';
import { compareWith } from './compare.mjs';
import { groups } from './groups.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: 'string' }, against: { type: 'string' } },
});
const unknown = positionals.find((name) => !(name in groups));
if (unknown) throw new Error(`"${unknown}" is not one of ${Object.keys(groups).join(', ')}`);

const shown = (value) => Number(value.toPrecision(3)).toLocaleString('en');
function summary(figures) {
  if (typeof figures[0] === 'boolean') return `${figures.filter(Boolean).length} of ${figures.length}`;
  const sorted = figures.toSorted((a, b) => a - b);
  return `${shown(sorted[sorted.length >> 1])} (${shown(sorted[0])} to ${shown(sorted.at(-1))})`;
}

async function measureGroup(group, count) {
  for (const [name, measure] of Object.entries(group)) {
    const runs = [];
    while (runs.length < count) runs.push(await measure());
    const figures = Object.keys(runs[0]).map((key) => `${key} ${summary(runs.map((run) => run[key]))}`);
    console.log(`| ${name} | ${figures.join(' | ')} |`);
  }
}

if (values.against !== undefined) compareWith(values.against, Number(values.runs ?? 6));
else
  for (const name of positionals.length > 0 ? positionals : Object.keys(groups))
    await measureGroup(groups[name], Number(values.runs ?? 5));
