import type { Named } from '@scantwin/api-types';
import type { ComponentChildren, VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';

interface Props {
  readonly kinds: readonly Named[];
  readonly faults: readonly string[];
  readonly onChange: (faults: readonly string[]) => void;
}

/** Each fault is text in the console's words, so that its settings can be typed after its kind. */
export function FaultList({ kinds, faults, onChange }: Props): VNode {
  const [kind, setKind] = useState(kinds[0].name);
  const menu = useRef<HTMLSelectElement>(null);
  /** A summary has its settings' names between backticks. */
  const summaryOf = (fault: string): ComponentChildren =>
    kinds
      .find(({ name }) => name === fault.trim().split(' ')[0])
      ?.summary.split('`')
      .map((part, index) => (index % 2 ? <code>{part}</code> : part));
  const remove = (index: number): void => {
    onChange(faults.toSpliced(index, 1));
    menu.current?.focus();
  };
  return (
    <>
      <div class="entry">
        <select
          ref={menu}
          aria-label="Kind of fault"
          value={kind}
          onChange={(event) => setKind(event.currentTarget.value)}
        >
          {kinds.map(({ name }) => (
            <option value={name}>{name}</option>
          ))}
        </select>
        <button type="button" onClick={() => onChange([...faults, kind])}>
          Add fault
        </button>
      </div>
      {faults.map((fault, index) => (
        <div class="entry">
          <input
            aria-label={`Fault ${index + 1}`}
            spellcheck={false}
            autocapitalize="off"
            value={fault}
            onInput={(event) => onChange(faults.with(index, event.currentTarget.value))}
          />
          <button type="button" aria-label={`Remove fault ${index + 1}`} onClick={() => remove(index)}>
            Remove
          </button>
          <p class="note">{summaryOf(fault)}</p>
        </div>
      ))}
      <p class="note">
        Settings follow the kind, as in <code>dust count=3 after=100</code>. Lines count from the top of the
        page.
      </p>
    </>
  );
}
