import type { PortAnswer, SerialFormat } from '@scantwin/registers';
import type { Level } from '@scantwin/timing';
import type { Vcd } from './vcd';

/** Frames take no board time, so they are drawn at a rate that every chip allows. */
const CLOCK_SECONDS = 100e-9;
const SDO_DELAY_SECONDS = 11e-9;

const levelOf = (character: string | undefined): Level =>
  character === '0' ? 0 : character === '1' ? 1 : 'z';

export function drawIdlePort(vcd: Vcd, seconds: number): void {
  for (const [name, level] of [
    ['SEN', 1],
    ['SCLK', 0],
    ['SDI', 0],
    ['SDO', 'z'],
  ] as const)
    vcd.set(name, seconds, level);
}

/** One frame in SPI mode 0. Returns the time after it. */
export function drawFrame(
  vcd: Vcd,
  { sdoEdge }: SerialFormat,
  { sdi, sdo }: PortAnswer,
  start: number,
): number {
  const at = (clocks: number): number => start + (1 + clocks) * CLOCK_SECONDS;
  vcd.set('SEN', at(0), 0);
  [...sdi].forEach((bit, clock) => {
    vcd.set('SDI', at(clock), levelOf(bit));
    vcd.set('SDO', at(sdoEdge === 'rising' ? clock + 0.5 : clock) + SDO_DELAY_SECONDS, levelOf(sdo[clock]));
    vcd.set('SCLK', at(clock + 0.5), 1);
    vcd.set('SCLK', at(clock + 1), 0);
  });
  drawIdlePort(vcd, at(sdi.length + 0.5));
  return at(sdi.length + 2);
}
