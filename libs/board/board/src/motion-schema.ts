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

/** A snapshot's `MotionState`. */
export const motionSchema = z.object({
  track,
  driven: track,
  mishaps: z.array(z.object({ atSeconds: z.number(), cause: z.enum(MISHAP_CAUSES) })),
  rotor: z.object({ atSeconds: z.number(), stepsPerSecond: z.number(), lagSteps: z.number() }),
  isStepHigh: z.boolean(),
  isDirHigh: z.boolean(),
});
