import { setTimeout as sleep } from 'node:timers/promises';
import * as grpc from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { Host } from '@scantwin/host';
import { connectBoard, Peer, stackStatus } from '@scantwin/rpc';
import { Stack } from '@scantwin/launcher';
import { runProgram, until } from '@scantwin/test-support';
import { protoPath as healthProto } from 'grpc-health-check';

const token = 'a-token-for-this-test';
const SERVICES = ['timing-generator', 'analog-front-end', 'calibration-controller', 'lvds-link'];
const logs = [];
let stack;
beforeAll(
  async () =>
    void (stack = await Stack.start({
      env: { SCANTWIN_TOKEN: token, SCANTWIN_MAX_BOARDS: '3' },
      onLog: (line) => logs.push(line),
    })),
);
afterAll(() => stack.stop());

const clientOf = (proto, name, address) =>
  new (name.split('.').reduce((parent, part) => parent[part], grpc.loadPackageDefinition(loadSync(proto))))(
    address,
    grpc.credentials.createInsecure(),
    { 'grpc.enable_http_proxy': 0 },
  );

async function runningBoard() {
  const board = await connectBoard({ address: stack.frontEndAddress, token });
  const host = new Host(board);
  await host.set({ state0Length: 8, lineLength: 4992, outputEnable: true, master: true, lock: true });
  await host.input({ kind: 'levels', blackVolts: 0.1, whiteVolts: 1 });
  return board;
}
const LINE_SAMPLES = 15_000;

