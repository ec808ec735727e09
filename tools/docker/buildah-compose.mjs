// As much of Compose as the try needs, over buildah: entry points, commands, environment, users and volumes.
import { execFileSync, spawn } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';

const HEALTH_PATIENCE_MS = 60_000;

const buildah = (...args) => execFileSync('buildah', args, { encoding: 'utf8' }).trim();

/** buildah runs the command some generations down, and a signal must reach the command itself. */
function descendants(pid) {
  const table = execFileSync('ps', ['-e', '-o', 'pid=,ppid='], { encoding: 'utf8' });
  const rows = table
    .trim()
    .split('\n')
    .map((row) => row.trim().split(/\s+/).map(Number));
  const below = (parent) => rows.filter((row) => row[1] === parent).flatMap(([id]) => [id, ...below(id)]);
  return below(pid);
}

export class Compose {
  #containers = new Map();
  #running = new Set();

  /** `scratch` holds compose.yml, the output of `docker-compose config`. */
  constructor(scratch) {
    this.scratch = scratch;
    // The checkout has no packages installed, so the parser comes from the image.
    const { root } = this.#container('scantwin:local', 'cli');
    const { parse } = createRequire(`${root}/opt/scantwin/`)('yaml');
    const { services, volumes } = parse(readFileSync(`${scratch}/compose.yml`, 'utf8'));
    this.services = services;
    this.volumes = volumes;
    mkdirSync(`${scratch}/volumes`);
  }

  #container(image, name) {
    if (!this.#containers.has(name)) {
      const id = buildah('from', '--pull-never', image.startsWith('redis:') ? 'try-redis' : image);
      const { config } = JSON.parse(buildah('inspect', id)).Docker;
      this.#containers.set(name, { id, config, root: buildah('mount', id) });
    }
    return this.#containers.get(name);
  }

  /** As in Docker, a new volume starts as a copy of the folder that it covers, and `driver_opts` mount it. */
  #volume(root, entry) {
    const [name, target, mode = 'rw'] = entry.split(':');
    const folder = `${this.scratch}/volumes/${name}`;
    if (!existsSync(folder)) {
      execFileSync('cp', ['-a', root + target, folder]);
      const options = this.volumes[name]?.driver_opts;
      if (options) execFileSync('mount', ['-t', options.type, '-o', options.o, options.device, folder]);
    }
    return `${folder}:${target}:${mode}`;
  }

  /** Like `docker compose run`, or `exec` if that is given. It resolves with the status and the output. */
  run(name, { command, exec, environment, user, mounts = [] } = {}) {
    const service = this.services[name];
    const container = this.#container(service.image, name);
    const { id, config, root } = container;
    // Written once: a running service may be reading it.
    if (!container.hasHosts)
      writeFileSync(`${root}/etc/hosts`, `127.0.0.1 localhost ${Object.keys(this.services).join(' ')}\n`);
    container.hasHosts = true;
    const volumes = [...service.volumes.map((entry) => this.#volume(root, entry)), ...mounts];
    const variables = Object.entries({ ...service.environment, ...environment });
    const child = spawn(
      'buildah',
      [
        'run',
        '--no-hosts',
        `--user=${user ?? service.user ?? config.User}`,
        ...volumes.map((volume) => `--volume=${volume}`),
        ...variables.map(([key, value]) => `--env=${key}=${value}`),
        id,
        '--',
        ...(exec ?? [...(service.entrypoint ?? config.Entrypoint ?? []), ...(command ?? service.command)]),
      ],
      { stdio: ['ignore', 'pipe', 'pipe'] },
    );
    const result = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr']) child[stream].on('data', (text) => (result[stream] += text));
    const ended = new Promise((resolve) =>
      child.on('close', (status) => {
        this.#running.delete(ended);
        resolve({ ...result, status });
      }),
    );
    ended.signal = (signal) => process.kill(descendants(child.pid).at(-1) ?? child.pid, signal);
    this.#running.add(ended);
    return ended;
  }

  checkHealth(name, environment) {
    const [kind, ...words] = this.services[name].healthcheck.test;
    return this.run(name, { exec: kind === 'CMD' ? words : ['sh', '-c', ...words], environment });
  }

  /** Resolves once the service is healthy, with a function that stops it. */
  async start(name, environment) {
    const ended = this.run(name, { environment });
    const deadline = Date.now() + HEALTH_PATIENCE_MS;
    do {
      const early = await Promise.race([ended, sleep(1000)]);
      if (early) throw new Error(`${name} ended with status ${early.status}: ${early.stderr}${early.stdout}`);
      if (Date.now() > deadline) throw new Error(`${name} did not become healthy`);
    } while ((await this.checkHealth(name, environment)).status !== 0);
    return () => (ended.signal('SIGTERM'), ended);
  }

  /** The services outside any profile, each after those that it depends on. */
  get order() {
    const withNeeds = (name) => [
      ...Object.keys(this.services[name].depends_on ?? {}).flatMap(withNeeds),
      name,
    ];
    const usual = Object.keys(this.services).filter((name) => !this.services[name].profiles);
    return [...new Set(usual.flatMap(withNeeds))];
  }

  async kill() {
    for (const ended of this.#running) ended.signal('SIGKILL');
    await Promise.all(this.#running);
  }
}
