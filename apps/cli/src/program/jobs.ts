import { type Command, Option } from 'commander';
import type { ApiFlags, ListFlags, SubmitFlags } from '../commands/jobs';
import {
  numberFlag,
  setOption,
  withBoardChoice,
  withDpi,
  withExamples,
  withFaults,
  withJson,
  withSetup,
} from '../options';

const withApi = (command: Command): Command =>
  command.option('--api <url>', 'the REST API (default: SCANTWIN_API_URL, or http://127.0.0.1:8080)');
const jobs = (): Promise<typeof import('../commands/jobs')> => import('../commands/jobs');

export function addJobCommands(root: Command): void {
  const group = root.command('jobs').description('submit scan jobs to a running API, and follow them');
  const command = (name: string, description: string): Command =>
    withApi(withJson(group.command(name))).description(description);
  withExamples(
    group,
    'scantwin jobs submit photos/ --out results',
    'scantwin jobs list',
    'scantwin jobs fetch ID --out out',
  );

  withApi(withFaults(withSetup(withBoardChoice(withDpi(group.command('submit'))))))
    .description('submit images, or folders of them')
    .argument('<paths...>')
    .addOption(setOption())
    .option('--priority <n>', '1 goes first, 9 last (default: 5)', numberFlag('--priority', 1, 9))
    .option('--key <text>', 'an idempotency key: submitting again with it makes no new job')
    .option('--wait', 'wait for them to end')
    .option('--out <dir>', 'wait, and fetch their files')
    .action(async (paths: string[], flags: SubmitFlags) => (await jobs()).submit(paths, flags));
  command('list', 'list jobs, the newest first')
    .option('--limit <n>', 'how many', numberFlag('--limit', 1, 10_000), 100)
    .addOption(
      new Option('--state <state>', 'only jobs in this state').choices([
        'waiting',
        'running',
        'completed',
        'failed',
        'cancelled',
      ]),
    )
    .action(async (flags: ListFlags) => (await jobs()).list(flags));
  command('watch', 'wait for jobs to end; exit with 1 unless all complete')
    .argument('<ids...>')
    .action(async (ids: string[], flags: ApiFlags) => (await jobs()).watch(ids, flags));
  command('cancel', 'cancel jobs, wherever they run')
    .argument('<ids...>')
    .action(async (ids: string[], flags: ApiFlags) => (await jobs()).cancel(ids, flags));
  command('retry', 'queue failed or cancelled jobs again')
    .argument('<ids...>')
    .action(async (ids: string[], flags: ApiFlags) => (await jobs()).retry(ids, flags));
  command('delete', 'remove jobs and their files, and stop those that run')
    .argument('<ids...>')
    .action(async (ids: string[], flags: ApiFlags) => (await jobs()).remove(ids, flags));
  command('fetch', "fetch jobs' files; several jobs get a folder each")
    .argument('<ids...>')
    .option('--out <dir>', 'where the files go', 'scantwin-out')
    .action(async (ids: string[], flags: ApiFlags & { out: string }) => (await jobs()).fetch(ids, flags));
}
