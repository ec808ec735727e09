import { jobSettingsSchema } from '@scantwin/jobs';
import { z } from 'zod';

const whole = (least: number): z.ZodCoercedNumber => z.coerce.number().int().min(least).max(1e9);

export const openRequest = jobSettingsSchema.pick({ chip: true, preset: true, seed: true, ideal: true });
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
export type SetupQuery = z.output<typeof setupQuery>;
export type PixelQuery = z.output<typeof pixelQuery>;
export type RegionQuery = z.output<typeof regionQuery>;
