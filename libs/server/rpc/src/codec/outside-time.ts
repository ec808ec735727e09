import type { PinStatus, TimedLine } from '@scantwin/board';
import type * as Wire from '../generated/messages';
import { bytesOf } from './blocks';
import { mapValues } from './map-values';
import { present } from './present';
import { levelFromWire, levelToWire } from './setup';

const linkToWire = (link: TimedLine['link']): Wire.TimedLink => ({
  ...link,
  lanes: [...link.lanes],
  idleWord: [...link.idleWord],
});

/** A copy, since the wire's bytes need not be aligned. */
const aligned = (bytes: Uint8Array): ArrayBuffer => new Uint8Array(bytes).buffer;

export const lineToWire = ({ link, words, lagWords, edges, ...rest }: TimedLine): Wire.TimedLine => ({
  ...rest,
  link: linkToWire(link),
  words: bytesOf(words),
  lagWords: bytesOf(lagWords),
  edges: edges && { pins: [...edges.pins], atWords: bytesOf(edges.atWords), changes: bytesOf(edges.changes) },
});

export const lineFromWire = (wire: Wire.TimedLine__Output): TimedLine => ({
  startPicoseconds: wire.startPicoseconds,
  periodWords: wire.periodWords,
  link: present(wire.link, "a line's link"),
  words: new Uint32Array(aligned(wire.words)),
  lagWords: new Float32Array(aligned(wire.lagWords)),
  ...(wire.edges && {
    edges: {
      pins: wire.edges.pins,
      atWords: new Float64Array(aligned(wire.edges.atWords)),
      changes: new Uint8Array(wire.edges.changes),
    },
  }),
});

export const statusToWire = (status: PinStatus): Wire.PinStatus => ({
  ...status,
  restingPins: mapValues(status.restingPins, levelToWire),
  fallingEdgePins: [...status.fallingEdgePins],
  link: status.link && linkToWire(status.link),
});

export function statusFromWire(wire: Wire.PinStatus__Output): PinStatus {
  const { picoseconds, nextLinePicoseconds, readBack, dropsLines, isMuted, link, hostTiming } = wire;
  const { maxSclkHz, notAboveClock, setupNs, holdNs, section } = present(
    wire.serialTiming,
    'the serial timing',
  );
  return {
    picoseconds,
    ...(nextLinePicoseconds !== undefined && { nextLinePicoseconds }),
    ...(readBack !== undefined && { readBack }),
    sdoEdge: wire.sdoEdge === 'falling' ? 'falling' : 'rising',
    serialTiming: { maxSclkHz, ...(notAboveClock && { notAboveClock }), setupNs, holdNs, section },
    ...(wire.enableHighClocks !== undefined && { enableHighClocks: wire.enableHighClocks }),
    hasFrameFault: wire.hasFrameFault,
    ...(wire.isHome !== undefined && { isHome: wire.isHome }),
    dropsLines,
    isMuted,
    restingPins: mapValues(wire.restingPins, levelFromWire),
    fallingEdgePins: wire.fallingEdgePins,
    clockHz: wire.clockHz,
    hasCrystal: wire.hasCrystal,
    ...(link && { link }),
    ...(Object.keys(hostTiming).length > 0 && { hostTiming }),
  };
}
