import { Command } from 'commander';
import manifest from '../../../package.json' with { type: 'json' };
import { addHints } from './hints';
import { withExamples } from './options';
import { addBoardCommands } from './program/boards';
import { addCharacterizeCommand } from './program/characterize';
import { addSimCommand } from './program/sim';
import { addHostSoftwareCommands } from './program/host-software';
import { addJobCommands } from './program/jobs';
import { addServerCommands } from './program/servers';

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
  addBoardCommands(root);
  addCharacterizeCommand(root);
  addHostSoftwareCommands(root);
  addSimCommand(root);
  addServerCommands(root);
  addJobCommands(root);
  addHints(root);
  return root;
}
