import type { FieldView } from '@scantwin/api-types';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { hexDigits } from './units';

interface Props {
  readonly id: string;
  readonly code: number;
  readonly isReadOnly?: boolean;
  readonly onWrite: (code: number) => Promise<void>;
}

const STEPS: Readonly<Record<string, number | undefined>> = { ArrowUp: 1, ArrowDown: -1 };

/** A code that has been sent stays on show until the board has answered. */
function useSent({ code, onWrite }: Props): [shown: number, send: (code: number) => void] {
  const [sent, setSent] = useState<{ code: number } | undefined>(undefined);
  const send = (next: number): void => {
    const entry = { code: next };
    setSent(entry);
    void onWrite(next).then(() => setSent((latest) => (latest === entry ? undefined : latest)));
  };
  return [sent?.code ?? code, send];
}

/** Enter writes, Escape forgets, and the up and down arrows step. With `0x`, a number is hex in either mode. */
export function NumberInput(props: Props & { bits: number; isHex: boolean }): VNode {
  const { id, bits, isHex, isReadOnly } = props;
  const [code, send] = useSent(props);
  // What is being typed must outlast the readings that come meanwhile.
  const [draft, setDraft] = useState<string | undefined>(undefined);
  const textOf = (value: number): string => (isHex ? hexDigits(value, bits) : String(value));
  const top = 2 ** bits - 1;
  const codeOf = (text: string): number | undefined => {
    const number = isHex ? `0x${text.trim().replace(/^0x/i, '')}` : text.trim();
    return /^(0x[\da-f]+|\d+)$/i.test(number) && Number(number) <= top ? Number(number) : undefined;
  };
  const commit = (input: HTMLInputElement): void => {
    const typed = codeOf(input.value);
    if (typed === undefined) {
      input.setCustomValidity(`Give ${textOf(0)} to ${textOf(top)}, in ${isHex ? 'hex' : 'decimal'}`);
      return void input.reportValidity();
    }
    setDraft(undefined);
    send(typed);
  };
  const press = (event: KeyboardEvent): void => {
    const step = STEPS[event.key];
    if (isReadOnly) return;
    if (event.key === 'Enter') commit(event.currentTarget as HTMLInputElement);
    if (event.key === 'Escape' || step) setDraft(undefined);
    if (!step) return;
    event.preventDefault();
    if (code + step >= 0 && code + step <= top) send(code + step);
  };
  return (
    <span class="code">
      {isHex && '0x'}
      <input
        id={id}
        readOnly={isReadOnly}
        size={Math.max(textOf(top).length, 2)}
        autocomplete="off"
        spellcheck={false}
        aria-invalid={draft !== undefined && codeOf(draft) === undefined}
        value={draft ?? textOf(code)}
        onFocus={(event) => event.currentTarget.select()}
        onInput={({ currentTarget: input }) => {
          input.setCustomValidity('');
          setDraft(input.value);
        }}
        onKeyDown={press}
        onBlur={({ currentTarget: input }) => {
          if (draft !== undefined && codeOf(draft) !== undefined) commit(input);
          setDraft(undefined);
        }}
      />
    </span>
  );
}

export function FieldInput(props: Omit<Props, 'isReadOnly'> & { field: FieldView; isHex: boolean }): VNode {
  const { id, field, isHex } = props;
  const { bits, choices, isReadOnly } = field;
  const [code, send] = useSent(props);
  if (choices)
    return (
      <select
        id={id}
        disabled={isReadOnly}
        value={code}
        onChange={(event) => send(Number(event.currentTarget.value))}
      >
        {!choices.some((choice) => choice.code === code) && (
          <option value={code}>{`${code}: reserved`}</option>
        )}
        {choices.map((choice) => (
          <option value={choice.code}>{`${choice.code}: ${choice.meaning}`}</option>
        ))}
      </select>
    );
  if (bits === 1)
    return (
      <input
        id={id}
        disabled={isReadOnly}
        type="checkbox"
        checked={code === 1}
        onChange={(event) => send(Number(event.currentTarget.checked))}
      />
    );
  return (
    <NumberInput
      id={id}
      code={props.code}
      onWrite={props.onWrite}
      isReadOnly={isReadOnly}
      bits={bits}
      isHex={isHex}
    />
  );
}
