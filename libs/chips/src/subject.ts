import type { Severity } from '@scantwin/diagnostics';
import type { Subject } from './chip';

/** For a setting that a host may pass through as it calibrates, and that corrupts a page. */
export const errorInScan = (subject: Subject | undefined): Severity =>
  subject === 'reference' || subject === 'source' ? 'warning' : 'error';

/** For a test aid, which a set-up may end with on purpose. Only a page suffers from it. */
export const errorOnPage = (subject: Subject | undefined): Severity =>
  subject === 'page' ? 'error' : 'warning';
