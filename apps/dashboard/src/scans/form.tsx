import type { Catalogue, Named } from '@scantwin/api-types';
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { Alert, Panel } from '../parts';
import { type DraftProps, fieldCodesOf, isBlank } from './draft';
import { FaultList } from './faults';
import { TextFile } from './text-file';
import { counted, lineCountOf } from './words';

const BOARD_EXAMPLE = '# Sensor, lamp and wiring: YAML or JSON\nversion: 1\noptics:\n  illuminanceLux: 1500';
const SETUP_EXAMPLE =
  '# A console script, a register list or\n# a capture. It alone sets the chip up.\nbring-up';

const linesIn = (text: string): string => (isBlank(text) ? '' : lineCountOf(text));

/** A part of the form that folds away, and still says what it holds. */
const Fold = (props: { title: string; holds: string; children: ComponentChildren }): VNode => (
  <details>
    <summary>
      {props.title} <span class={props.holds ? 'holds' : 'dim'}>{props.holds || 'none'}</span>
    </summary>
    <div class="column">{props.children}</div>
  </details>
);

function NumberField(
  props: DraftProps & { label: string; name: 'seed' | 'dpi' | 'wordBits'; placeholder: string },
): VNode {
  return (
    <label>
      {props.label}
      <input
        inputMode="numeric"
        placeholder={props.placeholder}
        value={props.draft[props.name]}
        onInput={(event) => props.onChange({ [props.name]: event.currentTarget.value })}
      />
    </label>
  );
}

/** As on the command line, a chip or preset that is chosen here goes before the board file's. */
function BoardFields({
  catalogue: { chips },
  draft,
  onChange,
}: DraftProps & { catalogue: Catalogue }): VNode {
  const hasFile = !isBlank(draft.board);
  const chip = chips.find(({ name }) => name === draft.chip) ?? chips[0];
  const options = (list: readonly Named[], show: (name: string) => string): VNode => (
    <>
      {hasFile && <option value="">As the board file</option>}
      {list.map(({ name, summary }) => (
        <option key={name} value={name} title={summary}>
          {show(name)}
        </option>
      ))}
    </>
  );
  return (
    <div class="scan-fields">
      <label>
        Chip
        <select
          value={hasFile ? draft.chip : chip.name}
          onChange={(event) => onChange({ chip: event.currentTarget.value, preset: '' })}
        >
          {options(chips, (name) => name.toUpperCase())}
        </select>
      </label>
      <label>
        Preset
        <select
          value={hasFile ? draft.preset : draft.preset || 'default'}
          onChange={(event) => onChange({ preset: event.currentTarget.value })}
        >
          {options(chip.presets, String)}
        </select>
      </label>
      <NumberField label="Seed" name="seed" placeholder="1" draft={draft} onChange={onChange} />
      <NumberField label="Flatbed's dpi" name="dpi" placeholder="highest" draft={draft} onChange={onChange} />
      <label class="tick">
        <input
          type="checkbox"
          checked={draft.ideal}
          onChange={(event) => onChange({ ideal: event.currentTarget.checked })}
        />
        Ideal: no noise, mismatch or blur
      </label>
    </div>
  );
}

function SetupFields({ draft, onChange }: DraftProps): VNode {
  return (
    <>
      <TextFile
        name="set-up"
        example={SETUP_EXAMPLE}
        text={draft.setup}
        onChange={(setup) => onChange({ setup })}
      />
      <div class="scan-fields">
        <label>
          A list's bare numbers
          <select value={draft.radix} onChange={(event) => onChange({ radix: event.currentTarget.value })}>
            <option value="">automatic</option>
            <option value="hex">hexadecimal</option>
            <option value="dec">decimal</option>
          </select>
        </label>
        <NumberField
          label="Bits in a word"
          name="wordBits"
          placeholder="automatic"
          draft={draft}
          onChange={onChange}
        />
      </div>
    </>
  );
}

interface Props extends DraftProps {
  readonly catalogue: Catalogue;
  readonly error: string;
  readonly isBusy: boolean;
  readonly onScan: (images: readonly File[]) => void;
}

/** New images are scanned at once. The form keeps them, so that a setting can be changed and tried again. */
export function ScanForm({ catalogue, draft, error, isBusy, onChange, onScan }: Props): VNode {
  const { images, faults } = draft;
  const fieldCodes = fieldCodesOf(draft);
  const form = useRef<HTMLFormElement>(null);
  // An image can be dropped anywhere, while the end of the form is out of sight.
  useEffect(() => {
    if (error) form.current?.lastElementChild?.scrollIntoView({ block: 'nearest' });
  }, [error]);
  return (
    <Panel title="New scan">
      <form
        ref={form}
        class="scan-form"
        onSubmit={(event) => {
          event.preventDefault();
          if (!isBusy) onScan(images);
        }}
      >
        <BoardFields catalogue={catalogue} draft={draft} onChange={onChange} />
        <div>
          <Fold title="Board file" holds={linesIn(draft.board)}>
            <TextFile
              name="board file"
              example={BOARD_EXAMPLE}
              text={draft.board}
              onChange={(board) => onChange({ board })}
            />
          </Fold>
          <Fold title="Set-up" holds={linesIn(draft.setup)}>
            <SetupFields draft={draft} onChange={onChange} />
          </Fold>
          <Fold title="Faults" holds={faults.length > 0 ? counted(faults.length, 'fault') : ''}>
            <FaultList
              kinds={catalogue.faults}
              faults={faults}
              onChange={(next) => onChange({ faults: next })}
            />
          </Fold>
          <Fold title="Fixed fields" holds={fieldCodes.length > 0 ? counted(fieldCodes.length, 'field') : ''}>
            <input
              aria-label="Fields to write"
              placeholder="redPga=0x80 greenPga=0x80"
              spellcheck={false}
              autocapitalize="off"
              value={draft.set}
              onInput={(event) => onChange({ set: event.currentTarget.value })}
            />
            <p class="note">Each is written after calibration.</p>
          </Fold>
        </div>
        <label class="scan-drop">
          <b>Drop images here, or choose them</b>
          <span class="dim">PNG, JPEG, TIFF or WebP. The scan starts at once.</span>
          <input
            type="file"
            multiple
            onChange={({ currentTarget: input }) => {
              onScan([...(input.files ?? [])]);
              input.value = '';
            }}
          />
        </label>
        {images.length > 0 && (
          <button class="primary clipped" aria-disabled={isBusy}>
            Scan {images.length === 1 ? images[0].name : `${images.length} images`}
          </button>
        )}
        <Alert text={error} />
      </form>
    </Panel>
  );
}
