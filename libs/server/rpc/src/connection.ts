import type { EventEmitter } from 'node:events';
import { isIP } from 'node:net';
import { type ChannelOptions, Client, connectivityState, credentials } from '@grpc/grpc-js';
import type { TlsTrust } from '@scantwin/runtime';

export const CHANNEL_OPTIONS: ChannelOptions = {
  // Only a client reads this, which is why samples travel on server streams.
  'grpc-node.flow_control_window': 2 << 20,
  // The longest line that a chip can be set to, with its decoded codes.
  'grpc.max_receive_message_length': 32 << 20,
  'grpc-node.max_session_memory': 256,
  // Retries keep a copy of every message, and a call that moves a board's time must not be made twice.
  'grpc.enable_retries': 0,
  'grpc.enable_http_proxy': 0,
  'grpc.enable_channelz': 0,
  'grpc.service_config_disable_resolution': 1,
  // Notice soon that a peer is back.
  'grpc.initial_reconnect_backoff_ms': 100,
  'grpc.max_reconnect_backoff_ms': 500,
  'grpc.dns_min_time_between_resolutions_ms': 1000,
  'grpc.use_local_subchannel_pool': 1,
};

export type Call = EventEmitter & { cancel(): void };

/** Counted in ticks, so that a pause of this process is not taken for the peer's. */
const CONNECT_TICKS = 5;

/**
 * A channel, and the calls under way on it. A peer that is frozen fails them after half of `stallMs`. Pings see to that once
 * the peer has answered. Before then grpc-js would wait without end, for a frozen peer's kernel still accepts connections.
 */
export class Connection {
  private client: Client;
  private readonly calls = new Set<Call>();
  private readonly reasons = new WeakMap<Call, unknown>();
  private connecting: NodeJS.Timeout | undefined;

  constructor(
    private readonly address: string,
    private readonly tls: TlsTrust | undefined,
    private readonly stallMs: number,
    private readonly noAnswer: () => Error,
  ) {
    this.client = this.connect();
  }

  start<Started extends Call>(make: (client: Client) => Started): Started {
    const call = make(this.client);
    this.calls.add(call);
    call.once('status', () => this.calls.delete(call));
    if (!this.connecting && !this.isConnected()) this.watchConnecting();
    return call;
  }

  /** Cancels every call that is under way. */
  abort(reason: unknown): void {
    for (const call of this.calls) {
      this.reasons.set(call, reason);
      call.cancel();
    }
    this.calls.clear();
  }

  /** Undefined for a call that was not aborted. */
  abortReasonOf(call: Call): unknown {
    return this.reasons.get(call);
  }

  close(): void {
    clearInterval(this.connecting);
    this.client.close();
  }

  private connect(): Client {
    const { address, tls } = this;
    const host = address.replace(/^\[|\]?:\d+$/g, '');
    const security = tls
      ? credentials.createFromSecureContext(tls.secureContext, {
          checkServerIdentity: (_name, certificate) => tls.checkServerIdentity(host, certificate),
        })
      : credentials.createInsecure();
    return new Client(`dns:${address}`, security, {
      ...CHANNEL_OPTIONS,
      // grpc-js would send an IP address as the server's name, which TLS forbids. The certificate is still held to `host`.
      ...(tls && isIP(host) !== 0 && { 'grpc.ssl_target_name_override': 'scantwin' }),
      'grpc.keepalive_time_ms': Math.ceil(this.stallMs / 6),
      'grpc.keepalive_timeout_ms': Math.ceil(this.stallMs / 3),
    });
  }

  private isConnected(): boolean {
    return this.client.getChannel().getConnectivityState(false) === connectivityState.READY;
  }

  private watchConnecting(): void {
    let ticks = 0;
    const tick = (): void => {
      const isWaiting = this.calls.size > 0 && !this.isConnected();
      if (isWaiting && ++ticks < CONNECT_TICKS) return;
      clearInterval(this.connecting);
      this.connecting = undefined;
      if (!isWaiting) return;
      this.abort(this.noAnswer());
      // The next call must not wait on the same dead socket.
      this.client.close();
      this.client = this.connect();
    };
    this.connecting = setInterval(tick, this.stallMs / 2 / CONNECT_TICKS).unref();
  }
}
