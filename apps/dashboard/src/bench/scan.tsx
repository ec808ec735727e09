import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { call, queryOf } from '../api';
import { useActions, usePolling } from '../hooks';
import { Alert, Panel } from '../parts';
import { isUnfinished, type Job } from '../scans/job';
import { Report } from '../scans/report';
import { FileButton } from '../file-button';

const JOB_PAUSE_MS = 250;

/** A scan is a job on a copy of the board, so the Scans view lists it too. */
export function BenchScan({ route }: { route: string }): VNode {
  const [image, setImage] = useState<File | undefined>(undefined);
  const [job, setJob] = useState<Job | undefined>(undefined);
  const [completed, setCompleted] = useState<readonly Job[]>([]);
  const [compares, setCompares] = useState(true);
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
    act(async () =>
      follow(await call<Job>(`${route}/scans?${queryOf(image ? { name: image.name } : {})}`, 'POST', image)),
    );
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
        <Alert
          text={error || pollError || (job?.state === 'failed' ? `The scan failed: ${job.error}` : '')}
        />
      </Panel>
      {shown.length > 0 && (
        <div class="scans bench-report">
          <Report key={shown.map(({ id }) => id).join()} jobs={shown} />
        </div>
      )}
    </>
  );
}
