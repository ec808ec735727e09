import { type Diagnostic, diagnostic } from '@scantwin/diagnostics';
import type { PageInfo } from '@scantwin/images';

export const pagesNotice = ({ sourcePages }: PageInfo): Diagnostic[] =>
  sourcePages > 1
    ? [diagnostic('pages-ignored', `the image has ${sourcePages} pages, and only page 1 is scanned`)]
    : [];
