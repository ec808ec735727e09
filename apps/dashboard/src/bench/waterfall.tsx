import type { Reading } from '@scantwin/api-types';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Panel } from '../parts';

const ROWS = 576;
/** Whole rounds of one, two or three kinds of line, so that each reading ends on the same colour. */
const LINE_COUNTS = [6, 24, 96];

export function Waterfall(props: {
  picture: Reading['picture'];
  lines: number;
  onLines: (lines: number) => void;
}): VNode {
  const { picture } = props;
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => {
    const context = canvas.current?.getContext('2d');
    if (!context || picture.rgba === '') return;
    const bytes = Uint8ClampedArray.from(atob(picture.rgba), (character) => character.charCodeAt(0));
    const added = new ImageData(bytes, picture.width);
    context.drawImage(context.canvas, 0, -added.height);
    context.putImageData(added, 0, ROWS - added.height);
  }, [picture]);
  return (
    <Panel
      title="Waterfall"
      aside={
        <label>
          Lines in a reading
          <select value={props.lines} onChange={(event) => props.onLines(Number(event.currentTarget.value))}>
            {LINE_COUNTS.map((count) => (
              <option>{count}</option>
            ))}
          </select>
        </label>
      }
    >
      <canvas
        class="waterfall"
        ref={canvas}
        width={picture.width}
        height={ROWS}
        role="img"
        aria-label={`The last ${ROWS} lines, the newest at the bottom`}
      />
    </Panel>
  );
}
