import type { ComponentChildren, VNode } from 'preact';
import { useRef } from 'preact/hooks';

export function FileButton(props: {
  children: ComponentChildren;
  title?: string;
  onFile: (file: File) => void;
}): VNode {
  const picker = useRef<HTMLInputElement>(null);
  return (
    <>
      <button type="button" title={props.title} onClick={() => picker.current?.click()}>
        {props.children}
      </button>
      <input
        ref={picker}
        type="file"
        hidden
        onChange={({ currentTarget: input }) => {
          const file = input.files?.[0];
          if (file) props.onFile(file);
          input.value = '';
        }}
      />
    </>
  );
}
