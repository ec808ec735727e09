import { Argument, type Command } from 'commander';
import type { ServeFlags } from '../commands/serve';
import { type ListenFlags, numberFlag, withBoardChoice, withExamples, withJson } from '../options';

const SERVICES = [
  'timing-generator',
  'analog-front-end',
  'calibration-controller',
  'lvds-link',
  'scan-api',
  'scan-worker',
];

const withListening = (command: Command): Command =>
  command
    .option('--host <address>', 'where to listen; anything but loopback needs SCANTWIN_TOKEN', '127.0.0.1')
    .option('--grpc-port <n>', "the front end's port; 0 for any", numberFlag('--grpc-port', 0, 65534), 50051)
    .option('--http-port <n>', "the REST API's port; 0 for any", numberFlag('--http-port', 0, 65535), 8080)
    .option(
      '--console-port <n>',
      "the console's port; 0 for any (default: 5025, or any if --http-port is 0)",
      numberFlag('--console-port', 0, 65535),
    )
    .option(
      '--data <dir>',
      'where jobs and their results are kept',
      process.env.SCANTWIN_DATA_DIR || 'scantwin-data',
    );

/** The commands that run until they are stopped. */
export function addServerCommands(root: Command): void {
  withExamples(
    withListening(withJson(root.command('up'))),
    'scantwin up',
    'REDIS_URL=redis://127.0.0.1:6379 scantwin up --workers 2',
  )
    .description('start the services, the API, workers and Redis as local processes')
    .option('--workers <n>', 'how many scan workers', numberFlag('--workers', 0, 64), 1)
    .action(async (flags: ListenFlags & { workers: number }) => (await import('../commands/up')).up(flags));

  withExamples(
    withListening(withBoardChoice(root.command('serve'))),
    'scantwin serve',
    'scantwin serve --grpc-port 0 --http-port 0 --json',
    'scantwin serve --sane photo.jpg',
  )
    .description('offer the same gRPC and REST interfaces from one process, with no Redis')
    .option(
      '--sane <image>',
      'also be a SANE scanner with this page on its glass; the board flags are for it',
    )
    .option(
      '--sane-port <n>',
      "the scanner's port (default: 6566, the one that clients use)",
      numberFlag('--sane-port', 0, 65535),
    )
    .option(
      '--sane-data-port <n>',
      'the port that its pictures leave by (default: any)',
      numberFlag('--sane-data-port', 0, 65535),
    )
    .action(async (flags: ServeFlags) => (await import('../commands/serve')).serve(flags));

  withExamples(
    root.command('service'),
    'REDIS_URL=redis://10.0.0.2:6379 SCANTWIN_API_URL=http://10.0.0.2:8080 scantwin service scan-worker',
  )
    .description('run one service, with its settings from the environment')
    .addArgument(new Argument('<name>').choices(SERVICES))
    .action(async (name: string) => (await import('../commands/service')).service(name));
}
