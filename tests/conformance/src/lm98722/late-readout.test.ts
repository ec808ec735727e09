import { expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { prepareChain } from '@scantwin/driver';

it.each([
  [0, []],
  [2, ['sample-timing']],
])("with the TCD1304's ICG rising %d pixels into the readout, gives the errors %j", async (sh3On, codes) => {
  const { host } = await prepareChain(openLocalBoard({ preset: 'tcd1304' }));
  await host.write('lock', 0);
  await host.write('sh3On', sh3On);
  await host.write('lock', 1);
  await host.skip(2);
  expect(host.diagnostics.filter(({ severity }) => severity === 'error').map(({ code }) => code)).toEqual(
    codes,
  );
});
