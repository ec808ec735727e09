import { Server, ServerCredentials, type ServerWritableStream } from '@grpc/grpc-js';
import { collectBlocksEagerly, RELAY, relayed, type RelayRequest, send } from '@scantwin/rpc';

const PATIENCE_MS = 60_000;
const upstream = process.env.SCANTWIN_RELAY_UPSTREAM;

/** Sends one block for each that comes from upstream, or makes them up at the head of the chain. */
async function relay(call: ServerWritableStream<RelayRequest, Buffer>): Promise<void> {
  const { blocks, blockBytes } = call.request;
  const block = Buffer.alloc(blockBytes[0], 1);
  const source = upstream
    ? relayed(upstream, { blocks, blockBytes: blockBytes.slice(1) })
    : new Array<Buffer>(blocks).fill(block);
  for await (const received of source) {
    if (received.length > 0) await send(call, block, PATIENCE_MS);
  }
  call.end();
}

collectBlocksEagerly();
const server = new Server();
server.addService(
  { stream: RELAY },
  { stream: (call: ServerWritableStream<RelayRequest, Buffer>) => void relay(call).catch(() => call.end()) },
);
server.bindAsync('127.0.0.1:0', ServerCredentials.createInsecure(), (_error, port) =>
  process.send?.({ grpc: `127.0.0.1:${port}` }),
);
process.on('disconnect', () => process.exit());
