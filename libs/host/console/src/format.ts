import { hex } from '@scantwin/diagnostics';
import type { CapturedLine } from '@scantwin/host';
import type { Answer } from './session';

function json(value: unknown): string {
  if (typeof value === 'bigint') return value.toString();
  if (ArrayBuffer.isView(value)) return `[${(value as Uint32Array).join(',')}]`;
  if (Array.isArray(value)) return `[${value.map(json).join(',')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const entries = Object.entries(value).filter(([, entry]) => entry !== undefined);
  return `{${entries.map(([key, entry]) => `${JSON.stringify(key)}:${json(entry)}`).join(',')}}`;
}

/** One line of JSON. Typed arrays are plain arrays, and a long frame's `miso` keeps all its digits. */
export const answerJson = (answer: Answer): string => json(answer);

function summarise({ periodPixels, codes }: CapturedLine, index: number): string {
  const inputs = Object.entries(codes).map(([input, row]) => {
    // A corrupted line marker can leave a line with no readout.
    if (row.length === 0) return `${input} has no codes`;
    const [min, max, sum] = row.reduce(
      ([low, high, total], code) => [Math.min(low, code), Math.max(high, code), total + code],
      [Infinity, 0, 0],
    );
    return `${input} ${min} to ${max}, mean ${(sum / row.length).toFixed(1)}`;
  });
  return `captured line ${index}: ${periodPixels} pixels; ${inputs.join('; ')}`;
}

/** What a person wants to see of an answer, apart from its diagnostics. */
export function answerText(answer: Answer): string[] {
  if (!answer.ok) return [];
  if (answer.value !== undefined) return [`${hex(answer.value)} (${answer.value})`];
  if (answer.sdo !== undefined)
    return [`sdo ${answer.sdo}, miso 0x${answer.miso?.toString(16).toUpperCase()}`];
  if (answer.lines) return answer.lines.length > 0 ? answer.lines.map(summarise) : ['no lines'];
  if (answer.carriage) {
    const { isHome, isMoving, steps, positionMm } = answer.carriage;
    const place = `${isMoving ? 'moving' : 'standing'} at ${positionMm.toFixed(2)} mm`;
    return [`HOME ${Number(isHome)}, ${place}, after ${steps} steps`];
  }
  if (answer.file !== undefined)
    return [`captured ${answer.height} lines of ${answer.inputs?.join(', ')} to ${answer.file}`];
  if (answer.report) {
    const { width, height } = answer.report;
    return [
      `scanned ${width} × ${height} pixels${answer.folder === undefined ? '' : ` to ${answer.folder}`}`,
    ];
  }
  if (answer.timedLines) return [`${answer.picoseconds} ps; ${answer.timedLines.length} lines began`];
  if (answer.status) return [json(answer.status)];
  if (answer.coverage)
    return (['registers', 'fields', 'modes'] as const).map(
      (kind) => `${kind}: ${answer.coverage?.[kind].touched.length} of ${answer.coverage?.[kind].total}`,
    );
  return [...(answer.help ?? answer.script?.trimEnd().split('\n') ?? [])];
}
