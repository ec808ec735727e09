import type { FieldView } from '@scantwin/api-types';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Empty, Panel } from '../parts';

function Editor({
  field,
  code,
  onWrite,
}: {
  field: FieldView;
  code: number;
  onWrite: (code: number) => void;
}): VNode {
  // What is being typed must outlast the readings that come meanwhile.
  const [draft, setDraft] = useState<string | undefined>(undefined);
  const { name, bits, choices, isReadOnly } = field;
  const shared = { id: `field-${name}`, disabled: isReadOnly };
  if (choices)
    return (
      <select {...shared} value={code} onChange={(event) => onWrite(Number(event.currentTarget.value))}>
        {!choices.some((choice) => choice.code === code) && <option value={code}>reserved ({code})</option>}
        {choices.map((choice) => (
          <option value={choice.code}>{choice.meaning}</option>
        ))}
      </select>
    );
  if (bits === 1)
    return (
      <input
        {...shared}
        type="checkbox"
        checked={code === 1}
        onChange={(event) => onWrite(Number(event.currentTarget.checked))}
      />
    );
  return (
    <input
      {...shared}
      type="number"
      min={0}
      max={2 ** bits - 1}
      value={draft ?? code}
      onInput={(event) => setDraft(event.currentTarget.value)}
      onChange={({ currentTarget: { value } }) => {
        setDraft(undefined);
        if (value !== '') onWrite(Number(value));
      }}
    />
  );
}

export function Fields(props: {
  fields: readonly FieldView[];
  codes: Readonly<Record<string, number>>;
  onWrite: (name: string, code: number, unlock: boolean) => void;
}): VNode {
  const [filter, setFilter] = useState('');
  const [unlock, setUnlock] = useState(true);
  const words = filter.toLowerCase().split(/\s+/);
  const shown = props.fields.filter(({ name, summary, address }) =>
    words.every((word) => `${name} ${summary} ${address}`.toLowerCase().includes(word)),
  );
  return (
    <Panel
      title="Registers"
      kind="fill"
      aside={
        <label title="If a lock bit guards the field, clear it first and set it after">
          <input
            type="checkbox"
            checked={unlock}
            onChange={(event) => setUnlock(event.currentTarget.checked)}
          />
          Unlock to write
        </label>
      }
    >
      <input
        type="search"
        aria-label="Find a field"
        placeholder={`Find among ${props.fields.length} fields`}
        onInput={(event) => setFilter(event.currentTarget.value)}
      />
      {shown.length === 0 && <Empty>No field matches.</Empty>}
      <ul class="fields">
        {shown.map((field) => (
          <li key={field.name}>
            <label for={`field-${field.name}`}>{field.name}</label>
            <Editor
              field={field}
              code={props.codes[field.name]}
              onWrite={(code) => props.onWrite(field.name, code, unlock)}
            />
            <span class="dim">
              <code>{field.address}</code> {field.summary}
            </span>
          </li>
        ))}
      </ul>
    </Panel>
  );
}
