import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { messageOf } from '../api';
import { Alert } from '../parts';

/** The API's limit for a board file and for a set-up. */
const MAX_TEXT_MIB = 1;

/** Windows tools write UTF-16, which starts with a byte order mark. */
const ENCODINGS: Readonly<Record<string, string | undefined>> = {
  '255,254': 'utf-16le',
  '254,255': 'utf-16be',
};

async function readText(file: File): Promise<string> {
  if (file.size > MAX_TEXT_MIB * 2 ** 20)
    throw new Error(`${file.name} is larger than the limit of ${MAX_TEXT_MIB} MiB`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const text = new TextDecoder(ENCODINGS[bytes.subarray(0, 2).join()]).decode(bytes);
  if (text.includes('\0')) throw new Error(`${file.name} is not a text file`);
  if (text.trim() === '') throw new Error(`${file.name} is empty`);
  return text;
}

interface Props {
  /** As in "board file". */
  readonly name: string;
  readonly example: string;
  readonly text: string;
  readonly onChange: (text: string) => void;
}

/** Text that can be typed, chosen as a file or dropped, and then corrected in place. */
export function TextFile({ name, example, text, onChange }: Props): VNode {
  const picker = useRef<HTMLInputElement>(null);
  const [error, setError] = useState('');
  const change = (next: string): void => {
    setError('');
    onChange(next);
  };
  const load = (file: File | undefined): void => {
    if (file) readText(file).then(change, (failure: unknown) => setError(messageOf(failure)));
  };
  return (
    <>
      <textarea
        aria-label={`Text of the ${name}`}
        rows={5}
        wrap="off"
        spellcheck={false}
        placeholder={example}
        value={text}
        onInput={(event) => change(event.currentTarget.value)}
        onDrop={(event) => {
          const file = event.dataTransfer?.files[0];
          if (!file) return;
          event.preventDefault();
          event.stopPropagation();
          load(file);
        }}
      />
      <div class="bar">
        <button type="button" onClick={() => picker.current?.click()}>
          Load a {name}…
        </button>
        <button type="button" aria-label={`Clear the ${name}`} onClick={() => change('')}>
          Clear
        </button>
      </div>
      <input
        ref={picker}
        type="file"
        hidden
        onChange={({ currentTarget: input }) => {
          load(input.files?.[0]);
          input.value = '';
        }}
      />
      <Alert text={error} />
    </>
  );
}
