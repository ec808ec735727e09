import type { Reading } from '@scantwin/api-types';
import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { call, queryOf } from '../api';
import { FileButton } from '../file-button';
import { useActions, usePolling } from '../hooks';
import { Alert, type OnPlace, Panel } from '../parts';
import { isUnfinished, type Job } from '../scans/job';
import { Report } from '../scans/report';
import { hexDigits } from './units';

const JOB_PAUSE_MS = 250;

/** The board as it was read when a scan was asked for. */
type Snapshot = Pick<Reading, 'chip' | 'fields'>;

function differences(a: Snapshot | undefined, b: Snapshot | undefined): string {
  if (!a || a.chip !== b?.chip) return '';
  const changed = Object.keys(a.fields).filter((name) => a.fields[name] !== b.fields[name]);
  const texts = changed.map(
    (name) => `${name} 0x${hexDigits(a.fields[name])} → 0x${hexDigits(b.fields[name])}`,
  );
  return `Fields that differ from A to B: ${texts.join(', ') || 'none'}.`;
}

/** A scan is a job on a copy of the board, so the Scans view lists it too. */
export function BenchScan(props: { route: string; reading: Reading; onPlace: OnPlace }): VNode {
  const { route, reading, onPlace } = props;
  const [image, setImage] = useState<File | undefined>(undefined);
  const [job, setJob] = useState<Job | undefined>(undefined);
  const [completed, setCompleted] = useState<readonly Job[]>([]);
  const [compares, setCompares] = useState(true);
  const snapshots = useRef(new Map<string, Snapshot>()).current;
  const { error, isBusy, act } = useActions();
  const isRunning = job !== undefined && isUnfinished(job);
  const follow = (next: Job): void => {
    setJob(next);
    if (next.state === 'completed')
      setCompleted((old) => [...old.filter(({ id }) => id !== next.id).slice(-1), next]);
  };
  const pollError = usePolling(
    async () => follow(await call<Job>(`jobs/${job?.id}`)),
    JOB_PAUSE_MS,
    isRunning,
  );
  const scan = (): void => {
    if (isBusy || (isRunning && !pollError)) return;
    act(async () => {
      const query = queryOf(image ? { name: image.name } : {});
      const submitted = await call<Job>(`${route}/scans?${query}`, 'POST', image);
      snapshots.set(submitted.id, { chip: reading.chip, fields: reading.fields });
      follow(submitted);
    });
  };
  const shown = compares ? completed : completed.slice(-1);
  return (
    <>
      <Panel title="Scan on the bench">
        <div class="bar">
          <button class="primary" aria-disabled={isBusy || isRunning} onClick={scan}>
            Scan with these registers
          </button>
          <FileButton title="Scan this in place of the test chart" onFile={setImage}>
            Choose an image…
          </FileButton>
          {image ? (
            <button title="Go back to the test chart" onClick={() => setImage(undefined)}>
              {image.name} ×
            </button>
          ) : (
            <span class="dim">The test chart</span>
          )}
          {isRunning && <progress aria-label="Scan" value={job.progress} />}
          {isRunning && (
            <button onClick={() => act(async () => follow(await call<Job>(`jobs/${job.id}/cancel`, 'POST')))}>
              Cancel
            </button>
          )}
          {completed.length > 1 && (
            <label class="end">
              <input
                type="checkbox"
                checked={compares}
                onChange={(event) => setCompares(event.currentTarget.checked)}
              />
              Beside the scan before (A)
            </label>
          )}
        </div>
        {shown.length > 1 && (
          <p class="note">{differences(snapshots.get(shown[0].id), snapshots.get(shown[1].id))}</p>
        )}
        <Alert
          text={error || pollError || (job?.state === 'failed' ? `The scan failed: ${job.error}` : '')}
        />
      </Panel>
      {shown.length > 0 && (
        <div class="scans bench-report">
          <Report key={shown.map(({ id }) => id).join()} jobs={shown} onPlace={onPlace} />
        </div>
      )}
    </>
  );
}
