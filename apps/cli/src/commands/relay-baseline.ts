import { relayed } from '@scantwin/rpc';
import { Child } from '@scantwin/launcher';

/** Analog levels and codes are 16 bits a sample. */
const SAMPLE_BYTES = 2;
const WARM_UP_BLOCKS = 32;

/** Times three bare gRPC hops, in four processes, that carry the services' bytes and do nothing with them. */
export async function timeRelay(
  samples: number,
  blockSamples: number,
  linkBytesPerSample: number,
): Promise<{ samples: number; seconds: number }> {
  const hops: Child[] = [];
  try {
    for (let hop = 0; hop < 3; hop++) {
      hops.push(Child.program('relay', 'relay', { SCANTWIN_RELAY_UPSTREAM: hops.at(-1)?.addresses.grpc }));
      await hops[hop].start();
    }
    const blockBytes = [linkBytesPerSample, SAMPLE_BYTES, SAMPLE_BYTES].map((bytes) =>
      Math.round(bytes * blockSamples),
    );
    const run = async (blocks: number): Promise<number> => {
      let bytes = 0;
      for await (const block of relayed(hops[2].addresses.grpc, { blocks, blockBytes }))
        bytes += block.length;
      return (bytes / blockBytes[0]) * blockSamples;
    };
    await run(WARM_UP_BLOCKS);
    const started = performance.now();
    return {
      samples: await run(Math.ceil(samples / blockSamples)),
      seconds: (performance.now() - started) / 1e3,
    };
  } finally {
    await Promise.all(hops.map((hop) => hop.stop()));
  }
}
