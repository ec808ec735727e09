import './registers.css';
import type { LiveBoardView, Reading, RegisterView } from '@scantwin/api-types';
import type { VNode } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { Empty, Panel } from '../parts';
import { fieldId, registerId, RegisterRow } from './register-row';

/** Where a diagnostic leads. A new object leads there again. */
export interface Target {
  readonly field?: string;
  readonly register?: string;
}

const FILTERS = { page: 'By page', changed: '● Not at reset', recent: '◆ Just changed' };
type Filter = keyof typeof FILTERS;

export function RegisterMap(props: {
  board: LiveBoardView;
  reading: Reading;
  before: Reading | undefined;
  target: Target | undefined;
  onWrite: (path: string, code: number, unlock: boolean) => Promise<void>;
}): VNode {
  const { board, reading, before, target } = props;
  const { registers } = board;
  const fields = useMemo(() => new Map(board.fields.map((field) => [field.name, field])), [board]);
  const pages = [...new Set(registers.map(({ page }) => page))];
  const [page, setPage] = useState(pages[0]);
  const [search, setSearch] = useState('');
  const [filter, setFilter] = useState<Filter>('page');
  const [isHex, setIsHex] = useState(true);
  const [unlock, setUnlock] = useState(true);
  const [focusIds, setFocusIds] = useState<readonly string[]>([]);
  const list = useRef<HTMLUListElement>(null);

  const showPage = (next: number | undefined): void => {
    setPage(next);
    setSearch('');
    setFilter('page');
    list.current?.scrollTo(0, 0);
  };
  useEffect(() => {
    const home =
      registers.find(({ parts }) =>
        parts.some(({ field, shift }) => field === target?.field && shift === 0),
      ) ?? registers.find(({ name }) => name === target?.register);
    if (!home) return;
    showPage(home.page);
    setFocusIds([fieldId(target?.field ?? ''), registerId(home)]);
  }, [target]);
  useEffect(() => {
    const input = focusIds
      .map((id) => document.getElementById(id))
      .find((found) => found?.matches(':enabled'));
    input?.focus({ preventScroll: true });
    input?.scrollIntoView({ block: 'center' });
  }, [focusIds]);

  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  const isByPage = filter === 'page' && words.length === 0;
  const isFound = ({ name, address, parts }: RegisterView): boolean => {
    const text = [name, address, ...parts.flatMap(({ field }) => [field, fields.get(field)?.summary])]
      .join(' ')
      .toLowerCase();
    return words.every((word) => text.includes(word));
  };
  const passes = ({ address, reset }: RegisterView): boolean => {
    const now = reading.registers[address];
    return filter === 'page' || now !== (filter === 'changed' ? reset : (before?.registers[address] ?? now));
  };
  const shown = registers.filter((register) =>
    isByPage ? register.page === page : passes(register) && isFound(register),
  );
  const onWrite = (path: string, code: number): Promise<void> => props.onWrite(path, code, unlock);

  return (
    <Panel
      title="Registers"
      kind="register-map"
      aside={
        <div class="bar">
          <button class="skip" onClick={() => document.getElementById('bench-views')?.focus()}>
            Skip the registers
          </button>
          <label title="Show and type fields in decimal">
            <input
              type="checkbox"
              checked={!isHex}
              onChange={(event) => setIsHex(!event.currentTarget.checked)}
            />
            Decimal
          </label>
          <label title="If a lock bit guards the field, clear it first and set it after">
            <input
              type="checkbox"
              checked={unlock}
              onChange={(event) => setUnlock(event.currentTarget.checked)}
            />
            Unlock to write
          </label>
        </div>
      }
    >
      {pages.length > 1 && (
        <div class="bar tight pages" role="group" aria-label="Page">
          <span class="dim">Page</span>
          {pages.map((each) => (
            <button
              aria-label={`Page ${each}`}
              aria-pressed={isByPage && each === page}
              onClick={() => showPage(each)}
            >
              {each}
            </button>
          ))}
        </div>
      )}
      <div class="bar finder">
        <select
          aria-label="Registers to show"
          value={filter}
          onChange={(event) => setFilter(event.currentTarget.value as Filter)}
        >
          {Object.entries(FILTERS).map(([name, text]) => (
            <option value={name}>{name === 'page' && pages.length === 1 ? 'All' : text}</option>
          ))}
        </select>
        <input
          type="search"
          aria-label="Find a field"
          placeholder="Find a name or an address"
          value={search}
          onInput={(event) => setSearch(event.currentTarget.value)}
        />
      </div>
      {shown.length === 0 && <Empty>No register matches.</Empty>}
      <ul class="registers" ref={list}>
        {shown.map((register) => (
          <RegisterRow
            key={register.address}
            register={register}
            context={{ fields, reading, before, isHex, onWrite }}
          />
        ))}
      </ul>
    </Panel>
  );
}
