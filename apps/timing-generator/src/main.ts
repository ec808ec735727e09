import { runService, TimingModule } from '@scantwin/grpc-services';

await runService({
  name: 'timing-generator',
  module: TimingModule,
  services: ['TimingService'],
  usualPorts: { grpc: 50053, metrics: 9463 },
});
