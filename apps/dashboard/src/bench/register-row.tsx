import type { FieldView, Reading, RegisterView } from '@scantwin/api-types';
import type { VNode } from 'preact';
import { FieldInput, NumberInput } from './code-input';
import { bitRange, hexDigits, measureText } from './units';

export const registerId = ({ name }: RegisterView): string => `register-${name}`;
export const fieldId = (name: string): string => `field-${name}`;

export interface RowContext {
  readonly fields: ReadonlyMap<string, FieldView>;
  readonly reading: Reading;
  readonly before: Reading | undefined;
  readonly isHex: boolean;
  /** `path` is the route's end, as in `fields/redPga`. */
  readonly onWrite: (path: string, code: number) => Promise<void>;
}

function Mark({ now, reset, before }: { now: number; reset: number; before: number | undefined }): VNode {
  const [kind, sign, title] =
    before !== undefined && before !== now
      ? ['recent', '◆', `Just changed, from 0x${hexDigits(before)}`]
      : now !== reset
        ? ['changed', '●', `Not at its reset value, 0x${hexDigits(reset)}`]
        : [];
  return kind ? (
    <span class={`mark ${kind}`} role="img" aria-label={title} title={title}>
      {sign}
    </span>
  ) : (
    <span />
  );
}

function FieldRow({ part, context }: { part: RegisterView['parts'][number]; context: RowContext }): VNode {
  const { reading, before, isHex } = context;
  const { field: name, lsb, width, shift } = part;
  const field = context.fields.get(name) as FieldView;
  const bits = <code class="dim">{bitRange(lsb, width)}</code>;
  const share = width < field.bits && <span class="dim">{bitRange(shift, width)}</span>;
  // A field that spans registers is edited whole, in the one that holds its lowest bits.
  if (shift > 0)
    return (
      <li>
        <span />
        {bits}
        <span class="field-name">
          {name}
          {share}
        </span>
      </li>
    );
  const code = reading.fields[name];
  const other =
    field.choices || field.bits < 4 ? '' : isHex ? String(code) : `0x${hexDigits(code, field.bits)}`;
  const meaning = name in reading.measures ? measureText(reading.measures[name]) : other;
  return (
    <li>
      <Mark now={code} reset={field.reset} before={before?.fields[name]} />
      {bits}
      <span class="field-name">
        <label for={fieldId(name)}>{name}</label>
        {share}
      </span>
      <span class="field-value">
        {meaning && <span class={name in reading.measures ? 'measure' : 'dim'}>{meaning}</span>}
        <FieldInput
          id={fieldId(name)}
          field={field}
          code={code}
          isHex={isHex}
          onWrite={(next) => context.onWrite(`fields/${name}`, next)}
        />
      </span>
      <span class="dim summary">
        {field.summary}
        {share && `. All its ${field.bits} bits are typed here`}
      </span>
    </li>
  );
}

export function RegisterRow({ register, context }: { register: RegisterView; context: RowContext }): VNode {
  const { name, address, reset, parts } = register;
  const value = context.reading.registers[address];
  return (
    <li class="register" aria-label={`Register ${address}`}>
      <div class="register-head">
        <Mark now={value} reset={reset} before={context.before?.registers[address]} />
        <label for={registerId(register)}>
          <code>{address}</code> {name}
        </label>
        <span class="dim">reset 0x{hexDigits(reset)}</span>
        <NumberInput
          id={registerId(register)}
          code={value}
          bits={8}
          isHex
          onWrite={(next) => context.onWrite(`registers/${name}`, next)}
        />
      </div>
      <ul>
        {parts.map((part) => (
          <FieldRow key={part.field} part={part} context={context} />
        ))}
      </ul>
    </li>
  );
}
