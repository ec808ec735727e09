import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { messageOf } from '../api';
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