describe.each(SERVICES)('%s', (name) => {
  it('answers the health check, with no token', async () => {
    const client = clientOf(healthProto, 'grpc.health.v1.Health', stack.child(name).addresses.grpc);
    expect(
      await new Promise((resolve) =>
        client.check({ service: '' }, (error, answer) => resolve(error ?? answer)),
      ),
    ).toEqual({ status: 1 });
    client.close();
  });

  it('lists its services by reflection', async () => {
    const client = clientOf(
      'node_modules/@grpc/reflection/build/proto/grpc/reflection/v1/reflection.proto',
      'grpc.reflection.v1.ServerReflection',
      stack.child(name).addresses.grpc,
    );
    const metadata = grpc.Metadata.fromHttp2Headers({ authorization: `Bearer ${token}` });
    const call = client.serverReflectionInfo(metadata);
    call.write({ listServices: '' });
    call.end({ fileContainingSymbol: 'scantwin.v1.Diagnostic' });
    const [list, file] = await call.toArray();
    client.close();
    expect(list.listServicesResponse.service.map((service) => service.name)).toEqual(
      expect.arrayContaining(['scantwin.v1.StatusService']),
    );
    expect(list.listServicesResponse.service).toHaveLength(2);
    expect(file.fileDescriptorResponse.fileDescriptorProto[0].toString()).toContain('register_name');
  });

  it('keeps its metrics and its calls behind the token', async () => {
    const { metrics, grpc: address } = stack.child(name).addresses;
    expect((await fetch(metrics)).status).toBe(401);
    expect(await (await fetch(metrics, { headers: { authorization: `Bearer ${token}` } })).text()).toContain(
      `scantwin_samples_total{stage="${name}"}`,
    );
    const peer = new Peer('StatusService', { name, address, token: 'wrong' });
    await expect(peer.call('GetStatus', {})).rejects.toThrow('needs its token');
    peer.close();
  });

  it.each([
    [{ SCANTWIN_PORT: 'eighty' }, 'SCANTWIN_PORT'],
    [{ SCANTWIN_HOST: 'scanner.invalid' }, 'needs a token'],
  ])('refuses to start with %j', async (env, message) => {
    expect(await runProgram(process.execPath, [`dist/${name}.js`], { env })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });
});

describe('boards', () => {
  it("are not used up by a client that mistypes the link's address", async () => {
    const services = { address: stack.frontEndAddress, token, linkAddress: 'no port' };
    // One more than the limit.
    for (let tries = 0; tries < 4; tries++)
      await expect(connectBoard(services)).rejects.toThrow('the address of lvds-link must be HOST:PORT');
  });

  it('are limited in number, and expire when they are left alone', async () => {
    const peer = new Peer('FrontEndService', {
      name: 'analog-front-end',
      address: stack.frontEndAddress,
      token,
    });
    const abandoned = await Promise.all([1, 2, 3].map(() => peer.call('OpenBoard', { idleSeconds: 1 })));
    await expect(peer.call('OpenBoard', {})).rejects.toThrow('the limit of 3 open boards');
    await until(
      'all three have expired',
      () => logs.filter((line) => line.includes('board expired')).length === 3,
    );
    await expect(peer.call('Perform', { boardId: abandoned[0].boardId })).rejects.toMatchObject({
      name: 'NotFoundError',
    });
    await peer.call('CloseBoard', await peer.call('OpenBoard', {}));
    peer.close();
  });

  it("are named in each service's JSON logs", async () => {
    const board = await runningBoard();
    const host = new Host(board);
    await host.set({ lock: false });
    await host.set({ calibrationLines: 2, lock: true });
    await host.pulse('CAL');
    await host.capture(3);
    await board.close();
    const services = () =>
      new Set(
        logs
          .map((line) => JSON.parse(line))
          .filter(({ boardId }) => boardId === board.id)
          .map(({ service }) => service),
      );
    await until('all four have logged it', () => services().size === 4);
    expect([...services()].sort()).toEqual(SERVICES.toSorted());
  });
});

describe('a stream of serial frames', () => {
  it('answers each request, and ends with the error of one that is refused', async () => {
    const peer = new Peer('FrontEndService', { name: 'afe', address: stack.frontEndAddress, token });
    const { boardId } = await peer.call('OpenBoard', {});
    const read = { boardId, actions: [{ read: { page: 1, address: 1 } }] };
    const stream = peer.converse('Converse');
    await stream.ask({ boardId, actions: [{ write: { page: 1, address: 1, value: 187 } }] });
    expect((await stream.ask(read)).outcomes[0].value).toBe(187);
    await expect(
      stream.ask({ boardId, actions: [{ write: { page: 1, address: 1, value: 256 } }] }),
    ).rejects.toMatchObject({ name: 'InputError', message: expect.stringContaining('256') });
    expect((await peer.converse('Converse').ask(read)).outcomes[0].value).toBe(187);
    await peer.call('CloseBoard', { boardId });
    await expect(peer.converse('Converse').ask(read)).rejects.toMatchObject({ name: 'NotFoundError' });
    peer.close();
  });
});

describe('a client that stops reading', () => {
  const produced = async () =>
    (await stackStatus(stack.frontEndAddress, { token })).find(({ name }) => name === 'timing-generator')
      .samples;

  it('holds an unpaced chain back', async () => {
    const board = await runningBoard();
    const before = await produced();
    const blocks = board.listen(1_000_000)[Symbol.asyncIterator]();
    await blocks.next();
    let last;
    await until('the sensor has stopped', async () => (await sleep(500), last === (last = await produced())));
    // Three hops hold a few megabytes each, of the 15,000 million samples that were asked for.
    expect(last - before).toBeLessThan(30e6);
    await blocks.return();
    await board.close();
  });

  it('loses lines from a paced one, and is told how many', async () => {
    const board = await runningBoard();
    const pace = { samplesPerSecond: 1000 * LINE_SAMPLES, fifoLines: 20 };
    let [received, lost, wrong] = [0, 0, 0];
    const before = await produced();
    for await (const { block, lostLines, isChecksumWrong } of board.listen(1000, {
      pace,
      checksums: true,
      blockSamples: 10 * LINE_SAMPLES,
    })) {
      if (received === 0)
        await until(
          'all the lines have been made',
          async () => (await produced()) - before === 1000 * LINE_SAMPLES,
        );
      [received, lost, wrong] = [
        received + (block?.lines.length ?? 0),
        lostLines,
        wrong + Number(isChecksumWrong),
      ];
    }
    await board.close();
    expect(lost).toBeGreaterThan(0);
    expect([received + lost, wrong]).toEqual([1000, 0]);
  });
});

describe('a service that is down', () => {
  it.each(SERVICES)('is named in the error: %s, which stops gracefully', async (name) => {
    const child = stack.child(name);
    const attempt = async () => {
      const host = new Host(await runningBoard());
      try {
        await host.set({ lock: false });
        await host.set({ calibrationLines: 1, lock: true });
        await host.pulse('CAL');
        return await host.capture(1);
      } finally {
        await host.close();
      }
    };
    expect(await child.stop()).toBe(0);
    await expect(attempt()).rejects.toMatchObject({
      name: 'UnavailableError',
      message: expect.stringMatching(new RegExp(`^${name} at .* is not available`)),
    });
    await child.start();
    expect(await until('it works again', attempt)).toHaveLength(1);
  });
});
