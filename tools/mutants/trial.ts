import { isHostMistake, messageOf } from '@scantwin/diagnostics';
import { RandomSource } from '@scantwin/kernels';
import { mutationsOf } from './mutations';
import { judge, type Picture } from './page';
import { type Scan, Subject } from './subject';

/** The work on one preset. */
export interface Trial {
  readonly chip: string;
  readonly preset: string;
  /** The share of its mutants to try, and the seed that picks them. */
  readonly share: number;
  readonly seed: number;
}

export interface Mutant {
  /** What `--replay` takes. */
  readonly name: string;
  readonly summary: string;
  readonly psnrDb: number;
  readonly picture: Picture;
  readonly verdict: 'error' | 'warning' | 'silent';
  /** Of the diagnostics that decide the verdict. */
  readonly codes: readonly string[];
}

export interface TrialResult extends Trial {
  readonly unmutated: Scan;
  readonly mutants: readonly Mutant[];
}

export async function runTrial(trial: Trial): Promise<TrialResult> {
  const { chip, preset, share, seed } = trial;
  const subject = await Subject.record(chip, preset);
  const { unmutated } = subject;
  const random = new RandomSource(seed, `mutants ${chip} ${preset}`);
  const chosen = mutationsOf(subject.chip, subject.steps).filter((_, n) => random.uniform(0, 1, n) < share);
  const mutants: Mutant[] = [];
  for (const mutation of chosen) {
    const name = `${chip}/${preset}/${mutation.name}`;
    const { psnrDb, diagnostics } = await subject
      .scan(mutation)
      .catch((cause: unknown) => Promise.reject(new Error(`${name}: ${messageOf(cause)}`, { cause })));
    const errors = diagnostics.filter(isHostMistake);
    mutants.push({
      name,
      summary: mutation.summary,
      psnrDb,
      picture: judge(psnrDb, unmutated.psnrDb),
      verdict: errors.length > 0 ? 'error' : diagnostics.length > 0 ? 'warning' : 'silent',
      codes: [...new Set((errors.length > 0 ? errors : diagnostics).map(({ code }) => code))],
    });
  }
  await subject.close();
  return { ...trial, unmutated, mutants };
}
