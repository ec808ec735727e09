import { listed, quoted, refusal, type TraceOptions } from '../trace';

export interface Channel {
  readonly name: string;
  /** The modules that hold it, each followed by a dot. */
  readonly scope?: string;
  /** Channels with the same key are one wire. */
  readonly key?: string;
}

type Role = 'sclk' | 'mosi' | 'cs' | 'miso';

/** A channel that is read: one of the serial port's, or a pin under its datasheet name. */
export interface Wire {
  readonly role: string;
  readonly index: number;
  readonly name: string;
}

/** The surest names come first. */
const USUAL: Readonly<Record<Role, readonly string[]>> = {
  sclk: ['sclk|sck|spi_?(clk|clock|sck)|scl', 'clk|clock'],
  mosi: ['mosi|copi|pico', 'sdi', 'sdata|sdin|din|si|sda|data'],
  cs: [
    'n?_?sen_?[nb]?',
    'n?_?(cs|ss|scs|ssel)_?[nb]?0?|(chip|slave)_?select',
    'enable|en|select|sload|le|n?ce_?[nb]?',
  ],
  miso: ['miso|cipo|poci', 'sdo', 'sdout|dout|so'],
};
const PORT_NAMES: Readonly<Record<Role, string>> = { sclk: 'SCLK', mosi: 'SDI', cs: 'SEN', miso: 'SDO' };
/** Inputs that change registers or the port's address. In lower case, such a name is more likely a bench's own. */
const PINS = ['RESET', 'RESETB', 'CE', 'CAL', 'AGC_ONB'];

const pathOf = ({ scope = '', name }: Channel): string => scope + name;
const plain = (name: string): string =>
  name
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '_')
    .replace(/^_|_$|_[io]$/g, '');

function byUsualName(channels: readonly Channel[], role: Role): Channel[] {
  for (const names of USUAL[role]) {
    // The name alone, or after a prefix, as in afe_sclk.
    for (const pattern of [`^(${names})$`, `_(${names})$`].map((source) => new RegExp(source))) {
      const found = channels.filter(({ name }) => pattern.test(plain(name)));
      if (found.length > 0) return found;
    }
  }
  return [];
}

function byGivenName(channels: readonly Channel[], given: string): Channel[] {
  const name = given.toLowerCase();
  const tests = [
    (channel: Channel) => pathOf(channel) === given,
    (channel: Channel) => `.${pathOf(channel).toLowerCase()}`.endsWith(`.${name}`),
    (channel: Channel) => plain(channel.name).replace(/^(channel|ch|d)_?(?=\d)/, '') === name,
  ];
  return tests.map((test) => channels.filter(test)).find((found) => found.length > 0) ?? [];
}

/** A simulator lists a wire again in each module that it enters. */
function theOne(found: readonly Channel[]): Channel | undefined {
  const [outer, ...others] = found.toSorted((a, b) => (a.scope ?? '').length - (b.scope ?? '').length);
  const isSame = ({ key, name, scope = '' }: Channel): boolean =>
    (key !== undefined && key === outer.key) ||
    (plain(name) === plain(outer.name) &&
      scope !== (outer.scope ?? '') &&
      scope.startsWith(outer.scope ?? ''));
  return others.every(isSame) ? outer : undefined;
}

/** `line` is where the file names its channels. */
export function chooseWires(channels: readonly Channel[], options: TraceOptions, line: number): Wire[] {
  const wires: Wire[] = [];
  const add = (role: string, channel: Channel): void => {
    wires.push({ role, index: channels.indexOf(channel), name: pathOf(channel) });
  };
  const free = (): Channel[] => channels.filter((_, at) => !wires.some(({ index }) => index === at));
  const roles = (Object.keys(USUAL) as Role[]).sort((a, b) => Number(!options[a]) - Number(!options[b]));
  for (const role of roles) {
    const given = options[role];
    const found = given === undefined ? byUsualName(free(), role) : byGivenName(free(), given);
    const channel = theOne(found);
    if (channel) add(PORT_NAMES[role], channel);
    else if (role !== 'miso' || given !== undefined) {
      const wanted = given === undefined ? `the chip's ${PORT_NAMES[role]}` : quoted(given);
      throw found.length > 1
        ? refusal(line, `${wanted} could be any of ${listed(found.map(pathOf))}`, `name one with --${role}`)
        : refusal(
            line,
            `no channel is known to be ${wanted}, among ${listed(channels.map(pathOf))}`,
            'name the channels with --sclk, --mosi and --cs, and perhaps --miso',
          );
    }
  }
  for (const pin of PINS) {
    const channel = theOne(free().filter(({ name }) => name === pin));
    if (channel) add(pin, channel);
  }
  return wires;
}
