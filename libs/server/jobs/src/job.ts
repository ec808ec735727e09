import { boardFileSchema } from '@scantwin/board-file';
import { z } from 'zod';

export const MAX_SETUP_BYTES = 1 << 20;

export const jobSettingsSchema = z.strictObject({
  name: z
    .string()
    .min(1)
    .max(256)
    .default('image')
    .describe('What to call the image. It is never used as a path'),
  chip: z.string().max(64).optional().describe('The analog front end'),
  preset: z.string().max(64).optional().describe('A sensor, wiring and firmware that go together'),
  seed: z
    .number()
    .int()
    .min(0)
    .max(2 ** 32 - 1)
    .default(1)
    .describe("Picks the noise and this part's mismatch"),
  ideal: z.boolean().default(false).describe('No noise, mismatch, non-linearity, crosstalk or blur'),
  dpi: z.number().int().min(1).max(9600).optional().describe('The resolution, on a board with a carriage'),
  priority: z.number().int().min(1).max(9).default(5).describe('Waiting jobs are taken from 1 down to 9'),
  faults: z
    .array(z.string().max(256))
    .max(64)
    .optional()
    .describe('Faults in the words of the console, counted from the first line of the page'),
  set: z
    .array(z.string().max(256))
    .max(256)
    .optional()
    .describe('FIELD=CODE, each written after calibration'),
  board: boardFileSchema.optional().describe('A board file'),
  setup: z
    .string()
    .max(MAX_SETUP_BYTES)
    .optional()
    .describe('The text of a console script or a register trace, which alone sets the chip up'),
  radix: z.enum(['hex', 'dec']).optional().describe("What a set-up list's numbers with no prefix are"),
  wordBits: z.number().int().min(1).max(4096).optional().describe("The size of a set-up's words or frames"),
});
export type JobSettings = z.output<typeof jobSettingsSchema>;

export const MAX_ERROR_LENGTH = 8192;

/** How a job ended. A job has at most one. */
export const outcomeSchema = z.strictObject({
  state: z.enum(['completed', 'failed', 'cancelled']),
  error: z.string().max(MAX_ERROR_LENGTH).optional(),
  attempts: z.number().int().min(0),
  rawSha256: z.string().max(64).optional(),
});
export type Outcome = z.output<typeof outcomeSchema>;

export const jobSchema = z.object({
  id: z.string(),
  state: z.enum(['waiting', 'running', 'completed', 'failed', 'cancelled']),
  settings: jobSettingsSchema,
  step: z.string().optional().describe('What a running job is doing'),
  progress: z.number().describe('From 0 to 1'),
  attempts: z
    .number()
    .describe('How often a worker has started it. A start that an outage cut short does not count'),
  error: z.string().optional().describe('Why it failed, why its last attempt did, or why it waits'),
  rawSha256: z.string().optional(),
  files: z.array(z.string()).describe('What can be fetched'),
  requestId: z.string().optional().describe("Of the request that submitted it. The job's log lines have it"),
  createdAt: z.string(),
  endedAt: z.string().optional(),
});
export type Job = z.output<typeof jobSchema>;
export type JobState = Job['state'];

export const hasEnded = ({ state }: Job): boolean => state !== 'waiting' && state !== 'running';
