import { fileURLToPath } from 'node:url';
import { Command, Help, type Option } from 'commander';
import manifest from '../../../package.json' with { type: 'json' };
import { addHints } from './hints';
import { withExamples } from './options';
import { addBoardCommands } from './program/boards';
import { addCharacterizeCommand } from './program/characterize';
import { addSimCommand } from './program/sim';
import { addHostSoftwareCommands } from './program/host-software';
import { addJobCommands } from './program/jobs';
import { addServerCommands } from './program/servers';
import { addSpeedCommands } from './program/speed';

const JOBS: Readonly<Record<string, readonly string[]>> = {
  'Scan a page, and compare designs:': ['scan'],
  'Test firmware:': ['run', 'console', 'exec', 'check'],
  'Test RTL:': ['sim', 'vectors', 'waves'],
  'Load-test:': ['stream', 'load', 'bench'],
  'Run the services:': ['serve', 'up', 'service', 'jobs'],
  'Look things up:': ['chips', 'registers', 'characterize', 'help'],
};

/** Lists the commands in the help under the job that each one does. */
function groupByJob(root: Command): void {
  const names = Object.values(JOBS).flat();
  const jobOf = (name: string): string =>
    Object.keys(JOBS).find((job) => JOBS[job].includes(name)) ?? 'Other:';
  root.configureHelp({
    groupItems<Item extends Command | Option>(all: Item[], visible: Item[], groupOf: (item: Item) => string) {
      if (!(visible[0] instanceof Command)) return new Help().groupItems(all, visible, groupOf);
      const sorted = visible.toSorted((a, b) => names.indexOf(a.name()) - names.indexOf(b.name()));
      return new Help().groupItems(sorted, sorted, (command) => jobOf(command.name()));
    },
    subcommandTerm: (command) => command.name(),
  });
}

/** Every command and flag. A command's code is imported only when it runs. */
export function program(): Command {
  const root = new Command('scantwin')
    .description(
      "A digital twin of a scanner's imaging pipeline, true to the registers of TI's analog front ends.",
    )
    .version(manifest.version)
    .exitOverride()
    .showSuggestionAfterError();
  withExamples(
    root,
    'scantwin scan photo.jpg --out out',
    'scantwin run examples/console/gain.txt',
    'scantwin help scan',
  );
  const manual = fileURLToPath(new URL('../docs/README.md', import.meta.url));
  root.addHelpText(
    'after',
    `\nThe manual, with a tutorial: ${manual}\nThe examples are in the folder beside it.`,
  );
  addBoardCommands(root);
  addCharacterizeCommand(root);
  addHostSoftwareCommands(root);
  addSimCommand(root);
  addSpeedCommands(root);
  addServerCommands(root);
  addJobCommands(root);
  groupByJob(root);
  addHints(root);
  return root;
}
