import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import path from 'node:path';
import { InputError } from '@scantwin/diagnostics';
import { Child } from './child';

export interface JobsOptions {
  /** Holds the jobs' files, and Redis's if the stack runs its own. */
  readonly dataFolder: string;
  readonly httpPort?: number;
  readonly consolePort?: number;
  readonly workers?: number;
  /** Use this Redis, and start none. */
  readonly redisUrl?: string;
}

export interface StackOptions {
  /** Where the front end, the link and the API listen. The rest stay on loopback. */
  readonly host?: string;
  /** The front end's; the link's is the next. Without it, any free ports. */
  readonly grpcPort?: number;
  /** Also run the API, workers and Redis. */
  readonly jobs?: JobsOptions;
  readonly env?: Readonly<Record<string, string>>;
  readonly onLog?: (line: string) => void;
}

const LOOPBACK = '127.0.0.1';

/** The services must know each other's ports before any of them starts. */
async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, LOOPBACK));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

function redisChild(port: number, dataFolder: string): Child {
  const folder = path.join(dataFolder, 'redis');
  mkdirSync(folder, { recursive: true });
  const settings = { bind: LOOPBACK, port, dir: folder, appendonly: 'yes', 'maxmemory-policy': 'noeviction' };
  const args = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]);
  return new Child('redis', { command: 'redis-server', args, readyText: 'Ready to accept connections' });
}

/** The services, and perhaps the job system, as local processes. */
export class Stack {
  private constructor(
    /** In the order in which they stop. */
    readonly children: readonly Child[],
    readonly frontEndAddress: string,
    readonly apiUrl: string,
  ) {}

  static async start({ host = LOOPBACK, grpcPort, jobs, env, onLog }: StackOptions = {}): Promise<Stack> {
    const [timing, calibration, redis, ...spare] = await freePorts(7);
    const [frontEnd, link, api] = [
      grpcPort || spare[0],
      grpcPort ? grpcPort + 1 : spare[1],
      jobs?.httpPort || spare[2],
    ];
    const reachable =
      host === '0.0.0.0' || host === '::' ? LOOPBACK : host.includes(':') ? `[${host}]` : host;
    const shared = {
      SCANTWIN_METRICS_PORT: '0',
      SCANTWIN_TIMING_ADDRESS: `${LOOPBACK}:${timing}`,
      SCANTWIN_CALIBRATION_ADDRESS: `${LOOPBACK}:${calibration}`,
      SCANTWIN_FRONT_END_ADDRESS: `${reachable}:${frontEnd}`,
      SCANTWIN_PUBLISHED_LINK_ADDRESS: `:${link}`,
      SCANTWIN_API_URL: `http://${reachable}:${api}`,
      SCANTWIN_CONSOLE_PORT: String(jobs?.consolePort || spare[3]),
      SCANTWIN_DATA_DIR: jobs?.dataFolder,
      REDIS_URL: jobs?.redisUrl ?? `redis://${LOOPBACK}:${redis}`,
      ...env,
    };
    const program = (name: string, port: number, listenOn = LOOPBACK, label = name): Child =>
      Child.program(label, name, { ...shared, SCANTWIN_HOST: listenOn, SCANTWIN_PORT: String(port) }, onLog);

    const children = [
      ...(jobs
        ? Array.from({ length: jobs.workers ?? 1 }, (_, index) =>
            program('scan-worker', 0, LOOPBACK, `scan-worker-${index + 1}`),
          )
        : []),
      ...(jobs ? [program('scan-api', api, host)] : []),
      program('lvds-link', link, host),
      program('analog-front-end', frontEnd, host),
      program('calibration-controller', calibration),
      program('timing-generator', timing),
    ];
    const ownRedis = jobs && jobs.redisUrl === undefined ? redisChild(redis, jobs.dataFolder) : undefined;
    const stack = new Stack(
      ownRedis ? [...children, ownRedis] : children,
      shared.SCANTWIN_FRONT_END_ADDRESS,
      shared.SCANTWIN_API_URL,
    );
    await ownRedis?.start().catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(
        `${error.message}: install Redis, set REDIS_URL, or use "scantwin serve", which needs none`,
      );
    });
    const failure = (await Promise.allSettled(children.map((child) => child.start()))).find(
      (result) => result.status === 'rejected',
    );
    if (!failure) return stack;
    await stack.stop();
    throw failure.reason;
  }

  child(name: string): Child {
    return this.children.find((child) => child.name === name) as Child;
  }

  /** Workers go first, so that a job in progress can finish. */
  async stop(): Promise<void> {
    const isWorker = (child: Child): boolean => child.name.startsWith('scan-worker');
    for (const child of this.children) child.onCrash = undefined;
    await Promise.all(this.children.filter(isWorker).map((child) => child.stop()));
    await Promise.all(this.children.filter((child) => child.name !== 'redis').map((child) => child.stop()));
    await Promise.all(this.children.map((child) => child.stop()));
  }
}
