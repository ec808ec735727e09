import { LinkModule, runService } from '@scantwin/grpc-services';

await runService({
  name: 'lvds-link',
  module: LinkModule.remote(),
  services: ['LinkService'],
  usualPorts: { grpc: 50052, metrics: 9462 },
});
