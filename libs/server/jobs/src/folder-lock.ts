import {
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { hostname } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, UnavailableError } from '@scantwin/diagnostics';
import { z } from 'zod';

/** The store's own files, inside the data folder. */
export const OWN_FOLDER = '.scantwin';

const HEARTBEAT_MS = 1000;
/** A holder whose process cannot be seen from here is dead when its file has not been touched for this long. */
const SILENCE_MS = 10_000;

const holderSchema = z.object({
  version: z.literal(1),
  name: z.string(),
  host: z.string(),
  since: z.string(),
  pid: z.number().int().positive(),
  /** Where `pid` has its meaning: a container has its own process ids, and so has each boot. */
  pidSpace: z.string(),
  /** Tells the holder from a later process with the same id. */
  startTicks: z.string().optional(),
  /** Tells the folder from a copy of it. */
  inode: z.string(),
});
type Holder = z.output<typeof holderSchema>;

function ifThere<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

const pidSpace = (): string =>
  ifThere(
    () => readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim() + readlinkSync('/proc/self/ns/pid'),
  ) ?? hostname();

/** Fields 3 and 22 of proc(5)'s `stat`, on Linux. */
function processOf(pid: number): { state: string; startTicks: string } | undefined {
  const fields = ifThere(() => readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1)?.split(' '));
  return fields && { state: fields[0], startTicks: fields[19] };
}

function isRunning({ pid, startTicks }: Holder): boolean {
  const found = processOf(pid);
  if (found) return found.state !== 'Z' && found.startTicks === startTicks;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

const inodeOf = (folder: string): string => String(statSync(folder, { bigint: true }).ino);
const lockFile = (own: string, number: number): string => path.join(own, `lock.${number}`);
const numbersIn = (own: string): number[] =>
  (ifThere(() => readdirSync(own)) ?? [])
    .flatMap((name) => /^lock\.(\d+)$/.exec(name)?.[1] ?? [])
    .map(Number);
const holderIn = (file: string): Holder | undefined =>
  ifThere(() => holderSchema.parse(JSON.parse(readFileSync(file, 'utf8'))));

function inUse(dataFolder: string, holder: Holder | undefined): string {
  const who = holder
    ? `${holder.name} (process ${holder.pid} on ${holder.host}, since ${holder.since})`
    : 'another server';
  return `${dataFolder} is in use by ${who}`;
}

/** Throws if a living server holds the folder. Gives the number of the last lock, or 0. */
export async function checkFolderIsFree(dataFolder: string, silenceMs = SILENCE_MS): Promise<number> {
  const own = path.join(dataFolder, OWN_FOLDER);
  const last = Math.max(0, ...numbersIn(own));
  const file = lockFile(own, last);
  const touchedMs = (): number | undefined => statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  const firstTouchedMs = last > 0 ? touchedMs() : undefined;
  if (firstTouchedMs === undefined) return last;
  // The two machines' clocks may differ, so only a change of the time counts.
  for (const deadline = performance.now() + silenceMs; performance.now() < deadline; await sleep(100)) {
    const holder = holderIn(file);
    const isInSight = holder?.pidSpace === pidSpace();
    if (isInSight && !(holder.inode === inodeOf(dataFolder) && isRunning(holder))) break;
    if (isInSight || (touchedMs() ?? firstTouchedMs) !== firstTouchedMs)
      throw new InputError(
        `${inUse(dataFolder, holder)}: stop that server, or give this one another folder with --data or SCANTWIN_DATA_DIR`,
      );
  }
  return last;
}

/**
 * One server to a data folder. The file with the highest number is the lock. Taking over means creating the next number,
 * which only one of several servers can do.
 */
export class FolderLock {
  private readonly own: string;
  private readonly file: string;
  private readonly heartbeat: NodeJS.Timeout;

  private constructor(
    private readonly dataFolder: string,
    private readonly number: number,
    private readonly holder: Holder,
  ) {
    this.own = path.join(dataFolder, OWN_FOLDER);
    this.file = lockFile(this.own, number);
    this.write();
    for (const older of numbersIn(this.own))
      if (older < number) rmSync(lockFile(this.own, older), { force: true });
    this.heartbeat = setInterval(() => ifThere(() => this.touch()), HEARTBEAT_MS).unref();
    process.on('exit', this.release);
  }

  static async take(dataFolder: string, name: string, silenceMs?: number): Promise<FolderLock> {
    mkdirSync(path.join(dataFolder, OWN_FOLDER), { recursive: true });
    const { pid } = process;
    const holder: Holder = {
      version: 1,
      name,
      host: hostname(),
      since: new Date().toISOString(),
      pid,
      pidSpace: pidSpace(),
      startTicks: processOf(pid)?.startTicks,
      inode: inodeOf(dataFolder),
    };
    for (;;) {
      const last = await checkFolderIsFree(dataFolder, silenceMs);
      try {
        return new FolderLock(dataFolder, last + 1, holder);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
      }
    }
  }

  /** Throws if another server has taken over, as one on another machine does while this one is frozen. */
  check(): void {
    const last = Math.max(0, ...numbersIn(this.own));
    // Someone has removed the file by hand.
    if (last === 0) return this.write();
    const holder = holderIn(lockFile(this.own, last));
    if (last !== this.number || !this.isOurs(holder))
      throw new UnavailableError(`this server has lost its folder: ${inUse(this.dataFolder, holder)}`);
  }

  readonly release = (): void => {
    clearInterval(this.heartbeat);
    process.off('exit', this.release);
    if (this.isOurs(holderIn(this.file))) ifThere(() => rmSync(this.file));
  };

  private isOurs(holder: Holder | undefined): boolean {
    return holder?.pid === this.holder.pid && holder.since === this.holder.since;
  }

  private write(): void {
    mkdirSync(this.own, { recursive: true });
    writeFileSync(this.file, `${JSON.stringify(this.holder, null, 2)}\n`, { flag: 'wx' });
  }

  private touch(): void {
    this.check();
    utimesSync(this.file, new Date(), new Date());
  }
}
