import { parseBoardFile } from '@scantwin/board-file';
import { jobSchema, jobSettingsSchema } from '@scantwin/jobs';
import { z } from 'zod';

export const listQuery = z.strictObject({
  limit: z.coerce.number().int().min(1).max(10_000).default(100),
  offset: z.coerce.number().int().min(0).default(0),
  state: jobSchema.shape.state.optional().describe('Only jobs in this state'),
});
export type ListQuery = z.output<typeof listQuery>;

/** A query holds only text. */
function settingsFrom(query: Record<string, unknown>): unknown {
  const { seed, dpi, priority, ideal, board, faults } = query;
  const number = (text: unknown): unknown => (typeof text === 'string' && text !== '' ? Number(text) : text);
  const list = (text: unknown): unknown => (typeof text === 'string' ? [text] : text);
  return {
    ...query,
    faults: list(faults),
    set: list(query.set),
    seed: number(seed),
    dpi: number(dpi),
    wordBits: number(query.wordBits),
    setupBytes: number(query.setupBytes),
    priority: number(priority),
    ideal: ideal === 'true' || ideal === 'false' ? ideal === 'true' : ideal,
    board: typeof board === 'string' ? parseBoardFile(board, 'board') : board,
  };
}

const setupBytes = z
  .number()
  .int()
  .min(0)
  .optional()
  .describe('For a set-up that is too long for `setup`: the body starts with so many bytes of it');

export const submitQuery = z.preprocess(settingsFrom, jobSettingsSchema.extend({ setupBytes }));
export type SubmitQuery = z.output<typeof submitQuery>;
