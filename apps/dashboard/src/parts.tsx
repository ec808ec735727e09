import type { Catalogue, Diagnostic } from '@scantwin/api-types';
import type { ComponentChildren, VNode } from 'preact';

export interface ViewProps {
  readonly catalogue: Catalogue;
  readonly isShown: boolean;
}

export const Panel = (props: {
  title: string;
  aside?: ComponentChildren;
  children: ComponentChildren;
  kind?: string;
}): VNode => (
  <section class={`panel ${props.kind ?? ''}`} aria-label={props.title}>
    <header>
      <h2>{props.title}</h2>
      {props.aside}
    </header>
    {props.children}
  </section>
);

export const Alert = ({ text }: { text: string }): VNode | null => (text ? <p role="alert">{text}</p> : null);

export const Empty = ({ children }: { children: ComponentChildren }): VNode => (
  <p class="empty">{children}</p>
);

export const Diagnostics = ({ list }: { list: readonly Diagnostic[] }): VNode =>
  list.length === 0 ? (
    <p class="note">Nothing to report.</p>
  ) : (
    <ul class="diagnostics" tabIndex={0} aria-label="Findings">
      {list.map(({ severity, code, message, advice, section, assumed }) => (
        <li class={severity}>
          <b>
            {severity} {code}
          </b>{' '}
          {message}.{' '}
          <span class="dim">
            {advice && `${advice}. `}
            {section && `Datasheet ${section}.`}
            {assumed && ` Assumed: ${assumed}.`}
          </span>
        </li>
      ))}
    </ul>
  );

export interface Choice {
  readonly chip: string;
  readonly preset: string;
  readonly seed: number;
  readonly ideal: boolean;
}

export const firstChoice = ({ chips }: Catalogue): Choice => ({
  chip: chips[0].name,
  preset: 'default',
  seed: 1,
  ideal: false,
});

export function BoardChoice(props: {
  catalogue: Catalogue;
  choice: Choice;
  onChange: (choice: Choice) => void;
}): VNode {
  const { catalogue, choice } = props;
  const change = (part: Partial<Choice>): void => props.onChange({ ...choice, ...part });
  const presets = catalogue.chips.find(({ name }) => name === choice.chip)?.presets ?? [];
  return (
    <>
      <label>
        Chip
        <select
          value={choice.chip}
          onChange={(event) => change({ chip: event.currentTarget.value, preset: 'default' })}
        >
          {catalogue.chips.map(({ name, summary }) => (
            <option value={name} title={summary}>
              {name.toUpperCase()}
            </option>
          ))}
        </select>
      </label>
      <label>
        Preset
        <select value={choice.preset} onChange={(event) => change({ preset: event.currentTarget.value })}>
          {presets.map(({ name, summary }) => (
            <option value={name} title={summary}>
              {name}
            </option>
          ))}
        </select>
      </label>
      <label>
        Seed
        <input
          type="number"
          min={0}
          value={choice.seed}
          onChange={(event) => change({ seed: Number(event.currentTarget.value) })}
        />
      </label>
      <label>
        <input
          type="checkbox"
          checked={choice.ideal}
          onChange={(event) => change({ ideal: event.currentTarget.checked })}
        />
        Ideal
      </label>
    </>
  );
}
