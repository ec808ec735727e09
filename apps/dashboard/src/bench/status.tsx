import type { LiveBoardView, Reading } from '@scantwin/api-types';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { withPrefix } from './units';

const Rate = ({ name, text }: { name: string; text: string | undefined }): VNode => (
  <span class="rate">
    <span class="dim">{name}</span>{' '}
    <span role="definition" aria-label={name}>
      {text ?? 'stopped'}
    </span>
  </span>
);

/** Which board this is, and its clocks. */
export function Status(props: {
  board: LiveBoardView;
  reading: Reading;
  isLive: boolean;
  onLive: (isLive: boolean) => void;
  onCommand: (line: string) => Promise<void>;
}): VNode {
  const { board, reading, onCommand } = props;
  const { timing, clockHz } = reading;
  // What is being typed must outlast the readings that come meanwhile.
  const [draft, setDraft] = useState<string | undefined>(undefined);
  const setClock = async (megahertz: string): Promise<void> => {
    if (megahertz !== '') await onCommand(`clock ${megahertz}MHz`);
    setDraft((typed) => (typed === megahertz ? undefined : typed));
  };
  return (
    <section class="panel bar status" aria-label="Board">
      <b>{[board.chip.toUpperCase(), board.sensor, `${board.bits} bits`].join(' · ')}</b>
      {board.chips > 1 && (
        <div class="bar tight" role="group" aria-label="Chip whose registers and timing are shown">
          {Array.from({ length: board.chips }, (_, chip) => (
            <button aria-pressed={reading.chip === chip} onClick={() => void onCommand(`chip ${chip}`)}>
              Chip {chip}
            </button>
          ))}
        </div>
      )}
      <label>
        Input clock
        <input
          type="number"
          min={0}
          step="any"
          value={draft ?? clockHz / 1e6}
          onInput={(event) => setDraft(event.currentTarget.value)}
          onChange={({ currentTarget: { value } }) => void setClock(value)}
        />
        MHz
      </label>
      <Rate name="Pixel clock" text={timing && withPrefix(timing.pixelClockHz, 'Hz')} />
      <Rate name="Line time" text={timing && withPrefix(timing.lineSeconds, 's')} />
      <Rate name="Line rate" text={timing && withPrefix(1 / timing.lineSeconds, 'Hz')} />
      <label class="end">
        <input
          type="checkbox"
          checked={props.isLive}
          onChange={(event) => props.onLive(event.currentTarget.checked)}
        />
        Live
      </label>
    </section>
  );
}
