import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { useWidth } from '../hooks';

/** Room for an SVG that is drawn to its width, so that its text keeps its size. */
export function Drawing({ children }: { children: (width: number) => VNode }): VNode {
  const box = useRef<HTMLDivElement>(null);
  const width = useWidth(box);
  return (
    <div class="drawing" ref={box}>
      {width > 0 && children(width)}
    </div>
  );
}
