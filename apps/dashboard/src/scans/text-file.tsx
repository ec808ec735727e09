import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { messageOf } from '../api';
import { FileButton } from '../file-button';
import { Alert } from '../parts';
import { readText } from '../read-text';

interface Props {
  /** As in "board file". */
  readonly name: string;
  readonly example: string;
  readonly text: string;
  readonly onChange: (text: string) => void;
}

/** Text that can be typed, chosen as a file or dropped, and then corrected in place. */
export function TextFile({ name, example, text, onChange }: Props): VNode {
  const [error, setError] = useState('');
  const change = (next: string): void => {
    setError('');
    onChange(next);
  };
  const load = (file: File): void => {
    readText(file).then(change, (failure: unknown) => setError(messageOf(failure)));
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
        <FileButton onFile={load}>Load a {name}…</FileButton>
        <button type="button" aria-label={`Clear the ${name}`} onClick={() => change('')}>
          Clear
        </button>
      </div>
      <Alert text={error} />
    </>
  );
}
