/** What stands between two lines of three backticks. */
export interface CodeBlock {
  readonly language: string;
  /** What follows the language, as in `title="firmware.ts" status="1"`. A Markdown viewer does not show it. */
  readonly attributes: Readonly<Partial<Record<string, string>>>;
  readonly lines: readonly string[];
}

const FENCED = /^ *```(\w*)(.*)\n([^]*?)^ *```$/gm;
const CODE_SPAN = /`[^`\n]*`/g;

export const codeBlocks = (page: string): CodeBlock[] =>
  [...page.matchAll(FENCED)].map(([, language, rest, body]) => ({
    language,
    attributes: Object.fromEntries(
      [...rest.matchAll(/(\w+)="(.*?)"/g)].map(([, key, value]) => [key, value]),
    ),
    lines: body.split('\n').slice(0, -1),
  }));

/** Where the page's links and pictures point. */
export function linkTargets(page: string): string[] {
  const prose = page.replace(FENCED, '').replace(CODE_SPAN, '');
  const forms = [/\]\(([^)\s]+)[^)]*\)/g, /^\[[^\]]+\]: +(\S+)/gm, /\b(?:src|href)="(.+?)"/g];
  return forms.flatMap((form) => [...prose.matchAll(form)].map(([, target]) => target));
}

/** The anchors that GitHub gives the page's headings. A repeated heading gets `-1`, `-2` and so on. */
export function anchors(page: string): string[] {
  const names = [...page.replace(FENCED, '').matchAll(/^#+ +(.+)/gm)].map(([, heading]) =>
    heading
      .replace(/\]\(.*?\)/g, '')
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
  return names.map((name, index) => {
    const repeats = names.slice(0, index).filter((earlier) => earlier === name).length;
    return repeats === 0 ? name : `${name}-${repeats}`;
  });
}
