import type { Socket } from 'node:net';
import { endianness } from 'node:os';
import { formatDiagnostic, InputError, messageOf } from '@scantwin/diagnostics';
import type { Logger } from '@scantwin/runtime';
import { acquire } from './acquire';
import { Challenge } from './authorisation';
import { type Scanner, windowOf } from './choice';
import type { DataPort } from './data-port';
import { Device } from './device';
import { descriptorOf, sizeOf, TYPE } from './options';
import { Transfer } from './transfer';
import { array, pointer, SaneError, STATUS, string, WireReader, word, words } from './wire';

export interface SessionOptions {
  readonly scanner: Scanner;
  readonly dataPort: DataPort;
  readonly token: string | undefined;
  readonly logger: Logger;
  readonly idleMs: number;
}

/** The SANE standard's calls (5.2), by their codes. */
const CALLS = [
  'init',
  'devices',
  'open',
  'close',
  'descriptors',
  'control',
  'parameters',
  'start',
  'cancel',
  'authorise',
  'exit',
] as const;
const ACTION = { get: 0, set: 1, setAutomatically: 2 } as const;

const DEVICE_NAME = 'scantwin';
const SANE_MAJOR = 1;
const PROTOCOL_VERSION = 3;
/** The protocol's version stands in the place of the build number, in the low 16 bits. */
const VERSION_CODE = (SANE_MAJOR << 24) | PROTOCOL_VERSION;
const BYTE_ORDER = endianness() === 'LE' ? 0x1234 : 0x4321;
const MAX_HANDLES = 8;

/** One client's control connection. */
export class Session {
  private readonly reader: WireReader;
  private readonly devices = new Map<number, Device>();
  /** By handle: the scans that are under way. */
  private readonly scans = new Map<number, AbortController>();
  private nextHandle = 0;
  private isAuthorised: boolean;

  constructor(
    private readonly socket: Socket,
    private readonly options: SessionOptions,
  ) {
    this.reader = new WireReader(socket);
    this.isAuthorised = options.token === undefined;
    socket.setTimeout(options.idleMs).on('timeout', () => {
      if (this.scans.size === 0) socket.destroy();
      else socket.setTimeout(options.idleMs);
    });
    socket.once('close', () => this.scans.forEach((scan) => scan.abort()));
  }

  /** Answers calls until the client leaves. It throws at one that cannot be understood. */
  async run(): Promise<void> {
    if ((await this.nextCall()) !== 'init') throw new InputError('the first call must be SANE_NET_INIT');
    const version = await this.reader.word();
    // A client with an older protocol sees ours in the reply, and decides for itself.
    const isKnownVersion = version >>> 24 === SANE_MAJOR && (version & 0xffff) <= PROTOCOL_VERSION;
    await this.reader.string();
    this.reply(words(isKnownVersion ? STATUS.good : STATUS.unsupported, VERSION_CODE));
    while (isKnownVersion) {
      const call = await this.nextCall();
      if (call === 'exit') return;
      if (call === 'init' || call === 'authorise') throw new InputError(`the call "${call}" is out of place`);
      if (call === 'devices') this.listDevices();
      else if (call === 'open') await this.open(await this.reader.string());
      else await this[call](await this.reader.word());
    }
  }

  private async nextCall(): Promise<(typeof CALLS)[number]> {
    const code = await this.reader.word();
    if (code < 0 || code >= CALLS.length) throw new InputError(`there is no SANE call ${code}`);
    return CALLS[code];
  }

  private reply(...parts: readonly Buffer[]): void {
    this.socket.write(Buffer.concat(parts));
  }

  /** A status cannot say why, so the log does. */
  private statusOf(error: unknown): number {
    this.options.logger.warn(`SANE: ${messageOf(error)}`);
    if (error instanceof SaneError) return error.status;
    return error instanceof InputError ? STATUS.invalid : STATUS.ioError;
  }

  private device(handle: number): Device {
    const device = this.devices.get(handle);
    if (!device) throw new InputError(`no scanner is open with the handle ${handle}`);
    return device;
  }

  private listDevices(): void {
    const entry = [DEVICE_NAME, 'scantwin', 'twin', 'virtual device'].map((text) => string(text));
    this.reply(word(STATUS.good), array([pointer(...entry), pointer()]));
  }

  private async open(name: string): Promise<void> {
    if (!this.isAuthorised) await this.authorise(this.options.token as string);
    try {
      if (!this.isAuthorised) throw new SaneError(STATUS.accessDenied, 'the password is not the token');
      if (name !== '' && name !== DEVICE_NAME)
        throw new InputError(`the scanner is called "${DEVICE_NAME}", not "${name}"`);
      if (this.devices.size >= MAX_HANDLES)
        throw new SaneError(STATUS.deviceBusy, `a client may have at most ${MAX_HANDLES} scanners open`);
      this.devices.set(this.nextHandle, await Device.open(this.options.scanner));
      this.reply(words(STATUS.good, this.nextHandle++), string());
    } catch (error) {
      this.reply(words(this.statusOf(error), 0), string());
    }
  }

