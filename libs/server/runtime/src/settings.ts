import { InputError } from '@scantwin/diagnostics';
import { z } from 'zod';

export type Environment = Readonly<Record<string, string | undefined>>;

/** The kinds of value that a variable can hold. */
export const setting = {
  whole: (least: number, most: number, usual: number) =>
    z.coerce.number().int().min(least).max(most).default(usual),
  real: (least: number, most: number, usual: number) => z.coerce.number().min(least).max(most).default(usual),
  port: (usual: number) => z.coerce.number().int().min(0).max(65535).default(usual),
  address: () => z.string().regex(/^(\[[\da-f:]+\]|[\w.-]*):\d{1,5}$/i, 'expected HOST:PORT'),
} as const;

/** Reads and checks variables. One that is empty counts as not set. */
export function readSettings<Schema extends z.ZodObject>(
  schema: Schema,
  environment: Environment,
): z.output<Schema> {
  const result = schema.safeParse(
    Object.fromEntries(Object.entries(environment).filter(([, value]) => value !== '')),
  );
  if (result.success) return result.data;
  throw new InputError(
    result.error.issues.map(({ path, message }) => `${String(path[0])}: ${message}`).join('; '),
  );
}

export const boardLimits = z.object({
  SCANTWIN_MAX_BOARDS: setting.whole(1, 100_000, 256),
  SCANTWIN_IDLE_SECONDS: setting.whole(1, 86_400, 600),
});

/** For a program that is a host of the services. */
export const hostSettings = z.object({
  SCANTWIN_FRONT_END_ADDRESS: setting.address().default('127.0.0.1:50051'),
  SCANTWIN_LINK_ADDRESS: setting.address().optional(),
});
