import { type Command, Option } from 'commander';
import type { CharacterizeFlags } from '../commands/characterize';
import { numberFlag, withBoard, withExamples, withFaults } from '../options';

export function addCharacterizeCommand(root: Command): void {
  withExamples(
    withFaults(withBoard(root.command('characterize').alias('characterise'))),
    'scantwin characterize --chip lm98640 --out out',
    'scantwin characterize --parts 10 --quick',
    'scantwin characterize --emva',
  )
    .description("measure the twin through its pins, and hold it to the datasheet's limits")
    .option('--out <dir>', 'where the files go', 'scantwin-out')
    .option(
      '--parts <n>',
      'measure this many parts, a seed each, and show the spread',
      numberFlag('--parts', 1, 1000),
    )
    .option('--emva', 'also write an EMVA 1288 data set for each colour')
    .option('--quick', 'measure the same figures from fewer samples')
    .addOption(
      new Option('--all', 'measure every chip, each in a folder of its own').conflicts([
        'chip',
        'preset',
        'board',
        'json',
      ]),
    )
    .addOption(new Option('--markdown', 'print the table as Markdown').conflicts('json'))
    .action(async (flags: CharacterizeFlags) =>
      (await import('../commands/characterize')).characterizeCommand(flags),
    );
}
