// The second half of try-image.sh: starts the compose file's services from the image, and uses them.
import assert from 'node:assert/strict';
import { chownSync, copyFileSync, mkdirSync, readFileSync } from 'node:fs';
import { createConnection } from 'node:net';
import { text } from 'node:stream/consumers';
import { Compose } from './buildah-compose.mjs';

const scratch = process.argv[2];
const compose = new Compose(scratch);
const connect = '--connect=analog-front-end:50051';
const passed = (what) => console.log(`ok  ${what}`);

async function outputOf(run) {
  const { status, stdout, stderr } = await run;
  assert.equal(status, 0, stdout + stderr);
  return stdout.trim();
}

// A user's own folder, with an owner that the image does not know.
const files = `${scratch}/files`;
mkdirSync(files);
chownSync(files, 1234, 1234);
copyFileSync('docs/images/raw-and-scan.jpg', `${files}/page.jpg`);
const cli = (line, environment) =>
  compose.run('cli', {
    command: line.split(' '),
    environment,
    user: '1234:1234',
    mounts: [`${files}:/files`],
  });

async function rawSha256(line, out, environment) {
  await outputOf(cli(`${line} --out ${out}`, environment));
  return /"rawSha256":\s*"(\w{64})"/.exec(readFileSync(`${files}/${out}/report.json`, 'utf8'))[1];
}

async function up() {
  const stops = new Map();
  for (const name of compose.order) {
    if (compose.services[name].healthcheck) stops.set(name, await compose.start(name));
    else await outputOf(compose.run(name));
  }
  passed(`healthy: ${[...stops.keys()].join(', ')}`);
  return stops;
}

async function down(stops) {
  for (const [name, stop] of [...stops].reverse()) {
    const started = Date.now();
    await outputOf(stop());
    assert.ok(Date.now() - started < 1e3 * parseInt(compose.services[name].stop_grace_period), name);
  }
  passed('SIGTERM ends each service with status 0 within its grace period');
}

const readToken = () => outputOf(compose.run('scan-api', { exec: ['cat', '/token/value'] }));

try {
  const ports = Object.values(compose.services).flatMap((service) => service.ports ?? []);
  for (const port of ports) assert.match(port, /^127\.0\.0\.1:/);
  assert.equal(compose.services.redis.ports, undefined);
  passed(`published: ${ports.join(' ')}`);

  let stops = await up();
  assert.equal(await outputOf(compose.run('scan-api', { exec: ['id', '-u'] })), '1000');
  const redisSetting = (name) =>
    outputOf(compose.run('redis', { exec: ['redis-cli', 'config', 'get', name] }));
  assert.match(await redisSetting('appendonly'), /yes$/);
  assert.match(await redisSetting('maxmemory-policy'), /noeviction$/);
  passed('the user is 1000; Redis has appendonly and noeviction');

  for (const line of ['jobs list', `scan ${connect}`]) {
    const { status, stderr } = await cli(line, { SCANTWIN_TOKEN_FILE: '' });
    assert.notEqual(status, 0);
    assert.match(stderr, /needs its token/);
  }
  passed('REST and gRPC refuse a call without the token');

  const token = await readToken();
  const asClient = { headers: { authorization: `Bearer ${token}` } };
  assert.equal((await fetch('http://127.0.0.1:8080/v1/worker', asClient)).status, 403);
  passed("a client's token is not a worker's");

  const page = await (await fetch('http://127.0.0.1:8080/')).text();
  const script = /src="([^"]+\.js)"/.exec(page)[1];
  assert.equal((await fetch(new URL(script, 'http://127.0.0.1:8080'))).status, 200);
  const answers = await text(createConnection(5025, '127.0.0.1').end(`token ${token}\nread 0:2\n`));
  assert.equal(JSON.parse(answers.split('\n')[1]).value, 0xc2);
  passed("the dashboard's files are served, and the console answers");

  const outside = { SCANTWIN_TOKEN: token, SCANTWIN_TOKEN_FILE: '', SCANTWIN_LINK_ADDRESS: '' };
  const expected = await rawSha256('scan page.jpg', 'local');
  assert.equal(await rawSha256(`scan page.jpg ${connect}`, 'inside'), expected);
  assert.equal(await rawSha256('scan page.jpg --connect=127.0.0.1:50051', 'outside', outside), expected);
  assert.equal(await rawSha256('jobs submit page.jpg', 'job'), expected);
  passed(`in process, with --connect and as a job, rawSha256 is ${expected}`);

  console.log(await outputOf(compose.run('load')));
  for (const port of [9461, 9462, 9463]) {
    const metrics = await (await fetch(`http://127.0.0.1:${port}/metrics`, asClient)).text();
    assert.match(metrics, /^scantwin_sent_bytes_total\{.*via="ring"\} [1-9]/m);
  }
  passed('the load profile runs, with a ring on each of the three hops');

  // Containers here share one network, so the second worker needs another metrics port.
  const stopSecond = await compose.start('scan-worker', { SCANTWIN_METRICS_PORT: '9466' });
  await outputOf(stops.get('scan-worker')());
  stops.set('scan-worker', stopSecond);
  assert.equal(await rawSha256('jobs submit page.jpg', 'second'), expected);
  passed('a second worker starts beside the first, and takes a job when the first has stopped');

  await outputOf(stops.get('scan-worker')());
  stops.delete('scan-worker');
  assert.notEqual((await compose.checkHealth('scan-worker')).status, 0);
  const [{ id }] = JSON.parse(await outputOf(cli('jobs submit page.jpg --json'))).jobs;
  await down(stops);
  stops = await up();
  assert.equal(await readToken(), token);
  await outputOf(cli(`jobs watch ${id}`));
  assert.equal(await rawSha256(`jobs fetch ${id}`, 'kept'), expected);
  passed('the token and a waiting job outlast a restart of everything');
  await down(stops);
} finally {
  await compose.kill();
}
