import * as grpc from '@grpc/grpc-js';
import type { Readiness } from '@scantwin/runtime';
import { service as definition } from 'grpc-health-check';

const LIVENESS = 'liveness';
const WATCH_EVERY_MS = 1000;

type Status = 'SERVING' | 'NOT_SERVING' | 'SERVICE_UNKNOWN';
type Watch = grpc.ServerWritableStream<{ service: string }, { status: Status }>;

/** gRPC's standard health service. Every name gives the readiness at that moment, but for `liveness`. */
export class Health {
  private readonly names: readonly string[];
  private readonly watches = new Map<Watch, NodeJS.Timeout>();

  constructor(
    private readonly readiness: Readiness,
    services: readonly string[],
  ) {
    this.names = ['', LIVENESS, 'readiness', ...services];
  }

  addTo(server: grpc.Server): void {
    const check: grpc.handleUnaryCall<{ service: string }, object> = ({ request }, answer) =>
      void this.statusOf(request.service).then((status) =>
        status === 'SERVICE_UNKNOWN'
          ? answer({ code: grpc.status.NOT_FOUND, details: 'this server has no service of that name' })
          : answer(null, { status }),
      );
    const list: grpc.handleUnaryCall<object, object> = (_call, answer) =>
      void Promise.all(this.names.map(async (name) => [name, { status: await this.statusOf(name) }])).then(
        (entries) => answer(null, { statuses: Object.fromEntries(entries) as object }),
      );
    server.addService(definition, { check, list, watch: (call: Watch) => this.watch(call) });
  }

  /** An open watch would hold up the server's shutdown. */
  close(): void {
    for (const call of this.watches.keys()) {
      this.forget(call);
      if (call.request.service !== LIVENESS) call.write({ status: 'NOT_SERVING' });
      call.end();
    }
  }

  private async statusOf(name: string): Promise<Status> {
    if (!this.names.includes(name)) return 'SERVICE_UNKNOWN';
    return name === LIVENESS || (await this.readiness.problem()) === undefined ? 'SERVING' : 'NOT_SERVING';
  }

  private watch(call: Watch): void {
    let sent: Status | undefined;
    const report = (): void =>
      void this.statusOf(call.request.service).then((status) => {
        if (status !== sent && this.watches.has(call)) call.write({ status });
        sent = status;
      });
    this.watches.set(call, setInterval(report, WATCH_EVERY_MS));
    call.once('cancelled', () => this.forget(call));
    report();
  }

  private forget(call: Watch): void {
    clearInterval(this.watches.get(call));
    this.watches.delete(call);
  }
}
