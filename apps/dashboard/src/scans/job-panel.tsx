import type { VNode } from 'preact';
import { call, download, request } from '../api';
import { useActions } from '../hooks';
import { Alert, Panel } from '../parts';
import { isUnfinished, type Job, outlineOf, timeOf } from './job';

interface Props {
  readonly job: Job;
  /** The completed jobs that it can be compared with, and the one that it is. */
  readonly others: readonly Job[];
  readonly other: Job | undefined;
  readonly onCompare: (id: string) => void;
  readonly onCopy: () => Promise<void>;
  /** A button has changed the job, and may itself be gone. */
  readonly onChanged: () => Promise<void>;
}

const STATES: Readonly<Record<Job['state'], string>> = {
  waiting: 'This job is waiting for a worker.',
  running: 'This job is running.',
  completed: '',
  failed: 'This job has failed.',
  cancelled: 'This job is cancelled.',
};

/** The chosen job: its state, its files, and what can be done to it. */
export function JobPanel({ job, others, other, onCompare, onCopy, onChanged }: Props): VNode {
  const { error, act } = useActions();
  const { id, state, settings } = job;
  const post = (verb: string): void => act(() => call(`jobs/${id}/${verb}`, 'POST').then(onChanged));
  const remove = (): void => {
    if (confirm(`Delete the scan of ${settings.name} from ${timeOf(job)}, with its files?`))
      act(() => request(`jobs/${id}`, 'DELETE').then(onChanged));
  };
  return (
    <Panel
      title="Scan"
      aside={
        <div class="bar">
          {isUnfinished(job) && <button onClick={() => post('cancel')}>Cancel</button>}
          {(state === 'failed' || state === 'cancelled') && (
            <button onClick={() => post('retry')}>Retry</button>
          )}
          <button onClick={() => act(onCopy)}>Copy to the form</button>
          <button onClick={remove}>Delete</button>
        </div>
      }
    >
      <p class="job-title">
        <b>
          {other && 'A · '}
          {settings.name}
        </b>{' '}
        <span class="dim">
          {outlineOf(job)} · {timeOf(job)}
        </span>
      </p>
      {state !== 'completed' && <p role="status">{STATES[state]}</p>}
      {state === 'running' && <progress aria-label="Progress" value={job.progress} />}
      <Alert text={error || (job.error ?? '')} />
      {state === 'completed' && (
        <div class="job-tools">
          <div class="bar">
            {job.files.map((name) => (
              <button
                aria-label={`Download ${name}`}
                onClick={() => act(() => download(`jobs/${id}/files/${encodeURIComponent(name)}`, name))}
              >
                ↓ {name}
              </button>
            ))}
          </div>
          <label>
            Compare with
            <select value={other?.id ?? ''} onChange={(event) => onCompare(event.currentTarget.value)}>
              <option value="">{others.length > 0 ? 'no other scan' : 'no other scan yet'}</option>
              {others.map((one) => (
                <option key={one.id} value={one.id}>
                  {timeOf(one)} · {one.settings.name} · {outlineOf(one)}
                </option>
              ))}
            </select>
          </label>
        </div>
      )}
    </Panel>
  );
}
