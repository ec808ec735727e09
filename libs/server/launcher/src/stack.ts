import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import { InputError } from '@scantwin/diagnostics';
import { Child } from './child';
import { LOOPBACK, metricsPorts, withFreePorts } from './ports';

export interface JobsOptions {
  /** Holds the jobs' files. */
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
  /** The front end's. The link, timing, calibration and each worker have the next. Without it, any free ports. */
  readonly metricsPort?: number | 'usual';
  /** Also run the API, workers and Redis. */
  readonly jobs?: JobsOptions;
  readonly env?: Readonly<Record<string, string>>;
  readonly onLog?: (line: string) => void;
}

/** It keeps nothing on disk, and reads nothing that could be damaged: the API queues again what its folder holds. */
function redisChild(port: number): Child {
  const settings = {
    bind: LOOPBACK,
    port,
    dir: tmpdir(),
    dbfilename: `scantwin-${randomUUID()}.rdb`,
    save: '',
    appendonly: 'no',
    'maxmemory-policy': 'noeviction',
  };
  const args = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]);
  return new Child('redis', { command: 'redis-server', args, readyText: 'Ready to accept connections' });
}

const isWorker = (child: Child): boolean => child.name.startsWith('scan-worker');

/** The services, and perhaps the job system, as local processes. */
export class Stack {
  private constructor(
    /** In the order in which they stop. */
    readonly children: readonly Child[],
    readonly frontEndAddress: string,
    readonly apiUrl: string,
    /** What a further process needs to join the stack. */
    readonly env: Readonly<Record<string, string | undefined>>,
  ) {}

  static start(options: StackOptions = {}): Promise<Stack> {
    return withFreePorts(7, (ports) => Stack.startOn(ports, options));
  }

  private static async startOn(freePorts: readonly number[], options: StackOptions): Promise<Stack> {
    const { host = LOOPBACK, grpcPort, metricsPort = 0, jobs, env, onLog } = options;
    const [timing, calibration, redis, ...spare] = freePorts;
    const [frontEnd, link, api] = [
      grpcPort || spare[0],
      grpcPort ? grpcPort + 1 : spare[1],
      jobs?.httpPort || spare[2],
    ];
    const reachable =
      host === '0.0.0.0' || host === '::' ? LOOPBACK : host.includes(':') ? `[${host}]` : host;
    const hasTls = Boolean({ ...process.env, ...env }.SCANTWIN_TLS_CERT_FILE);
    const shared = {
      // Servers with no certificate are called without TLS, whatever this process trusts elsewhere.
      ...(!hasTls && { SCANTWIN_TLS_CA_FILE: '' }),
      SCANTWIN_METRICS_PORT: '0',
      SCANTWIN_TIMING_ADDRESS: `${LOOPBACK}:${timing}`,
      SCANTWIN_CALIBRATION_ADDRESS: `${LOOPBACK}:${calibration}`,
      SCANTWIN_FRONT_END_ADDRESS: `${reachable}:${frontEnd}`,
      SCANTWIN_PUBLISHED_LINK_ADDRESS: `:${link}`,
      SCANTWIN_API_URL: `${hasTls ? 'https' : 'http'}://${reachable}:${api}`,
      SCANTWIN_CONSOLE_PORT: String(jobs?.consolePort || spare[3]),
      SCANTWIN_DATA_DIR: jobs?.dataFolder,
      REDIS_URL: jobs?.redisUrl ?? `redis://${LOOPBACK}:${redis}`,
      ...env,
    };
    const workers = Array.from(
      { length: jobs ? (jobs.workers ?? 1) : 0 },
      (_, index) => `scan-worker-${index + 1}`,
    );
    const withMetrics = [
      'analog-front-end',
      'lvds-link',
      'timing-generator',
      'calibration-controller',
      ...workers,
    ];
    const metrics = await metricsPorts(metricsPort, withMetrics.length);
    const program = (name: string, port: number, listenOn = LOOPBACK, label = name): Child => {
      const own = {
        SCANTWIN_HOST: listenOn,
        SCANTWIN_PORT: String(port),
        SCANTWIN_METRICS_PORT: String(metrics[withMetrics.indexOf(label)] ?? 0),
      };
      return Child.program(label, name, { ...shared, ...own }, onLog);
    };

    const children = [
      ...workers.map((label) => program('scan-worker', 0, LOOPBACK, label)),
      ...(jobs ? [program('scan-api', api, host)] : []),
      program('lvds-link', link, host),
      program('analog-front-end', frontEnd, host),
      program('calibration-controller', calibration),
      program('timing-generator', timing),
    ];
    const ownRedis = jobs && jobs.redisUrl === undefined ? redisChild(redis) : undefined;
    const stack = new Stack(
      ownRedis ? [...children, ownRedis] : children,
      shared.SCANTWIN_FRONT_END_ADDRESS,
      shared.SCANTWIN_API_URL,
      shared,
    );
    await ownRedis?.start().catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(
        `${error.message}: install Redis, set REDIS_URL, or use "scantwin serve", which needs none`,
      );
    });
    // Workers come last, when there is something for them to work with.
    for (const group of [children.filter((child) => !isWorker(child)), children.filter(isWorker)]) {
      const results = await Promise.allSettled(group.map((child) => child.start()));
      const failure = results.find((result) => result.status === 'rejected');
      if (!failure) continue;
      await stack.stop();
      throw failure.reason;
    }
    return stack;
  }

  child(name: string): Child {
    return this.children.find((child) => child.name === name) as Child;
  }

  /** Workers go first, so that a job in progress can finish. */
  async stop(): Promise<void> {
    for (const child of this.children) child.onCrash = undefined;
    await Promise.all(this.children.filter(isWorker).map((child) => child.stop()));
    await Promise.all(this.children.filter((child) => child.name !== 'redis').map((child) => child.stop()));
    await Promise.all(this.children.map((child) => child.stop()));
  }
}