  /** The call that is under way is answered with a resource, and answered again once the client has authorised that. */
  private async authorise(token: string): Promise<void> {
    const { reader } = this;
    const challenge = new Challenge(DEVICE_NAME, token);
    this.reply(words(STATUS.good, 0), string(challenge.resource));
    if ((await this.nextCall()) !== 'authorise') throw new InputError('the client did not authorise itself');
    // The resource and the user's name.
    await reader.string();
    await reader.string();
    this.isAuthorised = challenge.isMetBy(await reader.string());
    this.reply(word(0));
  }

  private close(handle: number): void {
    this.devices.delete(handle);
    this.cancel(handle);
  }

  private cancel(handle: number): void {
    this.scans.get(handle)?.abort();
    this.scans.delete(handle);
    this.reply(word(0));
  }

  private descriptors(handle: number): void {
    this.reply(array(this.device(handle).options.map(descriptorOf)));
  }

  private parameters(handle: number): void {
    this.reply(word(STATUS.good), this.device(handle).parameters);
  }

  private async control(handle: number): Promise<void> {
    const { reader } = this;
    const [index, action] = [await reader.word(), await reader.word()];
    const hasValue = action !== ACTION.setAutomatically;
    const [type, size] = hasValue ? [await reader.word(), await reader.word()] : [TYPE.button, 0];
    const isText = type === TYPE.string;
    const given = hasValue ? await reader.array(isText ? 1 : type >= TYPE.button ? 0 : 4) : Buffer.alloc(0);
    const device = this.device(handle);
    try {
      const option = index >= 0 ? device.options.at(index) : undefined;
      if (!option || option.type === 'group') throw new InputError(`there is no option ${index}`);
      if (action !== ACTION.get && action !== ACTION.set)
        throw new SaneError(STATUS.unsupported, `${option.name} has no automatic setting`);
      if (type !== TYPE[option.type] || size !== given.length || size < 1 || size > sizeOf(option))
        throw new InputError(`the value for ${option.name} has the wrong type or size`);
      if (action === ACTION.set && this.scans.has(handle))
        throw new SaneError(STATUS.deviceBusy, `${option.name} cannot be set during a scan`);
      // SANE's own client cuts a longer text off, and sends it without its end.
      if (action === ACTION.set && isText && !given.includes(0))
        throw new InputError(`the text for ${option.name} must end within ${sizeOf(option) - 1} characters`);
      const wanted = isText ? given.toString('latin1').split('\0')[0] : given.readInt32BE();
      const info = action === ACTION.set ? await device.set(option, wanted) : 0;
      const value = device.valueOf(option);
      if (typeof value === 'string' && value.length >= size)
        throw new InputError(`the value of ${option.name} does not fit in ${size} bytes`);
      const sent = typeof value === 'string' ? string(value, size) : array([word(value)]);
      this.reply(words(STATUS.good, info, type, size), sent, string());
    } catch (error) {
      this.reply(words(this.statusOf(error), 0, TYPE.button, 0), array([]), string());
    }
  }

  private async start(handle: number): Promise<void> {
    const device = this.device(handle);
    const answer = (status: number, port = 0): void => this.reply(words(status, port, BYTE_ORDER), string());
    const { width, height } = windowOf(device.choice, device.glass);
    if (this.scans.has(handle)) return answer(STATUS.deviceBusy);
    if (width === 0 || height === 0) return answer(this.statusOf(new InputError('the scan area is empty')));
    const scan = new AbortController();
    this.scans.set(handle, scan);
    await new Promise<void>((isAnswered) => {
      const invite = (port: number): void => isAnswered(answer(STATUS.good, port));
      this.scan(handle, device, invite, scan).then(isAnswered, isAnswered);
    });
  }

  /** The client is answered first, so that it can cancel while the chip calibrates. Failures go by the data port. */
  private async scan(
    handle: number,
    { choice, glass }: Device,
    invite: (port: number) => void,
    scan: AbortController,
  ): Promise<void> {
    const { scanner, dataPort, logger, idleMs } = this.options;
    const { signal } = scan;
    let transfer: Transfer | undefined;
    let status: number = STATUS.endOfFile;
    try {
      const data = await dataPort.connection(this.socket.remoteAddress, invite, signal);
      const drop = (): void => void data.destroy();
      this.socket.once('close', drop);
      data.setTimeout(idleMs, drop).once('close', () => {
        this.socket.off('close', drop);
        scan.abort();
      });
      transfer = new Transfer(data, signal);
      for (const entry of await acquire(scanner, choice, glass, transfer, signal))
        logger[entry.severity === 'info' ? 'info' : 'warn'](`SANE: ${formatDiagnostic(entry)}`);
      logger.info({ chip: choice.chip, preset: choice.preset, seed: choice.seed }, 'SANE scan done');
    } catch (error) {
      status = signal.aborted ? STATUS.cancelled : this.statusOf(error);
      if (signal.aborted) logger.info('SANE scan cancelled');
    }
    if (this.scans.get(handle) === scan) this.scans.delete(handle);
    transfer?.end(status);
  }
}
