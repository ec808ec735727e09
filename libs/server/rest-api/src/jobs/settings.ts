import { setting } from '@scantwin/runtime';
import { z } from 'zod';

export const jobsSettings = z.object({
  SCANTWIN_DATA_DIR: z.string().default('scantwin-data'),
  SCANTWIN_MAX_JOBS: setting.whole(1, 1e6, 10_000),
  SCANTWIN_MAX_DATA_GIB: setting.real(1e-6, 1e9, 100),
  SCANTWIN_RETENTION_HOURS: setting.real(0, 1e6, 24 * 7),
  SCANTWIN_SWEEP_SECONDS: setting.real(0.1, 3600, 10),
});
