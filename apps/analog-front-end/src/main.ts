import { FrontEndModule, runService } from '@scantwin/grpc-services';

await runService({
  name: 'analog-front-end',
  module: FrontEndModule.remote(),
  services: ['FrontEndService'],
  usualPorts: { grpc: 50051, metrics: 9461 },
});
