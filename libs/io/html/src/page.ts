import { type Content, Html, markup } from './html';

export interface Section {
  readonly heading: string;
  readonly note?: string;
  /** Figures stand side by side; a table takes the whole width. */
  readonly parts: readonly Html[];
  /** For many small figures. */
  readonly isDense?: boolean;
}

export interface Page {
  readonly title: string;
  readonly summary: Content;
  readonly sections: readonly Section[];
}

const STYLE = `
body{font:15px/1.45 system-ui,sans-serif;color:#1c2430;background:#f5f6f8;margin:0 auto;padding:24px;max-width:1240px;overflow-wrap:anywhere}
h1{font-size:24px;margin:0}h2{font-size:17px;margin:28px 0 6px}p{margin:4px 0 10px;color:#4a5565}
.parts{display:grid;grid-template-columns:repeat(auto-fit,minmax(360px,1fr));gap:14px}
.dense{grid-template-columns:repeat(auto-fill,minmax(230px,1fr));font-size:13px}.crop{image-rendering:pixelated}
.wide{grid-column:1/-1;overflow-x:auto;font-size:13px}.wide table{min-width:100%}.wide th,.wide td{padding:5px 8px}
figure,table{background:#fff;border:1px solid #dde1e7;border-radius:6px;margin:0}figure{padding:10px 12px;max-width:600px}
figcaption{font-weight:600;margin-bottom:6px}img{width:100%;max-height:520px;object-fit:contain;object-position:top;display:block}
table{grid-column:1/-1;border-spacing:0;font-variant-numeric:tabular-nums;overflow-wrap:break-word}
th,td{padding:5px 12px;text-align:left;vertical-align:top}td{border-top:1px solid #eceef2}
text{font-size:12px;fill:#4a5565;text-anchor:middle}.end{text-anchor:end}path{fill:none;stroke-width:1.4;stroke-linejoin:round}
.grid{stroke:#e6e9ee;stroke-width:1}.dashed{stroke-dasharray:5 4}.points{stroke-width:5;stroke-linecap:round}
.keys{font-size:13px;margin:0;display:flex;flex-wrap:wrap;gap:0 14px}
.badge{padding:1px 8px;border-radius:9px;font-size:13px;font-weight:600;white-space:nowrap}
.good{background:#dcf3e4;color:#14622f}.bad{background:#fbe0e2;color:#a01623}.warn{background:#fdefd0;color:#7a4d00}.plain{background:#e8ebf0}`;

/** The policy keeps the page from running or fetching anything, wherever it is opened. */
const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

export const page = ({ title, summary, sections }: Page): string =>
  markup`<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>${title}</title><style>${new Html(STYLE)}</style>
<h1>${title}</h1><p>${summary}</p>
${sections.map(({ heading, note, parts, isDense }) => markup`<h2>${heading}</h2>${note && markup`<p>${note}</p>`}<div class="parts${isDense ? ' dense' : ''}">${parts}</div>\n`)}</html>
`.markup;

/** A `wide` one scrolls sideways. */
export function table(header: readonly string[], rows: readonly (readonly Content[])[], kind?: 'wide'): Html {
  const whole = markup`<table><tr>${header.map((name) => markup`<th>${name}</th>`)}</tr>${rows.map((row) => markup`<tr>${row.map((cell) => markup`<td>${cell}</td>`)}</tr>`)}</table>`;
  return kind ? markup`<div class="${kind}">${whole}</div>` : whole;
}

export const link = (text: string, file: string): Html => markup`<a href="${file}">${text}</a>`;

export const badge = (text: string, tone: 'good' | 'bad' | 'warn' | 'plain'): Html =>
  markup`<span class="badge ${tone}">${text}</span>`;

/** A thumbnail is a JPEG. A crop is a PNG, and is shown with square pixels. */
export const picture = (title: string, bytes: Uint8Array, kind: 'thumbnail' | 'crop' = 'thumbnail'): Html =>
  markup`<figure><figcaption>${title}</figcaption><img alt="${title}" class="${kind}" src="data:image/${kind === 'crop' ? 'png' : 'jpeg'};base64,${Buffer.from(bytes).toString('base64')}"></figure>`;
