import './scans.css';
import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { call, messageOf } from '../api';
import { useActions, usePolling } from '../hooks';
import { Alert, Empty, Panel, type ViewProps } from '../parts';
import { type Draft, draftOf, FIRST_DRAFT, submit } from './draft';
import { ScanForm } from './form';
import { isUnfinished, type Job } from './job';
import { JobList } from './job-list';
import { JobPanel } from './job-panel';
import { Report } from './report';

const PAGE_JOBS = 50;

export function Scans({ catalogue, isShown }: ViewProps): VNode {
  const [draft, setDraft] = useState(FIRST_DRAFT);
  const [{ jobs, total }, setList] = useState<{ jobs: Job[]; total: number }>({ jobs: [], total: 0 });
  const [limit, setLimit] = useState(PAGE_JOBS);
  const [chosenId, setChosenId] = useState('');
  const [otherId, setOtherId] = useState('');
  const inputs = useRef<HTMLDivElement>(null);
  const outcome = useRef<HTMLDivElement>(null);
  const { error, isBusy, act } = useActions();
  const refresh = async (): Promise<void> => setList(await call(`jobs?limit=${limit}`));
  const listError = usePolling(refresh, jobs.some(isUnfinished) ? 250 : 2000, isShown);
  const chosen = jobs.find(({ id }) => id === chosenId) ?? jobs.at(0);
  const others = jobs.filter((job) => job.state === 'completed' && job !== chosen);
  const other = chosen?.state === 'completed' ? others.find(({ id }) => id === otherId) : undefined;

  const change = (part: Partial<Draft>): void => setDraft((old) => ({ ...old, ...part }));
  /** On a narrow screen the report lies under the form and the list. */
  const choose = (id: string): void => {
    setChosenId(id);
    outcome.current?.firstElementChild?.scrollIntoView({ block: 'nearest' });
  };
  const scan = (images: readonly File[]): void => {
    if (images.length === 0) return;
    change({ images });
    act(async () => {
      // A bad setting gives the same message for every image.
      const failures = new Set<string>();
      for (const image of images) {
        const job = await submit(draft, image).catch(
          (failure: unknown) => void failures.add(messageOf(failure)),
        );
        if (job) await refresh().then(() => setChosenId(job.id));
      }
      if (failures.size > 0) throw new Error([...failures].join('\n'));
    });
  };
  const copy = async (job: Job): Promise<void> => {
    setDraft(await draftOf(job));
    inputs.current?.querySelector('select')?.focus();
  };
  const showChange = async (): Promise<void> => {
    outcome.current?.focus({ preventScroll: true });
    await refresh();
  };

  return (
    <div
      class="scans"
      onDragOver={(event) => event.preventDefault()}
      onDrop={(event) => {
        const files = [...(event.dataTransfer?.files ?? [])];
        if (files.length > 0) event.preventDefault();
        scan(files);
      }}
    >
      <div class="scan-inputs" ref={inputs}>
        <ScanForm
          catalogue={catalogue}
          draft={draft}
          error={error}
          isBusy={isBusy}
          onChange={change}
          onScan={scan}
        />
        <JobList
          jobs={jobs}
          total={total}
          chosen={chosen}
          onChoose={choose}
          onMore={() => setLimit(limit + PAGE_JOBS)}
        />
      </div>
      <div class="column scan-outcome" ref={outcome} tabIndex={-1}>
        <Alert text={listError} />
        {chosen ? (
          <JobPanel
            key={chosen.id}
            job={chosen}
            others={others}
            other={other}
            onCompare={setOtherId}
            onCopy={() => copy(chosen)}
            onChanged={showChange}
          />
        ) : (
          <Panel title="Scan">
            <Empty>Drop an image to see the page, the ADC's codes, the corrected scan and its report.</Empty>
          </Panel>
        )}
        {chosen?.state === 'completed' && (
          <Report key={`report ${chosen.id} ${other?.id ?? ''}`} jobs={other ? [chosen, other] : [chosen]} />
        )}
      </div>
    </div>
  );
}
