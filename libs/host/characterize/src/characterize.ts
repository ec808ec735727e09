import { type Board, type BoardOptions, describeBoard, openLocalBoard } from '@scantwin/board';
import { chipNamed, type TestPlan } from '@scantwin/chips';
import { runTest } from './electrical';
import { judge } from './judge';
import type { Characterisation, Curve, Finding } from './result';
import type { FileSink } from './sensor/emva';
import { photonTransfer } from './sensor/photon-transfer';
import { range } from './statistics';

export interface CharacterizeOptions {
  readonly board: BoardOptions;
  /** How many seeds to measure, starting with the board's. */
  readonly parts?: number;
  /** Measures the same figures from fewer samples. */
  readonly quick?: boolean;
  /** Takes the first part's EMVA 1288 data sets. */
  readonly emva?: FileSink;
  /** Each test has a board of its own. By default they are in this process. */
  readonly open?: (options: BoardOptions) => Board | Promise<Board>;
  /** Replaces the datasheet's tests and limits. */
  readonly plan?: TestPlan;
  readonly onProgress?: (test: string, fraction: number) => void;
}

export async function characterize({
  board,
  parts = 1,
  quick = false,
  emva,
  open = openLocalBoard,
  plan: given,
  onProgress,
}: CharacterizeOptions): Promise<Characterisation> {
  const { chip, preset, ideal, hardware, seed: firstSeed } = describeBoard(board);
  const plan = given ?? (await chipNamed(chip).loadTestPlan());
  const seeds = range(parts, firstSeed).map((seed) => seed % 2 ** 32);
  const use = async <Result>(
    options: BoardOptions,
    work: (opened: Board) => Promise<Result>,
  ): Promise<Result> => {
    const opened = await open(options);
    return work(opened).finally(() => opened.close());
  };

  const findings: Finding[][] = [];
  const curves: Curve[] = [];
  for (const [part, seed] of seeds.entries()) {
    const options = { ...board, seed };
    const steps = [
      ...plan.tests.map((test) => ({
        name: test.kind,
        run: () => runTest({ plan, isQuick: quick, use: (work) => use(options, work) }, test),
      })),
      {
        name: 'sensor',
        run: () =>
          photonTransfer({ plan, options, isQuick: quick, use, emva: part === 0 ? emva : undefined }),
      },
    ];
    findings.push([]);
    for (const [index, { name, run }] of steps.entries()) {
      onProgress?.(name, (part + index / steps.length) / parts);
      const found = await run();
      findings[part].push(...found.findings);
      if (part === 0) curves.push(...found.curves);
    }
  }
  const figures = findings[0].map((_, n) =>
    judge(
      findings.map((list) => list[n]),
      ideal,
    ),
  );
  const passed = figures.every(({ verdict }) => verdict !== 'fail');
  return {
    version: 1,
    chip,
    preset,
    sensor: hardware.sensor.name,
    seeds,
    ideal,
    quick,
    passed,
    figures,
    curves,
  };
}
