import { InputError, messageOf, RunError } from '@scantwin/diagnostics';
import { CommanderError } from 'commander';
import { exitOnSignals } from './lifecycle';
import { reader } from './output';
import { program } from './program';

function exitStatusOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const isKnown = error instanceof InputError || error instanceof RunError;
  console.error(`error: ${messageOf(error)}`);
  if (!isKnown)
    console.error(
      process.env.SCANTWIN_DEBUG
        ? error
        : 'This is a fault in scantwin. Set SCANTWIN_DEBUG=1 for the details.',
    );
  return error instanceof InputError ? 2 : 1;
}

// A reader that has seen enough, such as `head`, is no failure, and changes no verdict.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE')
    process.exit(exitStatusOf(new RunError(`cannot write the output: ${error.message}`)));
  if (!reader.isVerdictPending) process.exit();
  reader.hasLeft = true;
});
exitOnSignals();

// `npm start` runs in the project's folder, and the user's paths are relative to where they typed it.
const isNpmStart = process.env.npm_lifecycle_event === 'start' && process.env.npm_package_name === 'scantwin';
if (isNpmStart && process.env.INIT_CWD) process.chdir(process.env.INIT_CWD);
const args = process.argv.slice(2);

try {
  await program().parseAsync(isNpmStart && args.length === 0 ? ['scan'] : args, { from: 'user' });
} catch (error) {
  process.exitCode = exitStatusOf(error);
}
