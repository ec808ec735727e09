import { InputError } from '@scantwin/diagnostics';
import { decodeText } from '@scantwin/files';
import { annotations } from './captures/annotations';
import { captureTable } from './captures/table';
import { totalPhase } from './captures/total-phase';
import { sourceCode } from './code/source';
import { coe } from './lists/coe';
import { hdlRom } from './lists/hdl-rom';
import { intelHex } from './lists/intel-hex';
import { list } from './lists/list';
import { mem } from './lists/mem';
import { mif } from './lists/mif';
import { levels } from './pins/levels';
import { isArchive, session } from './pins/session';
import { vcd } from './pins/vcd';
import { type Form, inFile, isSerial, refusal, type Trace, type TraceOptions } from './trace';

/** What Markdown puts round a pasted file. */
const FENCE = /^```\w*$/gm;
const MAX_LINE_LENGTH = 65_536;
const MAX_LINES = 1_000_000;
const MAX_CELLS = 8_000_000;

/** Rows and cells take many times the memory of their text, so they are counted before any is made. */
function checkSize(text: string): void {
  let [line, lineStart, cells] = [1, 0, 0];
  for (const { 0: mark, index } of text.matchAll(/[\n,;\t|]|[ =]+|$/g)) {
    if (index - lineStart > MAX_LINE_LENGTH)
      throw refusal(line, `it is longer than the limit of ${MAX_LINE_LENGTH} characters`, 'break it up');
    if (line > MAX_LINES && index < text.length)
      throw new InputError(`it has more than the limit of ${MAX_LINES} lines`);
    if (++cells > MAX_CELLS) throw new InputError(`it has more than the limit of ${MAX_CELLS} cells`);
    if (mark === '\n') [line, lineStart] = [line + 1, index + 1];
  }
}

type Recogniser = (text: string, options: TraceOptions) => Form | undefined;

/** The forms that are easiest to recognise come first. A file that matches none is read as a list. */
const FORMS: readonly Recogniser[] = [
  totalPhase,
  annotations,
  captureTable,
  coe,
  mif,
  intelHex,
  hdlRom,
  sourceCode,
  mem,
];

function recognise(source: string | Uint8Array, options: TraceOptions): Form {
  if (typeof source !== 'string') return session(source, options);
  // Raw pins are read a line at a time, and may have any number of lines.
  const pins = vcd(source, options) ?? levels(source, options);
  if (pins) return pins;
  checkSize(source);
  for (const recogniser of FORMS) {
    const form = recogniser(source, options);
    if (form) return form;
  }
  return list(source, options);
}

/** Tells the form from the contents. Each line is understood, or known to be harmless, or an `InputError`. */
export function parseTrace(contents: string | Uint8Array, name: string, options: TraceOptions = {}): Trace {
  const source = typeof contents === 'string' || isArchive(contents) ? contents : decodeText(contents, name);
  let form: Form | undefined;
  try {
    form = recognise(typeof source === 'string' ? source.replace(FENCE, '') : source, options);
    const reading = form.read();
    if (!reading.steps.some(isSerial))
      throw refusal(1, 'there are no frames in it', "give a file that holds the host's writes");
    return { name, format: form.format, ...reading };
  } catch (error) {
    throw inFile({ name, format: form?.format }, error);
  }
}
