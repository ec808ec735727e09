import type { SetupAnswer } from '@scantwin/api-types';
import type { VNode } from 'preact';
import { call } from '../api';

export type Loaded = SetupAnswer & { readonly name: string };

/** `flags` are as `scantwin check` takes them, since a refusal names them so: `--radix hex --word-bits 16`. */
export async function loadSetup(
  boardId: string,
  file: File,
  flags: string,
  signal?: AbortSignal,
): Promise<Loaded> {
  const query = new URLSearchParams({ name: file.name });
  for (const flag of ` ${flags}`.split(/\s+--/).filter((text) => text.trim() !== '')) {
    const [, name, value] = /^([^\s=]*)[\s=]*"?(.*?)"?$/.exec(flag.trim()) as string[];
    query.append(
      name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase()),
      value,
    );
  }
  const answer = await call<SetupAnswer>(`boards/${boardId}/setup?${query.toString()}`, 'POST', file, signal);
  return { ...answer, name: file.name };
}

/** For a file that was refused. */
export function FlagsForm({ name, onFlags }: { name: string; onFlags: (flags: string) => void }): VNode {
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    onFlags(new FormData(event.target as HTMLFormElement).get('flags') as string);
  };
  return (
    <form class="bar" onSubmit={submit}>
      <label>
        Flags for {name} <input name="flags" placeholder="--radix hex" autocomplete="off" required />
      </label>
      <button>Load again</button>
    </form>
  );
}
