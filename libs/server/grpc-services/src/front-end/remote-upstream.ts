import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { FrontEndPorts } from '@scantwin/board';
import type { LoopState } from '@scantwin/calibration';
import { type Glass, imageChunks, type ImageSource, nameOf, type PageInfo } from '@scantwin/images';
import { BlockMemory } from '@scantwin/kernels';
import {
  blocks,
  chargeToWire,
  diagnosticFromWire,
  Peer,
  problemIn,
  type PeerOptions,
  RingReader,
  type ServiceStatus,
  setups,
  statusOf,
  type Wire,
} from '@scantwin/rpc';
import { Runtime, setting } from '@scantwin/runtime';
import { z } from 'zod';
import { Rings } from '../calls/rings';
import type { Upstream } from './upstream';

const settings = z.object({
  SCANTWIN_TIMING_ADDRESS: setting.address().default('127.0.0.1:50053'),
  SCANTWIN_CALIBRATION_ADDRESS: setting.address().default('127.0.0.1:50054'),
  SCANTWIN_PUBLISHED_LINK_ADDRESS: setting.address().default(':50052'),
});

@Injectable()
export class RemoteUpstream implements Upstream, OnApplicationShutdown {
  readonly linkAddress: string;
  private readonly peers: readonly [PeerOptions, PeerOptions];
  private readonly timing: Peer<'TimingService'>;
  private readonly calibration: Peer<'CalibrationService'>;

  constructor(
    @Inject(Runtime) runtime: Runtime,
    @Inject(Rings) private readonly rings: Rings,
  ) {
    const { SCANTWIN_TIMING_ADDRESS, SCANTWIN_CALIBRATION_ADDRESS, SCANTWIN_PUBLISHED_LINK_ADDRESS } =
      runtime.settings(settings);
    this.linkAddress = SCANTWIN_PUBLISHED_LINK_ADDRESS;
    this.peers = [
      { name: 'timing-generator', address: SCANTWIN_TIMING_ADDRESS, token: runtime.token },
      { name: 'calibration-controller', address: SCANTWIN_CALIBRATION_ADDRESS, token: runtime.token },
    ];
    this.timing = new Peer('TimingService', this.peers[0]);
    this.calibration = new Peer('CalibrationService', this.peers[1]);
    const names = this.peers.map(({ name }) => name);
    runtime.readiness.add(async () => problemIn(await this.status(), names));
  }

  portsFor(boardId: string): FrontEndPorts {
    const { timing, calibration, rings } = this;
    return {
      async *source({ setup, input, charge, ...request }) {
        const memory = new BlockMemory();
        const ring = new RingReader(rings.folder);
        let sequence = 0;
        const wire = {
          ...request,
          boardId,
          setup: setups.toWire(setup),
          input: setups.inputToWire(input),
          charge: charge && chargeToWire(charge),
          track: request.track?.slice(),
          ring: ring.name,
        };
        try {
          for await (const { block, zeroVolts, voltsPerStep } of timing.stream('StreamAnalog', wire)) {
            yield { ...blocks.fromWire(block, sequence++, memory, ring), zeroVolts, voltsPerStep };
          }
        } finally {
          ring.close();
        }
      },
      openLoops() {
        const conversation = calibration.converse('Regulate');
        return {
          async step({ setup, scanLine, state, statistics }) {
            const answer = await conversation.ask({
              boardId,
              setup: setups.toWire(setup),
              scanLine,
              state: JSON.stringify(state),
              rows: [...statistics],
            });
            return {
              state: JSON.parse(answer.state) as LoopState,
              writes: answer.writes,
              diagnostics: answer.diagnostics.map(diagnosticFromWire),
            };
          },
          close: () => conversation.close(),
        };
      },
    };
  }

  async loadPage(image: ImageSource, maxWidth: number, glass?: Glass): Promise<PageInfo> {
    async function* pieces(): AsyncGenerator<Wire.CachePageRequest> {
      yield { name: nameOf(image), mostWidth: maxWidth, glass };
      for await (const chunk of imageChunks(image)) yield { chunk };
    }
    return (await this.timing.upload('CachePage', pieces())).page as PageInfo;
  }

  async status(): Promise<ServiceStatus[]> {
    return (await Promise.all(this.peers.map(statusOf))).flatMap(({ services }) => services);
  }

  onApplicationShutdown(): void {
    this.timing.close();
    this.calibration.close();
  }
}
