import 'uplot/dist/uPlot.min.css';
import './style.css';
import type { Catalogue } from '@scantwin/api-types';
import { render, type VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { call, hasToken, keepToken, TOKEN_NEEDED } from './api';
import { Bench } from './bench/bench';
import { usePolling } from './hooks';
import { Alert, Panel } from './parts';
import { Pipeline } from './pipeline';
import { Scans } from './scans/scans';

const VIEWS = [
  ['Scans', Scans],
  ['Bench', Bench],
  ['Pipeline', Pipeline],
] as const;
const hashOf = (name: string): string => `#${name.toLowerCase()}`;

function TokenForm({ onGiven }: { onGiven: () => void }): VNode {
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    keepToken((new FormData(event.target as HTMLFormElement).get('token') as string).trim());
    onGiven();
  };
  return (
    <Panel title="This server needs its token" kind="token">
      <p class="note">Give the value of SCANTWIN_TOKEN. It is kept in this tab only.</p>
      <p class="note">
        With Docker Compose, this prints it: <code>docker compose exec scan-api cat /token/value</code>
      </p>
      <form class="bar" onSubmit={submit}>
        <label>
          Token <input name="token" type="password" required pattern="[ -~]+" autofocus />
        </label>
        <button class="primary">Connect</button>
      </form>
      <Alert text={hasToken() ? 'The server refused that token.' : ''} />
    </Panel>
  );
}

function App(): VNode {
  const [hash, setHash] = useState(location.hash);
  const [catalogue, setCatalogue] = useState<Catalogue | undefined>(undefined);
  const [needsToken, setNeedsToken] = useState(false);
  useEffect(() => {
    addEventListener('hashchange', () => setHash(location.hash));
    addEventListener(TOKEN_NEEDED, () => setNeedsToken(true));
  }, []);
  const error = usePolling(
    async () => setCatalogue(await call<Catalogue>('catalogue')),
    1000,
    !catalogue && !needsToken,
  );
  const [shown] = VIEWS.find(([name]) => hashOf(name) === hash) ?? VIEWS[0];
  return (
    <>
      <header class="top">
        <h1>
          <img src="dashboard/icon.svg" alt="" />
          scantwin
        </h1>
        <nav>
          {VIEWS.map(([name]) => (
            <a href={hashOf(name)} aria-current={name === shown ? 'page' : undefined}>
              {name}
            </a>
          ))}
        </nav>
        <a class="dim" href="dashboard/licences.txt">
          Licences
        </a>
      </header>
      {needsToken ? <TokenForm onGiven={() => setNeedsToken(false)} /> : <Alert text={error} />}
      {catalogue &&
        VIEWS.map(([name, View]) => (
          <main key={name} hidden={needsToken || name !== shown}>
            <View catalogue={catalogue} isShown={!needsToken && name === shown} />
          </main>
        ))}
    </>
  );
}

render(<App />, document.body);
