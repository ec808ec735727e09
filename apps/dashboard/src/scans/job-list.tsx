import type { VNode } from 'preact';
import { Panel } from '../parts';
import { isUnfinished, type Job, outlineOf, timeOf } from './job';

interface Props {
  readonly jobs: readonly Job[];
  readonly total: number;
  readonly chosen: Job | undefined;
  readonly onChoose: (id: string) => void;
  readonly onMore: () => void;
}

/** The list is one stop for Tab, so that fifty jobs do not lie between the form and the report. Arrows move in it. */
function moveFocus(event: KeyboardEvent): void {
  const buttons = [...(event.currentTarget as HTMLElement).querySelectorAll('button')];
  const at = buttons.indexOf(event.target as HTMLButtonElement);
  const to = { ArrowUp: at - 1, ArrowDown: at + 1, Home: 0, End: buttons.length - 1 }[event.key];
  if (to === undefined) return;
  event.preventDefault();
  if (to in buttons) buttons[to].focus();
}

export const JobList = ({ jobs, total, chosen, onChoose, onMore }: Props): VNode => (
  <Panel title="Jobs" aside={<span class="dim">{total}</span>}>
    {jobs.length === 0 && <p class="note">No scans yet.</p>}
    <ul class="job-list" onKeyDown={moveFocus}>
      {jobs.map((job) => (
        <li key={job.id}>
          <button
            aria-current={job === chosen}
            tabIndex={job === chosen ? 0 : -1}
            onClick={() => onChoose(job.id)}
          >
            <span class="clipped">{job.settings.name}</span>
            <span class={`state-${job.state}`}>{job.step ?? job.state}</span>
            <span class="dim clipped">{outlineOf(job)}</span>
            <span class="dim">{timeOf(job)}</span>
            {isUnfinished(job) && <progress value={job.progress} />}
          </button>
        </li>
      ))}
    </ul>
    {total > jobs.length && <button onClick={onMore}>Show more</button>}
  </Panel>
);
