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

const SEVERITIES = ['error', 'warning', 'info'];

/** Shows the field or the register that a diagnostic names. */
export type OnPlace = (entry: Diagnostic) => void;

/** The worst come first. With `onPlace`, one that names a field or a register has a button for it. */
export function Diagnostics(props: {
  list: readonly (Diagnostic & { fileLine?: number })[];
  onPlace?: OnPlace;
}): VNode {
  const { list, onPlace } = props;
  if (list.length === 0) return <p class="note">Nothing to report.</p>;
  const worstFirst = list.toSorted((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity));
  return (
    <ul class="diagnostics" tabIndex={0} aria-label="Findings">
      {worstFirst.map((entry) => {
        const { severity, code, message, advice, section, assumed, fileLine } = entry;
        const place = entry.field ?? entry.register;
        return (
          <li class={severity}>
            <b>
              {severity} {code}
            </b>{' '}
            {onPlace && place && (
              <button aria-label={`Go to ${place}`} onClick={() => onPlace(entry)}>
                → {place}
              </button>
            )}{' '}
            {fileLine !== undefined && `Line ${fileLine}: `}
            {message}.{' '}
            <span class="dim">
              {advice && `${advice}. `}
              {section && `Datasheet ${section}.`}
              {assumed && ` Assumed: ${assumed}.`}
            </span>
          </li>
        );
      })}
    </ul>
  );
}
