import type { Catalogue } from '@scantwin/api-types';
import type { VNode } from 'preact';

/** What a new board is opened with. */
export interface Choice {
  readonly chip: string;
  readonly preset: string;
  readonly seed: number;
  readonly ideal: boolean;
  readonly bringUp: boolean;
  readonly boardFile?: { readonly name: string; readonly text: string };
}

const KEY = 'scantwin-board-choice';

export const keepChoice = (choice: Choice): void => sessionStorage.setItem(KEY, JSON.stringify(choice));

export const keptChoice = ({ chips }: Catalogue): Choice => ({
  chip: chips[0].name,
  preset: 'default',
  seed: 1,
  ideal: false,
  bringUp: true,
  ...(JSON.parse(sessionStorage.getItem(KEY) ?? '{}') as Partial<Choice>),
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
      <label title="Run the preset's bring-up and calibration. Without it, the chip is as at power-up">
        <input
          type="checkbox"
          checked={choice.bringUp}
          onChange={(event) => change({ bringUp: event.currentTarget.checked })}
        />
        Firmware
      </label>
    </>
  );
}
