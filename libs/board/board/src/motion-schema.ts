import { catalogue, type DiagnosticCode } from '@scantwin/diagnostics';
import { z } from 'zod';
import { MISHAP_CAUSES } from './motion-state';

const track = z.array(
  z.object({
    fromSeconds: z.number(),
    fromSteps: z.number(),
    stepsPerSecond: z.number(),
    stepsPerSecond2: z.number(),
  }),
);

const reference = z.object({
  stripRows: z.number(),
  stripSteps: z.number().optional(),
  offSteps: z.number().optional(),
});

const steadyRun = z.object({
  fromLine: z.number(),
  toLine: z.number(),
  fromSteps: z.number(),
  toSteps: z.number(),
  minPitch: z.number(),
  maxPitch: z.number(),
  legSeconds: z.number().optional(),
});

const travel = z.object({
  passed: reference,
  taken: reference,
  takenFromLine: z.number(),
  takenToLine: z.number(),
  isReferenceJudged: z.boolean(),
  isPageTaken: z.boolean(),
  pass: z.object({
    run: steadyRun.optional(),
    scan: steadyRun.optional(),
    linesSince: z.number(),
    fromTopLine: z.number().optional(),
    reported: z.array(z.string()),
  }),
  doubts: z.array(
    z.object({
      code: z.enum(Object.keys(catalogue) as DiagnosticCode[]),
      severity: z.literal('error'),
      message: z.string(),
      count: z.literal(1),
      advice: z.string().optional(),
    }),
  ),
});

/** A snapshot's `MotionState`. */
export const motionSchema = z.object({
  track,
  driven: track,
  mishaps: z.array(z.object({ atSeconds: z.number(), cause: z.enum(MISHAP_CAUSES) })),
  rotor: z.object({ atSeconds: z.number(), stepsPerSecond: z.number(), lagSteps: z.number() }),
  isStepHigh: z.boolean(),
  isDirHigh: z.boolean(),
  travel,
});
