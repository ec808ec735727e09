import { jobSettingsSchema } from '@scantwin/jobs';
import { z } from 'zod';

const MAX_READING_LINES = 192;

const whole = (least: number): z.ZodCoercedNumber => z.coerce.number().int().min(least).max(1e9);

const word = z.string().max(256).optional();

export const openRequest = jobSettingsSchema
  .pick({ chip: true, preset: true, seed: true, ideal: true })
  .extend({
    boardFile: z
      .string()
      .optional()
      .describe("A board file's text. A chip or preset that it names is the one used"),
    bringUp: z
      .boolean()
      .default(true)
      .describe("Run the preset's firmware. Otherwise the chip is as at power-up"),
  });
export const closeQuery = z.strictObject({
  afterSeconds: whole(0).default(0).describe('Close it only if it gets no request for so long'),
});
export const commandRequest = z.strictObject({
  command: z.string().max(1024).describe('One line of the console. Commands that name a file are refused'),
});
export const fieldRequest = z.strictObject({
  code: z.number().int(),
  unlock: z
    .boolean()
    .default(false)
    .describe('If a lock bit guards the field, clear it first and set it after'),
});
export const readingQuery = z.strictObject({
  lines: whole(1)
    .max(MAX_READING_LINES)
    .default(6)
    .describe('With a multiple of 6, each reading ends on the same colour'),
});
export const statisticsQuery = z.strictObject({
  from: whole(0).default(0).describe('The first pixel'),
  to: whole(1).optional().describe('The pixel after the last'),
});
export const nameQuery = z.strictObject({
  name: z.string().min(1).max(256).optional().describe('What to call the file'),
});
export const loadQuery = nameQuery.extend({
  radix: jobSettingsSchema.shape.radix,
  wordBits: whole(1).max(4096).optional(),
  frameBytes: whole(1).max(512).optional(),
  finalZero: z.enum(['end', 'write']).optional(),
  define: z.union([z.string(), z.array(z.string())]).optional(),
  columns: word,
  only: word,
  sclk: word,
  mosi: word,
  miso: word,
  cs: word,
});
export const setupQuery = z.strictObject({ format: z.enum(['console', 'c']).default('console') });
export const pixelQuery = z.strictObject({ x: whole(0), y: whole(0) });
export const regionQuery = pixelQuery.extend({
  layer: z.enum(['page', 'raw', 'corrected']),
  width: whole(1),
  height: whole(1),
  step: whole(1).default(1),
});

export type OpenRequest = z.output<typeof openRequest>;
export type CommandRequest = z.output<typeof commandRequest>;
export type FieldRequest = z.output<typeof fieldRequest>;
export type CloseQuery = z.output<typeof closeQuery>;
export type ReadingQuery = z.output<typeof readingQuery>;
export type StatisticsQuery = z.output<typeof statisticsQuery>;
export type NameQuery = z.output<typeof nameQuery>;
export type LoadQuery = z.output<typeof loadQuery>;
export type SetupQuery = z.output<typeof setupQuery>;
export type PixelQuery = z.output<typeof pixelQuery>;
export type RegionQuery = z.output<typeof regionQuery>;
