// Mutates the reference firmware, and holds the verdicts to the pictures. See docs/verdict.md.
// npm run mutants -- [--chip NAME] [--preset NAME] [--share 0..1] [--seed N] [--threads N] [--list] [--replay MUTANT]
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { isMainThread, parentPort, Worker } from 'node:worker_threads';
import { checkRange } from '@scantwin/board';
import { chipNamed, chipNames, presetNamed } from '@scantwin/chips';
import { formatDiagnostic, InputError, messageOf } from '@scantwin/diagnostics';
import { mutationsOf } from './mutations';
import { judge } from './page';
import { Subject } from './subject';
import { countsTable, formatMutant, isMiss, isStrict, shortfalls, strictCodes } from './tally';
import { runTrial, type Trial, type TrialResult } from './trial';

const print = (...lines: string[]): void => console.log(lines.join('\n'));

async function replay(name: string): Promise<void> {
  const [chip, preset = 'default', ...rest] = name.split('/');
  const subject = await Subject.record(chip, preset);
  const mutation = mutationsOf(subject.chip, subject.steps).find((one) => one.name === rest.join('/'));
  if (!mutation) throw new InputError(`there is no mutant ${name}: --list gives names`);
  const unmutatedDb = subject.unmutated.psnrDb;
  const { psnrDb, diagnostics } = await subject.scan(mutation);
  await subject.close();
  print(
    mutation.summary,
    `${judge(psnrDb, unmutatedDb)}: ${psnrDb.toFixed(1)} dB, against ${unmutatedDb.toFixed(1)} dB unmutated`,
    ...diagnostics.map(formatDiagnostic),
  );
}

/** Each thread takes the next trial that is left. The results keep the trials' order. */
async function runTrials(trials: readonly Trial[], threads: number): Promise<TrialResult[]> {
  const results: TrialResult[] = [];
  const queue = trials.entries();
  const work = async (): Promise<void> => {
    const worker = new Worker(new URL(import.meta.url));
    for (const [index, trial] of queue) {
      worker.postMessage(trial);
      [results[index]] = (await once(worker, 'message')) as [TrialResult];
      const { chip, preset, unmutated, mutants } = results[index];
      console.error(
        `${chip}/${preset}: ${unmutated.psnrDb.toFixed(1)} dB unmutated, ${mutants.length} mutants`,
      );
    }
    await worker.terminate();
  };
  await Promise.all(Array.from({ length: Math.min(threads, trials.length) }, work));
  return results;
}

async function main(): Promise<void> {
  const text = { type: 'string' } as const;
  const { values: flags } = parseArgs({
    options: {
      chip: text,
      preset: text,
      share: text,
      seed: text,
      threads: text,
      replay: text,
      list: { type: 'boolean' },
    },
  });
  if (flags.replay !== undefined) return replay(flags.replay);
  const [share, seed] = [Number(flags.share ?? 1), Number(flags.seed ?? 1)];
  const threads = Number(flags.threads ?? availableParallelism());
  checkRange('--share', share, 0, 1, 'real');
  checkRange('--seed', seed, 0, 2 ** 32 - 1);
  checkRange('--threads', threads, 1, 256);
  const trials = (flags.chip === undefined ? chipNames : [flags.chip]).map(chipNamed).flatMap((chip) => {
    if (flags.preset !== undefined) presetNamed(chip, flags.preset);
    // A carriage adds no register write to mutate.
    const all = Object.keys(chip.presets).filter((name) => !chip.presets[name].board?.carriage);
    const presets = flags.preset === undefined ? all : [flags.preset];
    return presets.map((preset) => ({ chip: chip.name, preset, share, seed }));
  });

  const results = await runTrials(trials, threads);
  const mutants = results.flatMap((result) => result.mutants);
  if (flags.list) {
    print('Ruined pictures with no error:', ...mutants.filter(isMiss).map(formatMutant), '');
    print('Good pictures with an error:', ...mutants.filter(isStrict).map(formatMutant), '');
  }
  print(...countsTable(results), '', 'Errors on good pictures:', ...strictCodes(results), '');
  const problems = shortfalls(results);
  print(...(problems.length > 0 ? problems : ['The target is met.']));
  if (problems.length > 0) process.exitCode = 1;
}

if (isMainThread) {
  await main().catch((error: unknown) => {
    console.error(messageOf(error));
    process.exit(2);
  });
} else {
  parentPort?.on(
    'message',
    (trial: Trial) => void runTrial(trial).then((result) => parentPort?.postMessage(result)),
  );
}
