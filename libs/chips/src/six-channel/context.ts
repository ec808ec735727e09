import type { Pulse } from '@scantwin/analog';
import type { RegisterFile } from '@scantwin/registers';
import type { Assumptions } from '../assumptions';
import type { Conditions } from '../conditions';
import { hostTimingOf } from '../host-timing';
import { AUTO_BLKCLP_PIXELS, type Figures, pgaGain, type Sections } from './figures';
import { type Channel, CHANNELS, type Colour, type CoreValues } from './registers';

/** What a chip's own registers and pins add to the core's inputs. */
export interface InputOptions {
  readonly polarity: 'falling' | 'rising';
  /** Set while a pin turns the input protection on: its name. */
  readonly protectionPin?: string;
  /** The chip is in a start-up mode of its own. */
  readonly isStartUpMode?: boolean;
  /** Set while a DLL is chosen to make the sampling pulses: each one, from the start of AFEPHASE's cycle, if it can be made. */
  readonly dllPulse?: (channel: Channel) => Pulse | undefined;
}

/** What every part of the decoder reads. */
export interface Context<Values = CoreValues> extends Conditions {
  readonly file: RegisterFile;
  /** The fields' values. */
  readonly r: Values;
  readonly figures: Figures;
  readonly sections: Sections;
  readonly assumptions: Assumptions;
  readonly inputOptions: () => InputOptions;
}

const FIRST_CHANNELS: readonly Channel[] = ['r1', 'g1', 'b1'];
const COLOUR_OF = { r1: 'red', r2: 'red', g1: 'green', g2: 'green', b1: 'blue', b2: 'blue' } as const;

export const activeChannels = (r: CoreValues): readonly Channel[] =>
  r.channels === 6 ? CHANNELS : FIRST_CHANNELS;
export const colourOf = (channel: Channel): Colour => COLOUR_OF[channel];
export const inputOf = (channel: Channel): string => channel.toUpperCase();

/** Each channel's field names, built once: a running loop reads them on every line. */
export const FIELDS = Object.fromEntries(CHANNELS.map((channel) => [channel, fieldsOf(channel)])) as Readonly<
  Record<Channel, ReturnType<typeof fieldsOf>>
>;

function fieldsOf(channel: Channel) {
  const colour = colourOf(channel);
  return {
    pga: `${channel}Pga`,
    cdac: `${channel}Cdac`,
    fdac: `${channel}Fdac`,
    cdsGain: `${colour}CdsGain`,
    fdacRange: `${colour}FdacRange`,
    blackTarget: `${colour}BlackTarget`,
  } as const;
}

export const gainOf = (r: CoreValues, channel: Channel): number =>
  r[FIELDS[channel].cdsGain] * pgaGain(r[FIELDS[channel].pga]);

/** A colour's two inputs take turns on its ADC. */
export const wordsPerPixel = (r: CoreValues): number => r.channels / 3;

export function clocksOf({ r, clockHz }: Context): { adcHz: number; pixelHz: number } {
  const adcHz = clockHz * (r.clockDoubler ? 2 : 1);
  return { adcHz, pixelHz: adcHz / wordsPerPixel(r) };
}

export const maxAdcHz = ({ r, figures }: Context): number => (figures.maxAdcHz * wordsPerPixel(r)) / 2;

export const latencyAdcClocks = ({ r, figures }: Context): number =>
  figures.latencyAdcClocks[r.clockDoubler ? 'doubled' : 'direct'];

export const isProtected = ({ r, inputOptions }: Context): boolean =>
  r.inputProtection || inputOptions().protectionPin !== undefined;

/** One of the start-up circuits of 7.3.1 pulls on the inputs. */
export const isCharging = (context: Context): boolean =>
  isProtected(context) || context.r.passiveBias || context.r.activeBias;

/** The host has not yet come to the end of the datasheet's start-up. */
export const isStartingUp = (context: Context): boolean =>
  isCharging(context) || context.inputOptions().isStartUpMode === true;

/** Pixels from the end of the SH interval: `from` is in the window, `to` is not. */
export interface Window {
  readonly from: number;
  readonly to: number;
}

export const overlaps = (a: Window | undefined, b: Window | undefined): boolean =>
  a !== undefined && b !== undefined && a.from < b.to && b.from < a.to;

/** Each is undefined if the pulse that starts it never comes. `white` also holds the test patterns. */
export function windowsOf(context: Context): Partial<Record<'clamp' | 'black' | 'white', Window>> {
  const { r, figures } = context;
  const { clampFrom, clampTo, blackFrom, blackTo } = hostTimingOf(context);
  const readoutPixels = readoutPixelsOf(context) || Infinity;
  const pulse = (from: number, to: number): Window | undefined =>
    to > from && from < readoutPixels ? { from, to } : undefined;
  const starting = (from: number | undefined, pixels: number): Window | undefined =>
    from === undefined ? undefined : { from, to: from + pixels };

  const clamp = pulse(clampFrom, clampTo);
  const black = starting(
    r.autoBlkclp ? clamp && clamp.to + AUTO_BLKCLP_PIXELS[r.channels] : pulse(blackFrom, blackTo)?.from,
    r.blackPixels,
  );
  const edge = r.windowReference === 'CLPIN' ? clamp : black;
  return {
    clamp,
    black,
    white: starting(edge && edge.from + r.windowStart + figures.windowDelayPixels, r.windowWidth),
  };
}

/** 0 while the host makes no lines. */
export const readoutPixelsOf = (context: Context): number =>
  Math.max(context.hostLinePixels - hostTimingOf(context).intervalPixels, 0);
